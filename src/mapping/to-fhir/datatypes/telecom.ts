import type { ContactPoint } from 'fhir/r4.js';
import type { Value } from '../../../v2/message.js';
import { TELECOM_SYSTEM, TELECOM_USE } from '../../tables/people.js';
import type { Context } from '../context.js';
import { list } from '../elements.js';

/** XTN. `usual` is the use that its field implies. */
export function telecom(
  context: Context,
  xtn: Value,
  usual?: ContactPoint['use'],
): ContactPoint | undefined {
  const useCode = context.code(xtn.component(2));
  const equipment = context.code(xtn.component(3));
  const stated = TELECOM_SYSTEM.get(equipment) ?? (useCode === 'BPN' ? 'pager' : undefined);
  const use = equipment === 'CP' ? 'mobile' : (TELECOM_USE.get(useCode) ?? usual);

  const isEmail = stated === 'email' || useCode === 'NET';
  const number = (isEmail && xtn.part(4)) || phoneNumber(xtn);
  const value = number || xtn.part(4);
  if (value === '') return undefined;
  if (value.includes('@')) return { system: 'email', value, use };
  return { system: stated ?? (isEmail ? 'other' : 'phone'), value, use };
}

export function homeTelecom(context: Context, xtn: Value): ContactPoint | undefined {
  return telecom(context, xtn, 'home');
}

export function workTelecom(context: Context, xtn: Value): ContactPoint | undefined {
  return telecom(context, xtn, 'work');
}

/** FHIR forbids an organization a home number. */
export function businessTelecom(context: Context, xtn: Value): ContactPoint | undefined {
  const result = telecom(context, xtn);
  if (result?.use === 'home') result.use = undefined;
  return result;
}

function phoneNumber(xtn: Value): string {
  const local = xtn.part(7);
  if (local === '') return xtn.part(1) || xtn.part(12);
  const country = xtn.part(5).replace('+', '');
  const extension = xtn.part(8);
  const parts = list(
    country && `+${country}`,
    xtn.part(6),
    local,
    extension && `ext. ${extension}`,
  );
  return parts?.join(' ') ?? '';
}

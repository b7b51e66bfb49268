import type { ContactPoint } from 'fhir/r4.js';
import type { Value } from '../../../v2/message.js';
import { TELECOM_SYSTEM, TELECOM_USE } from '../../tables/people.js';
import type { Context } from '../context.js';
import { list } from '../elements.js';

const MIN_NUMBER_LENGTH = 7;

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

/** The e-mail address of an XTN that `telecom` reads as a telephone number. */
export function furtherEmail(context: Context, xtn: Value): ContactPoint | undefined {
  if (!xtn.peek(4).includes('@') || telecom(context, xtn)?.system === 'email') return undefined;
  return { system: 'email', value: xtn.part(4) };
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
  const written = xtn.part(7) === '' && (xtn.part(1) || xtn.part(12));
  const number = written || numberInParts(xtn);
  const extension = number && xtn.part(8);
  const isIncluded = written && /x\D*\d+$/i.test(written);
  return extension && !isIncluded ? `${number} ext. ${extension}` : number;
}

// Some senders put the whole number where the area code belongs.
function numberInParts(xtn: Value): string {
  if (xtn.part(7) === '' && xtn.peek(6).length < MIN_NUMBER_LENGTH) return '';
  const country = xtn.part(5).replace('+', '');
  return list(country && `+${country}`, xtn.part(6), xtn.part(7))?.join(' ') ?? '';
}

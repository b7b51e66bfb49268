import type { Address } from 'fhir/r4.js';
import type { Value } from '../../../v2/message.js';
import { ADDRESS_TYPE, ADDRESS_USE } from '../../tables/people.js';
import type { Context } from '../context.js';
import { ifAny, list } from '../elements.js';
import { period } from './time.js';

/** XAD. */
export function address(context: Context, xad: Value): Address | undefined {
  const street = xad.component(1);
  const line = street.part(1) || list(street.part(3), street.part(2))?.join(' ');
  const result = ifAny<Address>({
    line: list(line, xad.part(2)),
    city: xad.part(3) || undefined,
    district: xad.part(9) || undefined,
    state: xad.part(4) || undefined,
    postalCode: xad.part(5) || undefined,
    country: xad.part(6) || undefined,
    text: undefined,
    use: undefined,
    type: undefined,
    period: undefined,
  });
  // Japanese senders put the whole address in XAD.8, "other geographic designation".
  const other = xad.part(8);
  if (!result) return other ? { text: other } : undefined;
  if (other && !result.line && !result.city) result.text = other;
  else if (other) result.line = [...(result.line ?? []), other];

  const type = context.code(xad.component(7));
  result.use = ADDRESS_USE.get(type);
  result.type = ADDRESS_TYPE.get(type);
  result.period = period(context, xad.component(13), xad.component(14));
  return result;
}

/** FHIR forbids an organization a home address. */
export function businessAddress(context: Context, xad: Value): Address | undefined {
  const result = address(context, xad);
  if (result?.use === 'home') result.use = undefined;
  return result;
}

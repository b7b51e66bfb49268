import type { Address } from 'fhir/r4.js';
import type { Value } from '../../../v2/message.js';
import { ADDRESS_TYPE, ADDRESS_USE } from '../../tables/people.js';
import type { Context } from '../context.js';
import { NUMBER_BEFORE_STREET } from '../country.js';
import { ifAny, list } from '../elements.js';
import { period } from './time.js';

/** XAD.7, table 0190: where somebody was born. */
const BIRTHPLACE = new Set(['BDL', 'N']);
/** Those, the home at birth and the country of origin: nobody can be reached there. */
const OF_THE_PAST = new Set([...BIRTHPLACE, 'BR', 'F']);

/** A person's addresses with the current ones first, and apart from them the birthplace. */
export function addressesOf(
  context: Context,
  xads: Value[],
): { addresses: Address[] | undefined; birthplace: Address | undefined } {
  const current: Address[] = [];
  const old: Address[] = [];
  let birthplace: Address | undefined;
  for (const xad of xads) {
    const one = address(context, xad);
    if (!one) continue;
    if (!birthplace && BIRTHPLACE.has(context.code(xad.component(7))))
      birthplace = { ...one, use: undefined };
    else (one.use === 'old' ? old : current).push(one);
  }
  return { addresses: list(...current, ...old), birthplace };
}

/** XAD. */
export function address(context: Context, xad: Value): Address | undefined {
  const result = ifAny<Address>({
    line: list(streetLine(context, xad), xad.part(2)),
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
  result.use = OF_THE_PAST.has(type) ? 'old' : ADDRESS_USE.get(type);
  result.type = ADDRESS_TYPE.get(type);
  result.period = period(context, xad.component(13), xad.component(14));
  return result;
}

/** SAD: the whole line, or a street and a house number, joined as the address's country does. */
function streetLine(context: Context, xad: Value): string {
  const sad = xad.component(1);
  const whole = sad.part(1);
  // A line with a digit has its number. Without one it is only the street.
  if (/\d/.test(whole) || sad.peek(3) === '') return whole || sad.part(2);
  const [street, number] = [whole || sad.part(2), sad.part(3)];
  const isNumberFirst =
    NUMBER_BEFORE_STREET.has(xad.peek(6)) ?? NUMBER_BEFORE_STREET.hasSender(context) ?? true;
  return (isNumberFirst ? `${number} ${street}` : `${street} ${number}`).trim();
}

/** FHIR forbids an organization a home address. */
export function businessAddress(context: Context, xad: Value): Address | undefined {
  const result = address(context, xad);
  if (result?.use === 'home') result.use = undefined;
  return result;
}

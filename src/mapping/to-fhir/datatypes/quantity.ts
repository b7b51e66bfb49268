import type { Quantity } from 'fhir/r4.js';
import { decimal } from '../../../fhir/model/json.js';
import type { Value } from '../../../v2/message.js';
import type { Context } from '../context.js';
import { concept } from './coded.js';

const NM = /^([+-]?)0*?(0|[1-9]\d{0,17})?(?:\.(\d{0,18}))?([eE][+-]?\d{1,2})?$/;
const MAX_INTEGER = 2 ** 31 - 1;

/** NM, with its decimals as sent. JSON has no place for `+`, leading zeros or a bare point. */
export function parseNumber(text: string): number | undefined {
  const [, sign, whole, fraction, exponent = ''] = NM.exec(text) ?? [];
  if (!whole && !fraction) return undefined;
  const digits = (whole ?? '0') + (fraction ? `.${fraction}` : '') + exponent;
  return decimal(sign === '-' ? `-${digits}` : digits);
}

export function number(context: Context, nm: Value): number | undefined {
  const text = nm.text;
  return text === '' ? undefined : (parseNumber(text) ?? context.unusable(nm, 'a number'));
}

export function positiveInteger(context: Context, nm: Value): number | undefined {
  const text = nm.text;
  if (text === '') return undefined;
  const count = Number(parseNumber(text));
  if (Number.isInteger(count) && count > 0 && count <= MAX_INTEGER) return count;
  return context.unusable(nm, 'a whole number above 0');
}

/** A number with the units of a CWE. Only units that name their coding system get a code. */
export function withUnits(context: Context, value: number, units: Value): Quantity {
  const unescaped = powerUnit(units);
  if (unescaped) return { value, unit: unescaped };
  const sent = concept(context, units);
  if (!sent) return { value };
  const coded = sent.coding?.find(({ system }) => system);
  const unit = sent.text ?? sent.coding?.[0]?.code;
  return { value, unit, system: coded?.system, code: coded?.code };
}

/** Units such as `10^3/uL` or `kg/m^2`, whose `^` is a power and no separator; else ''. */
export function powerUnit(units: Value): string {
  const isPower = /^[^^]*(?:10\^-?\d{1,2}(?:\/[^^]+)?|m\^[23])$/.test(units.raw);
  return isPower ? units.fullText.trim() : '';
}

/** CQ. */
export function quantity(context: Context, cq: Value): Quantity | undefined {
  const value = number(context, cq.component(1));
  return value === undefined ? undefined : withUnits(context, value, cq.component(2));
}

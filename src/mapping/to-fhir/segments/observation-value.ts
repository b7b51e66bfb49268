import type { Observation, Quantity, Ratio } from 'fhir/r4.js';
import type { Segment, Value } from '../../../v2/message.js';
import { ErrorCode } from '../../../v2/problem.js';
import { parseTime, toFhirTime } from '../../../v2/time.js';
import { UCUM } from '../../coding-systems.js';
import { table } from '../../tables/table.js';
import { isUcum } from '../../tables/ucum.js';
import type { Context } from '../context.js';
import { address } from '../datatypes/address.js';
import { concept } from '../datatypes/coded.js';
import { displayName, personName, providerName } from '../datatypes/name.js';
import { parseNumber, powerUnit, withUnits } from '../datatypes/quantity.js';
import { telecom } from '../datatypes/telecom.js';
import { dateRange, dateTime } from '../datatypes/time.js';
import { list } from '../elements.js';
import { quote } from '../errors.js';
import { isTextType } from '../observation-pieces.js';
import { linesOf } from './note.js';

/** An Observation's `value[x]`. */
export type Answer = Pick<Observation, Extract<keyof Observation, `value${string}`>>;

/** Undefined where the value is not of its type. */
type Reader = (context: Context, value: Value, units: Value) => Answer | undefined;

const COMPARATORS = new Set(['<', '<=', '>', '>=']);

/** OBX-2, table 0125. Any other type is given as its text. */
const READERS = table<Reader>({
  NM: numeric,
  SI: numeric,
  SN: structuredNumeric,
  NR: (context, nr, units) => range(context, nr.part(1), nr.part(2), units),
  CQ: (context, cq) => numeric(context, cq.component(1), cq.component(2)),
  MO: (context, mo) => numeric(context, mo.component(1), mo.component(2)),
  NA: numericArray,
  CE: coded,
  CWE: coded,
  CNE: coded,
  CF: coded,
  IS: coded,
  ID: coded,
  DT: moment,
  DTM: moment,
  TS: moment,
  TM: (_, tm) => answer('valueTime', toFhirTime(tm.text)),
  DR: (context, dr) => answer('valuePeriod', dateRange(context, dr)),
  VR: (_, vr) => answer('valueString', `${vr.part(1)}-${vr.part(2)}`),
  XPN: (context, xpn) => answer('valueString', displayName(personName(context, xpn))),
  XCN: (context, xcn) => labelled(displayName(providerName(context, xcn)), xcn.text),
  XON: (_, xon) => labelled(xon.whole(1), xon.part(10) || xon.part(3)),
  CX: (_, cx) => labelled(cx.text, cx.part(4)),
  EI: (_, ei) => labelled(ei.text, ei.part(2)),
  XTN: (context, xtn) => answer('valueString', telecom(context, xtn)?.value),
  XAD: postalAddress,
  AD: postalAddress,
});

/**
 * OBX-5, one answer for each repetition. The repetitions of a text are its lines, and so are the
 * `further` OBXs that continue it.
 */
export function readAnswers(
  context: Context,
  obx: Segment,
  type: string,
  further: readonly Segment[] = [],
): Answer[] {
  const values = obx.repetitions(5);
  const units = obx.field(6);
  if (isTextType(type) || further.length > 0) {
    const more = further.flatMap((next) =>
      next.rawField(5) ? next.repetitions(5) : next.field(5),
    );
    const text = linesOf(values.concat(more));
    return text ? [{ valueString: withUnitText(text, units) }] : [];
  }
  const read = READERS.get(type);
  const answers: Answer[] = [];
  for (const value of values) {
    if (value.isEmpty || value.isNull) continue;
    const typed = read?.(context, value, units);
    const text = typed ? '' : value.formattedText.trim();
    if (read && text) {
      const complaint = `${quote(value.raw)} is not a valid ${type}, and was kept as text`;
      context.warn(value.position, ErrorCode.dataType, complaint);
    }
    if (typed ?? text) answers.push(typed ?? { valueString: withUnitText(text, units) });
  }
  return answers;
}

function withUnitText(text: string, units: Value): string {
  const unit = powerUnit(units) || units.text || units.part(2);
  return unit ? `${text} ${unit}` : text;
}

function answer<K extends keyof Answer>(name: K, value: Answer[K]): Answer | undefined {
  return value ? { [name]: value } : undefined;
}

function labelled(text: string | undefined, label: string): Answer | undefined {
  return answer('valueString', text && label ? `${text} (${label})` : text || label);
}

function coded(context: Context, cwe: Value): Answer | undefined {
  const valueCodeableConcept = concept(context, cwe);
  return valueCodeableConcept && { valueCodeableConcept };
}

function moment(context: Context, ts: Value): Answer | undefined {
  return parseTime(ts.text) && { valueDateTime: dateTime(context, ts) };
}

function amount(context: Context, text: string, units: Value): Quantity | undefined {
  const value = parseNumber(text);
  return value === undefined ? undefined : withUnits(context, value, units);
}

function numeric(context: Context, nm: Value, units: Value): Answer | undefined {
  // Labs write a limit of detection, such as `<15`, into an NM.
  const text = nm.fullText.trim();
  const comparator = /^[<>]=?/.exec(text)?.[0] as Quantity['comparator'];
  const valueQuantity = amount(context, text.slice(comparator?.length).trimStart(), units);
  if (valueQuantity && comparator) valueQuantity.comparator = comparator;
  return valueQuantity && { valueQuantity };
}

function range(context: Context, from: string, to: string, units: Value): Answer | undefined {
  const low = amount(context, from, units);
  const high = amount(context, to, units);
  if ((from && !low) || (to && !high) || Number(low?.value) > Number(high?.value)) return undefined;
  return low || high ? { valueRange: { low, high } } : undefined;
}

/** SN: a comparator, a number, a separator or suffix, and a second number. */
function structuredNumeric(context: Context, sn: Value, units: Value): Answer | undefined {
  const comparator = sn.part(1) === '=' ? '' : sn.part(1);
  const separator = sn.part(3);
  const second = sn.part(4);
  const first = amount(context, sn.part(2), units);
  if (!first) return undefined;
  if (COMPARATORS.has(comparator)) first.comparator = comparator as Quantity['comparator'];

  if (comparator === '' || first.comparator) {
    if (separator === '' && second === '') return { valueQuantity: first };
    const denominator =
      separator === ':' || separator === '/' ? amount(context, second, units) : undefined;
    if (denominator) return { valueRatio: ratio(first, denominator, separator) };
    if (separator === '-' && comparator === '') return range(context, sn.part(2), second, units);
  }
  return { valueString: withUnitText(comparator + sn.part(2) + separator + second, units) };
}

/** In `1200/24` with the units `mg/h`, each number has its own half of the units. */
function ratio(numerator: Quantity, denominator: Quantity, separator: string): Ratio {
  const units = numerator.code ?? numerator.unit ?? '';
  const [, above, below] = (separator === '/' && /^([^/]+)\/([^/.]+)$/.exec(units)) || [];
  if (!above || !below) return { numerator, denominator };
  const inUnits = (quantity: Quantity, unit: string): Quantity => {
    const isCoded = quantity.system === UCUM && isUcum(unit);
    return Object.assign(quantity, {
      unit,
      system: isCoded ? UCUM : undefined,
      code: isCoded ? unit : undefined,
    });
  };
  return { numerator: inUnits(numerator, above), denominator: inUnits(denominator, below) };
}

// SampledData needs the time between samples, which an NA does not give.
function numericArray(context: Context, na: Value, units: Value): Answer {
  const numbers = na.fullText.replaceAll(context.message.delimiters.component, ' ');
  return { valueString: withUnitText(numbers.trim(), units) };
}

function postalAddress(context: Context, xad: Value): Answer | undefined {
  const {
    text,
    line = [],
    city,
    district,
    state,
    postalCode,
    country,
  } = address(context, xad) ?? {};
  return answer(
    'valueString',
    list(text, ...line, city, district, state, postalCode, country)?.join(', '),
  );
}

// An observation's or an answer's value, as OBX-2, OBX-5 and OBX-6.
import type {
  Attachment,
  Observation,
  ObservationComponent,
  Quantity,
  Range,
  Ratio,
} from 'fhir/r4.js';
import { fromFhirTime } from '../../../v2/time.js';
import { formatted, type Field } from '../../../v2/write.js';
import { UCUM } from '../../coding-systems.js';
import { MEDIA_TYPE } from '../../tables/clinical.js';
import { codeFor } from '../../tables/table.js';
import { coded, nm, units } from '../datatypes/coded.js';
import { conceptWords, quantityWords, rangeWords, ratioWords, unitOf } from '../datatypes/words.js';
import { ownConcept } from '../extensions.js';
import type { Writer } from '../writer.js';

/** OBX-2, OBX-5 and OBX-6. */
export type Answer = [type: string, value: Field, units?: Field];

/** What has an Observation's `value[x]`. */
export type Valued = Omit<ObservationComponent, 'code'> | Observation;

/** The most that an ST is safe to hold. */
const MAX_ST_LENGTH = 199;

/** Table 0191, by the first part of a media type. */
const DATA_TYPE: ReadonlyMap<string | undefined, string> = new Map([
  ['image', 'IM'],
  ['audio', 'AU'],
  ['text', 'TEXT'],
]);

export function answerOf(part: Valued, w: Writer): Answer | undefined {
  const { valueQuantity: quantity, valueString } = part;
  const codedType = w.since('2.6') || w.isLoi ? 'CWE' : 'CE';
  if (quantity) {
    const unit = units(quantity, 'OBX-6', w);
    const value = nm(quantity.value);
    return quantity.comparator ? ['SN', [quantity.comparator, value], unit] : ['NM', value, unit];
  }
  if (part.valueRange) return rangeAnswer(part.valueRange, w);
  if (part.valueRatio) return ratioAnswer(part.valueRatio, w);
  if (valueString !== undefined) return textAnswer(valueString, part, w);
  if (part.valueCodeableConcept) return [codedType, coded(part.valueCodeableConcept, 'OBX-5', w)];
  if (part.valueInteger !== undefined) return ['NM', nm(part.valueInteger)];
  if (part.valueBoolean !== undefined) {
    return [codedType, [...(part.valueBoolean ? ['Y', 'Yes'] : ['N', 'No']), 'HL70136']];
  }
  if (part.valueTime) {
    const time = fromFhirTime(part.valueTime);
    return time ? ['TM', time] : ['ST', part.valueTime];
  }
  if (part.valueDateTime) {
    const time = w.time(part.valueDateTime, 'Observation.valueDateTime');
    return [!part.valueDateTime.includes('T') ? 'DT' : w.since('2.6') ? 'DTM' : 'TS', time];
  }
  if (part.valuePeriod) {
    const { start, end } = part.valuePeriod;
    const times = [start, end].map((time) => w.time(time, 'Observation.valuePeriod'));
    return w.since('2.5') ? ['DR', times] : ['ST', times.join(' - ')];
  }
  return undefined;
}

/** The value in words, for a note. */
export function answerWords(part: Valued): string | undefined {
  const yesOrNo = part.valueBoolean === undefined ? undefined : part.valueBoolean ? 'yes' : 'no';
  return (
    quantityWords(part.valueQuantity) ??
    rangeWords(part.valueRange) ??
    ratioWords(part.valueRatio) ??
    conceptWords(part.valueCodeableConcept) ??
    part.valueString ??
    part.valueDateTime ??
    part.valueTime ??
    nm(part.valueInteger) ??
    yesOrNo
  );
}

/** Mapping to FHIR writes `70 kg` for a text with units, and keeps the units beside it. */
function textAnswer(whole: string, part: Valued, w: Writer): Answer {
  const unit = ownConcept(part, 'units');
  const names = [unit?.coding?.[0]?.code, unit?.text].filter((name) => name !== undefined);
  const suffix = names.find((name) => whole.endsWith(` ${name}`));
  if (unit && !suffix) w.leaveOut(unit, 'is not how its valueString ends');
  const text = suffix ? whole.slice(0, -suffix.length - 1) : whole;
  const field = suffix ? coded(unit, 'OBX-6', w) : undefined;
  w.written.add(whole);
  if (/[\r\n]/.test(text)) return ['FT', formatted(text), field];
  return [text.length > MAX_ST_LENGTH ? 'TX' : 'ST', text, field];
}

function rangeAnswer(range: Range, w: Writer): Answer {
  const [low, high] = [nm(range.low?.value), nm(range.high?.value)];
  if (low && high && unitOf(range.low) !== unitOf(range.high)) return ['ST', rangeWords(range)];
  const value = low && high ? ['', low, '-', high] : low ? ['>=', low] : high && ['<=', high];
  return ['SN', value, units(range.low ?? range.high, 'OBX-6', w)];
}

/** 1200 IU in 24 hours is `^1200^/^24`, with the units `[iU]/h`. A titre keeps its colon. */
function ratioAnswer(ratio: Ratio, w: Writer): Answer {
  const { numerator, denominator } = ratio;
  if (denominator?.comparator) return ['ST', ratioWords(ratio)];
  const [above = '', below] = [unitOf(numerator), unitOf(denominator)];
  const isRate = below !== undefined && below !== above;
  const value = [
    numerator?.comparator,
    nm(numerator?.value),
    isRate ? '/' : ':',
    nm(denominator?.value),
  ];
  if (!isRate) return ['SN', value, units(numerator, 'OBX-6', w)];
  const isUcum = (one: Quantity | undefined): boolean =>
    !unitOf(one) || (one?.system === UCUM && Boolean(one.code));
  const code = `${above}/${/[./]/.test(below) ? `(${below})` : below}`;
  const unit = `${numerator?.unit ?? above}/${denominator?.unit ?? below}`;
  const system = isUcum(numerator) && isUcum(denominator) ? UCUM : undefined;
  return ['SN', value, units({ code, unit, system }, 'OBX-6', w)];
}

export function attachmentAnswer(attachment: Attachment): Answer | undefined {
  const mediaType = attachment.contentType?.split(';')[0]?.trim().toLowerCase() ?? '';
  const [kind, ownSubtype] = mediaType.split('/');
  const type = DATA_TYPE.get(kind) ?? 'AP';
  const subtype = codeFor(MEDIA_TYPE, mediaType) ?? ownSubtype ?? 'Octet-stream';
  const { data } = attachment;
  if (data) return ['ED', ['', type, subtype, 'Base64', data.replace(/\s/g, '')]];
  return attachment.url ? ['RP', [attachment.url, '', type, subtype]] : undefined;
}

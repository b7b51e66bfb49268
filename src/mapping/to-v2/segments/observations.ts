import type { Attachment, DocumentReference, Observation, ObservationComponent } from 'fhir/r4.js';
import { fromFhirTime } from '../../../v2/time.js';
import { formatted, type Field, type Fields } from '../../../v2/write.js';
import { INTERPRETATIONS, MEDIA_TYPE, OBSERVATION_STATUS } from '../../tables/clinical.js';
import { codeFor } from '../../tables/table.js';
import { coded, nm, units } from '../datatypes/coded.js';
import type { Writer } from '../writer.js';
import { writeNotes } from './clinical.js';

/** OBX-2, OBX-5 and OBX-6. */
type Answer = [type: string, value: Field, units?: Field];

/** The most that an ST is safe to hold. */
const MAX_ST_LENGTH = 199;

/** Table 0191, by the first part of a media type. */
const DATA_TYPE: ReadonlyMap<string | undefined, string> = new Map([
  ['image', 'IM'],
  ['audio', 'AU'],
  ['text', 'TEXT'],
]);

/** One OBX for each answer, measurement and attachment that the order names. */
export function writeObservations(w: Writer): void {
  const { supportingInfo = [], reasonReference = [] } = w.graph.order;
  const links = [...supportingInfo, ...reasonReference];
  let setId = 0;
  const add = (fields: Fields): void => {
    setId++;
    // 2.3.1 requires a sub-id.
    const subId = fields[4] ?? (w.destination.version === '2.3.1' ? setId : undefined);
    w.add('OBX', { ...fields, 1: setId, 4: subId });
  };
  for (const resource of new Set(links.map((link) => w.graph.targets.get(link)?.resource))) {
    if (resource?.resourceType === 'DocumentReference') documentRows(resource, w).forEach(add);
    if (resource?.resourceType !== 'Observation') continue;
    const rows = observationRows(resource, w);
    rows.forEach(add);
    if (rows.length > 0) writeNotes(resource.note, w);
  }
}

function observationRows(observation: Observation, w: Writer): Fields[] {
  const { component = [], effectiveDateTime, effectiveInstant, effectivePeriod } = observation;
  const time = effectiveDateTime ?? effectiveInstant ?? effectivePeriod?.start;
  const isPanel = component.length > 0 && !answerOf(observation, w);
  const parts: ObservationComponent[] = isPanel ? component : [observation, ...component];
  return parts.flatMap((part, index): Fields[] => {
    // Repetitions of OBX-5 become components that have their observation's code, or none.
    const code = coded(part.code, 'OBX-3', w) ?? coded(observation.code, 'OBX-3', w);
    if (!code) {
      w.notCarried('an Observation that has no code');
      return [];
    }
    const [type, value, unit] = answerOf(part, w) ?? ['ST', undefined];
    const range = part.referenceRange?.[0];
    const limits = [nm(range?.low?.value), nm(range?.high?.value)];
    const flag = part.interpretation?.[0]?.coding?.[0]?.code ?? '';
    const status = codeFor(OBSERVATION_STATUS, observation.status) ?? 'O';
    return [
      {
        2: type,
        3: code,
        4: parts.length > 1 ? index + 1 : undefined,
        5: value,
        6: unit,
        7: range?.text ?? (limits.every(Boolean) ? limits.join('-') : undefined),
        8: INTERPRETATIONS.has(flag) ? flag : undefined,
        11: w.code('OBX-11', observation.status, status),
        14: w.time(time, 'Observation.effective'),
      },
    ];
  });
}

function answerOf(part: ObservationComponent, w: Writer): Answer | undefined {
  const { valueQuantity: quantity, valueRange: range, valueRatio: ratio, valueString } = part;
  const codedType = w.since('2.6') ? 'CWE' : 'CE';
  if (quantity) {
    const unit = units(quantity, 'OBX-6', w);
    const value = nm(quantity.value);
    return quantity.comparator ? ['SN', [quantity.comparator, value], unit] : ['NM', value, unit];
  }
  if (range) {
    const [low, high] = [nm(range.low?.value), nm(range.high?.value)];
    const value = low && high ? ['', low, '-', high] : low ? ['>=', low] : high && ['<=', high];
    return ['SN', value, units(range.low ?? range.high, 'OBX-6', w)];
  }
  if (ratio) {
    const { numerator, denominator } = ratio;
    const value = [numerator?.comparator, nm(numerator?.value), ':', nm(denominator?.value)];
    return ['SN', value, units(numerator, 'OBX-6', w)];
  }
  if (valueString !== undefined) {
    if (/[\r\n]/.test(valueString)) return ['FT', formatted(valueString)];
    return [valueString.length > MAX_ST_LENGTH ? 'TX' : 'ST', valueString];
  }
  if (part.valueCodeableConcept) return [codedType, coded(part.valueCodeableConcept, 'OBX-5', w)];
  if (part.valueInteger !== undefined) return ['NM', nm(part.valueInteger)];
  if (part.valueBoolean !== undefined) {
    return [codedType, [...(part.valueBoolean ? ['Y', 'Yes'] : ['N', 'No']), 'HL70136']];
  }
  if (part.valueTime) return ['TM', fromFhirTime(part.valueTime)];
  if (part.valueDateTime) {
    const time = w.time(part.valueDateTime, 'Observation.valueDateTime');
    return [!part.valueDateTime.includes('T') ? 'DT' : w.since('2.6') ? 'DTM' : 'TS', time];
  }
  if (part.valuePeriod) {
    const { start, end } = part.valuePeriod;
    const times = [start, end].map((time) => w.time(time, 'Observation.valuePeriod'));
    return w.since('2.5') ? ['DR', times] : ['ST', times.join(' - ')];
  }
  if (part.valueSampledData) w.notCarried('Observation.valueSampledData');
  return undefined;
}

function documentRows(document: DocumentReference, w: Writer): Fields[] {
  return (document.content ?? []).flatMap(({ attachment }): Fields[] => {
    const answer = attachment && attachmentOf(attachment);
    if (!answer) {
      w.notCarried('an attachment that has neither data nor a url');
      return [];
    }
    const title = attachment.title ?? document.description ?? 'Attachment';
    return [
      {
        2: answer[0],
        3: coded(document.type, 'OBX-3', w) ?? ['', title],
        5: answer[1],
        11: document.status === 'entered-in-error' ? 'W' : 'F',
        14: w.time(attachment.creation ?? document.date, 'DocumentReference.date'),
      },
    ];
  });
}

function attachmentOf({ contentType = '', data, url }: Attachment): Answer | undefined {
  const mediaType = contentType.split(';')[0]?.trim().toLowerCase() ?? '';
  const [kind, ownSubtype] = mediaType.split('/');
  const type = DATA_TYPE.get(kind) ?? 'AP';
  const subtype = codeFor(MEDIA_TYPE, mediaType) ?? ownSubtype ?? 'Octet-stream';
  if (data) return ['ED', ['', type, subtype, 'Base64', data.replace(/\s/g, '')]];
  return url ? ['RP', [url, '', type, subtype]] : undefined;
}

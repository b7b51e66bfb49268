import type { CodeableConcept, Identifier } from 'fhir/r4.js';
import { EXTENSION_BASE } from '../../fhir/model/names.js';
import { tableCode } from './datatypes/coded.js';
import { sendable } from './datatypes/identifier.js';
import { numberOf, studyOf } from './numbers.js';
import type { Writer } from './writer.js';

/** The elements of an order that no version has a field for. */
const NEVER_CARRIED = [
  'instantiatesCanonical',
  'instantiatesUri',
  'performerType',
  'locationReference',
] as const;

/** Warns of what the order says and its segments do not. */
export function warnOfLeftovers(w: Writer): void {
  const { order } = w.graph;
  const elements: string[] = NEVER_CARRIED.filter((element) => order[element] !== undefined);
  if (order.performer && !w.since('2.7')) elements.push('performer');
  const isOrderType = (code: CodeableConcept): boolean =>
    w.since('2.5') && !!tableCode(code, '0482');
  if (order.locationCode?.every(isOrderType) === false) elements.push('locationCode');
  if (studyOf(order) && (w.type === 'OML' || w.type === 'OMG')) elements.push('the study UID');

  const numbers = ['PLAC', 'FILL', 'ACSN'].map((type) => numberOf(order, type));
  const isSent = (one: Identifier): boolean =>
    numbers.includes(one) || one.system === 'urn:dicom:uid';
  for (const identifier of sendable(order.identifier)) {
    if (!isSent(identifier)) elements.push(`the identifier "${identifier.value}"`);
  }
  for (const { url = '' } of order.extension ?? []) {
    if (!url.startsWith(EXTENSION_BASE)) elements.push(`the extension ${url}`);
  }
  if (elements.length > 0) w.notCarried(elements.join(', '));

  const written = ['Observation', 'DocumentReference'];
  for (const link of order.supportingInfo ?? []) {
    w.expect(link, 'supportingInfo', ...written, 'AllergyIntolerance');
  }
  for (const link of order.reasonReference ?? []) {
    w.expect(link, 'reasonReference', ...written, 'Condition');
  }
  for (const link of order.specimen ?? []) w.expect(link, 'specimen', 'Specimen');
}

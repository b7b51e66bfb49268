// OBR-26: the result, such as an organism, that a report's results follow from.
import type { DiagnosticReport, Identifier } from 'fhir/r4.js';
import { isSameConcept } from '../model/concepts.js';
import { isSameValue, numbersOfType } from '../model/order-numbers.js';
import type { ReportDraft } from '../model/result-message.js';
import { differsIn } from './match.js';
import { isVoid } from './versions.js';

/** The number that the parent's report is found by: its filler number, else its placer number. */
export function parentNumber({ parent }: ReportDraft): Identifier | undefined {
  const numbers = { identifier: parent?.numbers };
  return numbersOfType(numbers, 'FILL')[0] ?? numbersOfType(numbers, 'PLAC')[0];
}

/** Of the reports under the parent's number, those that its placer number and OBR-50 leave. */
export function likelyParents<T extends { resource: DiagnosticReport }>(
  { parent }: ReportDraft,
  reports: readonly T[],
): T[] {
  const named = { resource: { identifier: parent?.numbers } };
  let likely = reports.filter(({ resource }) => !differsIn('PLAC', named, resource));
  for (const isPreferred of [
    ({ resource }: T) => isSameConcept(parent?.service, resource.code),
    ({ resource }: T) => !isVoid(resource.status),
  ]) {
    if (likely.some(isPreferred)) likely = likely.filter(isPreferred);
  }
  return likely;
}

/** The report of the same message that has the parent result. The nearest one before it wins. */
export function parentInMessage(
  child: ReportDraft,
  reports: readonly ReportDraft[],
): ReportDraft | undefined {
  const number = parentNumber(child);
  const sharing = reports.filter(
    (other) =>
      other !== child &&
      (!number || other.resource.identifier?.some((own) => isSameValue(own, number))) &&
      other.results.some(({ key }) => key === child.parent?.key),
  );
  const holders = likelyParents(child, sharing);
  return holders.findLast(({ position }) => position < child.position) ?? holders[0];
}

// OBR-26: the result, such as an organism, that a report's results follow from.
import type { Identifier } from 'fhir/r4.js';
import { isSameValue, numbersOfType } from '../model/order-numbers.js';
import type { ReportDraft } from '../model/result-message.js';

/** The number that the parent's report is found by: its filler number, else its placer number. */
export function parentNumber({ parent }: ReportDraft): Identifier | undefined {
  const numbers = { identifier: parent?.numbers };
  return numbersOfType(numbers, 'FILL')[0] ?? numbersOfType(numbers, 'PLAC')[0];
}

/** The report of the same message that has the parent result. The nearest one before it wins. */
export function parentInMessage(
  child: ReportDraft,
  reports: readonly ReportDraft[],
): ReportDraft | undefined {
  const number = parentNumber(child);
  const holders = reports.filter(
    (other) =>
      other !== child &&
      (!number || other.resource.identifier?.some((own) => isSameValue(own, number))) &&
      other.results.some(({ key }) => key === child.parent?.key),
  );
  return holders.findLast(({ position }) => position < child.position) ?? holders[0];
}

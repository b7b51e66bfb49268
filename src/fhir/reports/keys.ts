// Stored reports and results are found again by these keys, so what goes into each must never change.
import type { DiagnosticReport, Identifier, Specimen } from 'fhir/r4.js';
import { spell } from '../model/identifiers.js';
import type { PartDraft } from '../model/order-message.js';
import { numbersOfType } from '../model/order-numbers.js';
import type { ReportDraft, ResultMessage } from '../model/result-message.js';
import { digest, keyIdentifier, partKey } from '../resources/keys.js';

type Named = Pick<ResultMessage, 'source' | 'subject'>;

export function effectiveStart(report: DiagnosticReport): string | undefined {
  return report.effectiveDateTime ?? report.effectivePeriod?.start;
}

/**
 * What a report is searched by: each of its numbers together with OBR-4 and OBR-26. These leave out
 * the patient, so that they hold after a merge, and so that a result on the wrong patient shows.
 */
export function searchKeys(draft: ReportDraft, { source, subject }: Named): Identifier[] {
  const { resource } = draft;
  const names = (['FILL', 'PLAC'] as const).flatMap((type) =>
    numbersOfType(resource, type).map((number) => `${type}\n${spell(number)}`),
  );
  if (names.length === 0) {
    const when = effectiveStart(resource) ?? `${source.controlId}\n${source.sentAt ?? ''}`;
    names.push([source.sender, patientOf(subject), when].join('\n'));
  }
  return names.map((name) => keyIdentifier(digest(`report\n${name}\n${draft.key}`)));
}

/** The key of a new report, which is the nth that its first search key finds. */
export function reportKey(draft: ReportDraft, message: Named, nth: number): string {
  const [first] = searchKeys(draft, message);
  return digest(`${first?.value}\n${patientOf(message.subject)}\n${nth}`);
}

/** Stands for an OBX-3 and OBX-4 within one report. */
export function resultId(resultKey: string): string {
  return digest(resultKey, 12);
}

/** The key of the Observation for the OBX at this index among those of one result. */
export function observationKey(report: string, id: string, index: number): string {
  return digest(`${report}\n${id}\n${index}`);
}

/** The key of a specimen that no order has. One with an id is shared by the reports that name it. */
export function specimenKey(draft: PartDraft, report: string, { subject }: Named): string {
  const { identifier, collection } = draft.resource as Specimen;
  if (!identifier?.[0] || !subject) return partKey(report, draft);
  const day = (collection?.collectedDateTime ?? collection?.collectedPeriod?.start)?.slice(0, 10);
  return partKey([patientOf(subject), spell(identifier[0]), day].join('\n'), draft);
}

/** Stands for one report of one message in a ledger. */
export function messageKey(fingerprint: string, { position }: ReportDraft): string {
  return digest(`${fingerprint}\n${position}`, 12);
}

function patientOf(subject: Named['subject']): string {
  return subject?.identity[0] ? spell(subject.identity[0]) : '';
}

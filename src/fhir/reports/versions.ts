// Whether a message is the next version of a report, or one that the report has left behind.
import type { DiagnosticReport } from 'fhir/r4.js';
import type { ReportDraft } from '../model/result-message.js';
import type { ReportLedger } from './ledger.js';

type Status = DiagnosticReport['status'];

/**
 * - `current`: the report becomes what the message says.
 * - `addition`: a later version that is not final, of a report that is. It replaces no final result.
 * - `duplicate`: the version that the report stands at.
 * - `superseded`: a version that was applied before the one that the report stands at.
 * - `late`: an earlier version that was never applied.
 */
export type Standing = 'current' | 'addition' | 'duplicate' | 'superseded' | 'late';

export interface Arrival {
  /** Stands for the message in a ledger. */
  key: string;
  sentAt?: string;
  sequence: number;
  /** An operator is retrying the message, so newer ones may have gone before it. */
  retried?: boolean;
}

const PENDING = 0;
const PRELIMINARY = 1;
const FINAL = 2;
const CORRECTED = 3;

/** How far a report, or an Observation, has come. */
const STAGES: Readonly<Record<Status, number>> = {
  registered: PENDING,
  partial: PRELIMINARY,
  preliminary: PRELIMINARY,
  unknown: PRELIMINARY,
  final: FINAL,
  cancelled: FINAL,
  amended: CORRECTED,
  corrected: CORRECTED,
  appended: CORRECTED,
  'entered-in-error': CORRECTED,
};

/** Final, or changed since. */
export function isFinal(status: Status): boolean {
  return STAGES[status] >= FINAL && !isVoid(status);
}

export function isVoid(status: Status): boolean {
  return status === 'cancelled' || status === 'entered-in-error';
}

/** OBR-25. Where that is empty, an OBX that corrects or withdraws a result makes it a correction. */
export function statusOf({ resource: { status }, results }: ReportDraft): Status {
  const corrects = status === 'unknown' && results.some((one) => STAGES[one.status] === CORRECTED);
  return corrects ? 'corrected' : status;
}

export function standingOf(
  draft: ReportDraft,
  stored: { status: Status; ledger: ReportLedger } | undefined,
  arrival: Arrival,
): Standing {
  if (!stored) return 'current';
  const { applied, current } = stored.ledger;
  if (current.digest === draft.digest) return 'duplicate';
  if (applied.includes(arrival.key)) return 'superseded';

  const status = statusOf(draft);
  const stage = STAGES[status];
  const isLesser = stage < STAGES[current.status];
  const order = compareTimes(draft.reportedAt, current.reportedAt);
  const isOlder = order ? order < 0 : arrival.retried && arrival.sequence < current.sequence;
  if (applied.includes(draft.digest)) {
    // A laboratory that leaves OBR-22 as it is may correct a value back to what it was.
    const isSentAgain = compareTimes(arrival.sentAt, current.sentAt) === 1;
    if (isOlder || isLesser || !isSentAgain) return 'superseded';
  }
  // A final result is never lost to a preliminary one, as OBR-22 goes back at a clock change.
  if (isOlder) return isFinal(status) && STAGES[stored.status] < FINAL ? 'current' : 'late';
  if (stage < FINAL && isFinal(stored.status)) return order === 1 ? 'addition' : 'late';
  if (stored.status === 'entered-in-error' && stage < FINAL && order !== 1) return 'late';
  return order === 0 && isLesser ? 'late' : 'current';
}

/** The report's status after a `current` version or an `addition`. */
export function nextStatus(sent: Status, before: Status | undefined, hasChanged: boolean): Status {
  if (before === undefined) return sent;
  if (isFinal(before) && (STAGES[sent] < FINAL || sent === 'final')) {
    return hasChanged ? 'amended' : before;
  }
  return STAGES[sent] === PENDING && STAGES[before] === PRELIMINARY ? before : sent;
}

/** Whether a late version could have been the last word, had it come in its turn. */
export function mayOutrank(draft: ReportDraft, { current }: ReportLedger): boolean {
  const status = statusOf(draft);
  return status === 'unknown' || STAGES[status] >= Math.max(FINAL, STAGES[current.status]);
}

/** Two FHIR dateTimes, as precisely as the coarser one allows. Undefined if one is missing. */
export function compareTimes(a: string | undefined, b: string | undefined): number | undefined {
  if (a === undefined || b === undefined) return undefined;
  if (a.includes('T') && b.includes('T')) return Math.sign(Date.parse(a) - Date.parse(b));
  const length = Math.min(a.length, b.length);
  const [first, second] = [a.slice(0, length), b.slice(0, length)];
  return first === second ? 0 : first < second ? -1 : 1;
}

// Which stored report each OBR of a message is a version of.
import type { DiagnosticReport, Reference } from 'fhir/r4.js';
import { describeConcept } from '../model/concepts.js';
import { describeIdentifiers, isOrderNumber, numbersOfType } from '../model/order-numbers.js';
import { referenceTo } from '../model/references.js';
import type { ReportDraft, ResultMessage } from '../model/result-message.js';
import type { PatientMatch } from '../patients/identity.js';
import type { NativeResource } from '../releases/release.js';
import { MatchError } from '../resources/errors.js';
import { effectiveStart, reportKey, searchKeys } from './keys.js';
import type { ParentNames, ReportLedger } from './ledger.js';
import { compareTimes, isFinal, isVoid, statusOf } from './versions.js';

export interface StoredReport {
  native: NativeResource;
  resource: DiagnosticReport;
  ledger: ReportLedger;
}

export interface ReportMatch {
  draft: ReportDraft;
  /** Absent for a new report. */
  stored?: StoredReport;
  key: string;
  nth: number;
}

export interface MatchRules {
  /** The stored reports that share a search key with the draft. */
  candidatesOf: (draft: ReportDraft) => StoredReport[];
  comparePatient: (subject: Reference | undefined) => PatientMatch;
  /** A cancelled or retracted report whose order turned out not to be the one that the draft means. */
  isOtherOrders?: (draft: ReportDraft, stored: StoredReport) => boolean;
  /** After this many milliseconds, a report's numbers may be another's. */
  reuseAfter?: number;
  confirmPatient?: boolean;
}

type Test = (draft: ReportDraft, stored: StoredReport) => boolean;

/** Where several reports share a number and a service, the surest signs are tried first. */
const SIGNS: readonly Test[] = [
  (draft, { ledger }) => ledger.applied.includes(draft.digest),
  (draft, { resource }) =>
    !differsIn('PLAC', draft, resource) &&
    compareTimes(effectiveStart(draft.resource), effectiveStart(resource)) === 0,
  (draft, { resource }) => !differsIn('PLAC', draft, resource),
  // A correction may change the placer number. Otherwise a second order has a report of its own.
  (draft, { resource }) =>
    resource.status !== 'cancelled' && (statusOf(draft) === 'corrected' || !resource.basedOn),
];

/** Throws `MatchError` for a result whose number and service are another patient's report's. */
export function matchReports(message: ResultMessage, rules: MatchRules): ReportMatch[] {
  const isOwn = ({ resource }: StoredReport): boolean =>
    rules.comparePatient(resource.subject) !== 'different';
  const possible = new Map(
    message.reports.map((draft) => [
      draft,
      rules
        .candidatesOf(draft)
        .filter((stored) => mayBeSame(draft, stored, rules))
        .sort((a, b) => voidLast(a, b) || a.ledger.nth - b.ledger.nth),
    ]),
  );
  const chosen = new Map<ReportDraft, StoredReport>();
  const taken = new Set<NativeResource>();
  for (const sign of SIGNS) {
    for (const [draft, candidates] of possible) {
      if (chosen.has(draft)) continue;
      const stored = candidates.find(
        (one) => !taken.has(one.native) && isOwn(one) && sign(draft, one),
      );
      if (!stored) continue;
      chosen.set(draft, stored);
      taken.add(stored.native);
    }
  }

  const counts = new Map<string | undefined, number>();
  return message.reports.map((draft) => {
    const stored = chosen.get(draft);
    if (stored) return { draft, stored, key: stored.ledger.key, nth: stored.ledger.nth };
    const foreign = possible.get(draft)?.find((one) => !isOwn(one) && blocks(draft, one));
    if (foreign && !rules.confirmPatient)
      throw otherPatient(draft, foreign.native, foreign.resource);
    const name = searchKeys(draft, message)[0]?.value;
    const earlier = rules.candidatesOf(draft).map(({ ledger }) => ledger.nth);
    const nth = Math.max(counts.get(name) ?? 0, ...earlier) + 1;
    counts.set(name, nth);
    return { draft, key: reportKey(draft, message, nth), nth };
  });
}

/** A laboratory keeps its accession when a cancelled test is ordered again. */
function voidLast(a: StoredReport, b: StoredReport): number {
  return Number(isVoid(a.resource.status)) - Number(isVoid(b.resource.status));
}

/** Whether both have a number of this type, and none in common. */
export function differsIn(
  type: 'PLAC' | 'FILL',
  { resource }: { resource: Pick<DiagnosticReport, 'identifier'> },
  stored: DiagnosticReport,
): boolean {
  const [ours, theirs] = [numbersOfType(resource, type), numbersOfType(stored, type)];
  const isShared = ours.some(({ value }) => theirs.some((other) => other.value === value));
  return ours.length > 0 && theirs.length > 0 && !isShared;
}

function mayBeSame(draft: ReportDraft, stored: StoredReport, rules: MatchRules): boolean {
  if (differsIn('FILL', draft, stored.resource)) return false;
  if (rules.isOtherOrders?.(draft, stored)) return false;
  if (stored.ledger.applied.includes(draft.digest)) return true;
  if (hasOtherParent(draft, stored, rules)) return false;
  const [ours, theirs] = [effectiveStart(draft.resource), effectiveStart(stored.resource)];
  if (!ours || !theirs || compareTimes(ours, theirs) === 0) return true;
  const isCorrection = statusOf(draft) === 'corrected';
  const isReused = Math.abs(Date.parse(ours) - Date.parse(theirs)) > (rules.reuseAfter ?? Infinity);
  if (isCorrection) return !isReused || rules.comparePatient(stored.resource.subject) === 'same';
  return !isReused && !isOtherDraw(draft, stored);
}

export function parentNames({ parent }: ReportDraft): ParentNames | undefined {
  const placer = numbersOfType({ identifier: parent?.numbers }, 'PLAC')[0]?.value;
  return parent && { placer, service: parent.service?.coding?.[0]?.code };
}

/** Two cultures under one accession each have an isolate 1, and each has its own susceptibilities. */
function hasOtherParent(draft: ReportDraft, stored: StoredReport, rules: MatchRules): boolean {
  const ours = parentNames(draft);
  const differs = ({ ledger: { parent } }: StoredReport): boolean =>
    (['placer', 'service'] as const).some(
      (name) => ours?.[name] && parent?.[name] && ours[name] !== parent[name],
    );
  // A correction may change the placer number, unless a report has the new one already.
  const mayRenumber = statusOf(draft) === 'corrected' && rules.candidatesOf(draft).every(differs);
  return differs(stored) && !mayRenumber;
}

/**
 * For two reports whose OBR-7 differ. A laboratory may report each troponin of a series under one
 * number, and a specimen that was drawn after a final report came out cannot be that report's.
 */
function isOtherDraw(draft: ReportDraft, { resource, ledger }: StoredReport): boolean {
  if (draft.isNarrative || draft.results.length === 0 || !resource.result) return false;
  if (numbersOfType(draft.resource, 'FILL').length === 0) return true;
  const { reportedAt, sentAt } = ledger.current;
  return (
    (isFinal(resource.status) &&
      compareTimes(effectiveStart(draft.resource), reportedAt ?? sentAt) === 1) ||
    (isFinal(draft.resource.status) &&
      compareTimes(effectiveStart(resource), draft.reportedAt ?? draft.resource.issued) === 1)
  );
}

/** A retracted report frees its number for the right patient. Another placer number is another order. */
function blocks(draft: ReportDraft, { resource }: StoredReport): boolean {
  return !isVoid(resource.status) && !differsIn('PLAC', draft, resource);
}

export function otherPatient(
  { resource, position }: ReportDraft,
  native: NativeResource,
  { subject }: { subject?: Reference },
): MatchError {
  const numbers = describeIdentifiers((resource.identifier ?? []).filter(isOrderNumber));
  const text =
    `the result for ${describeConcept(resource.code) ?? 'no service'}${numbers && ` with ${numbers}`} ` +
    `is ${referenceTo(native)}, which is for another patient (${subject?.reference}); correct the ` +
    'message, or retry it with the patient confirmed to keep it apart from that one';
  return new MatchError('patient-mismatch', text, position);
}

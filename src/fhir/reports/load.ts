// Reads what the server holds of a message's reports: before its orders are applied, and after.
import type { DiagnosticReport, Identifier, ImagingStudy, ServiceRequest } from 'fhir/r4.js';
import { isSameValue } from '../model/order-numbers.js';
import { referenceTo } from '../model/references.js';
import type { ReportDraft, ResultMessage } from '../model/result-message.js';
import type { PatientIdentity } from '../patients/identity.js';
import { loadPatients, wantMissedParties, wantParties } from '../patients/load.js';
import type { NativeResource } from '../releases/release.js';
import type { Attempt } from '../resources/attempt.js';
import { keyIdentifier } from '../resources/keys.js';
import { observationKey, resultId, searchKeys, specimenKey } from './keys.js';
import { readReportLedger } from './ledger.js';
import type { ReportMatch, StoredReport } from './match.js';
import type { Delivery } from '../orders/index.js';
import { groupAsPlacer, type OrdersPlacedAs } from './order-drafts.js';
import { likelyParents, parentInMessage, parentNumber } from './parents.js';
import { observationKeys } from './write/plan.js';

export const REPORT = 'DiagnosticReport';

export interface ReportState {
  identity: PatientIdentity;
  candidatesOf: (draft: ReportDraft) => StoredReport[];
  /** The stored reports that may hold the result which a draft's OBR-26 names. */
  parentsOf: (draft: ReportDraft) => StoredReport[];
}

/** The patient, the reports that the message may be a version of, their parents and their studies. */
export async function loadReports(message: ResultMessage, attempt: Attempt): Promise<ReportState> {
  const { reader, ids, target } = attempt;
  const { reports } = message;
  const keys = new Map(reports.map((draft) => [draft, searchKeys(draft, message)]));
  const names = [...keys.values()].flat().map((key) => ids.nameOf(REPORT, key));
  await wantParties(message, attempt, names);
  for (const id of names.flatMap((name) => attempt.cached.get(name) ?? [])) {
    reader.wantRead(id.reference);
  }
  const outside = (draft: ReportDraft): Identifier[] => {
    const number = draft.parent && !parentInMessage(draft, reports) && parentNumber(draft);
    return number ? [number] : [];
  };
  for (const [draft, own] of keys) {
    for (const identifier of [...own, ...outside(draft)]) reader.wantSearch(REPORT, identifier);
    for (const uid of draft.study?.identity ?? []) reader.wantSearch('ImagingStudy', uid);
  }
  wantOrders(message.orders.map(groupAsPlacer), attempt);
  await reader.load();
  wantMissedParties(message, attempt);
  await reader.load();

  const stored = new Map<NativeResource, StoredReport>();
  for (const native of reader.loaded.ofType(REPORT)) {
    const resource = target.release.read(native) as DiagnosticReport;
    const ledger = readReportLedger(resource);
    if (ledger) stored.set(native, { native, resource, ledger });
  }
  const subjects = [...stored.keys(), ...reader.loaded.ofType('ImagingStudy')].map(
    (native) => (target.release.read(native) as DiagnosticReport | ImagingStudy).subject?.reference,
  );
  const identity = await loadPatients(message, subjects, attempt);
  const found = (identifiers: Identifier[]): StoredReport[] =>
    reader.loaded.found(REPORT, identifiers).flatMap((native) => stored.get(native) ?? []);
  return {
    identity,
    candidatesOf: (draft) => found(keys.get(draft) ?? []),
    parentsOf: (draft) =>
      likelyParents(
        draft,
        found(outside(draft)).filter(
          (one) => identity.compare(one.resource.subject) !== 'different',
        ),
      ),
  };
}

/** Searches for the orders that have these placer numbers. Either side may have its number bare. */
export async function loadOrders(
  numbers: (Identifier | undefined)[],
  attempt: Attempt,
): Promise<OrdersPlacedAs> {
  const { reader, target } = attempt;
  wantOrders(numbers, attempt);
  await reader.load();
  return (number) =>
    new Map(
      target.release.orderTypes
        .flatMap((type) => reader.loaded.found(type, [{ value: number.value }]))
        .map(
          (native) => [referenceTo(native), target.release.read(native) as ServiceRequest] as const,
        )
        .filter(([, order]) => order.identifier?.some((own) => isSameValue(own, number))),
    );
}

function wantOrders(numbers: (Identifier | undefined)[], { reader, target }: Attempt): void {
  for (const type of target.release.orderTypes) {
    for (const number of numbers) if (number) reader.wantSearch(type, { value: number.value });
  }
}

/** The keys under which the result that OBR-26 names may be stored. */
export function parentKeys(draft: ReportDraft, { parentsOf }: ReportState): Identifier[] {
  const id = resultId(draft.parent?.key ?? '');
  return parentsOf(draft).map(({ ledger }) => keyIdentifier(observationKey(ledger.key, id, 0)));
}

/** The delivered orders with their Tasks, and the Observations and Specimens of the reports. */
export async function loadParts(
  message: ResultMessage,
  matches: readonly ReportMatch[],
  { orders, references }: Delivery,
  state: ReportState,
  { reader }: Attempt,
): Promise<void> {
  const { loaded } = reader;
  for (const { reference, task } of orders) {
    reader.wantRead(reference);
    if (task) reader.wantRead(task);
  }
  for (const { draft, stored, key } of matches) {
    for (const parent of parentKeys(draft, state)) reader.wantSearch('Observation', parent);
    for (const { reference } of stored?.resource.result ?? []) {
      if (reference) reader.wantRead(reference);
    }
    for (const specimen of draft.specimens.filter(({ fullUrl }) => !references.has(fullUrl))) {
      reader.wantSearch('Specimen', keyIdentifier(specimenKey(specimen, key, message)));
    }
  }
  await reader.load();
  // A result that the report does not list may be one that was deleted, and now comes back.
  for (const key of matches.filter(({ stored }) => stored).flatMap(observationKeys)) {
    const identifier = keyIdentifier(key);
    if (loaded.found('Observation', [identifier])[0]) continue;
    reader.wantSearch('Observation', identifier);
  }
  await reader.load();
}

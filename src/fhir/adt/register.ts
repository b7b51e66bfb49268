// Writes what an ADT event says of its patient, their visit, and their allergies and the like.
import type { PatientEvent } from '../model/adt-message.js';
import type { SharedDraft } from '../model/order-message.js';
import { referenceTo } from '../model/references.js';
import { ensureParties } from '../patients/create.js';
import { describeName } from '../patients/demographics.js';
import { demographicsOf } from '../patients/identity.js';
import { readLedger } from '../patients/ledger.js';
import { loadParties } from '../patients/load.js';
import { visitsOf } from '../patients/resolve.js';
import { retryOnConflict } from '../resources/attempt.js';
import type { AdtRun } from './context.js';
import { awaitTurn, keepUnrecorded, loadLedger } from './load.js';
import { partIdentifiers, planRegistration, standingOf } from './rules/registration.js';
import { write } from './transaction.js';

export interface Registered {
  /** The reference of the event's patient, or of the record that they were merged into. */
  patient: string;
  /** With the records that only a remembered merge joins to it. */
  records: string[];
  name?: string;
  /** The event gave another birth date than the record had, now or before. */
  isCorrected: boolean;
}

export function register(event: PatientEvent, run: AdtRun): Promise<Registered> {
  const { target, confirmPatient, stamp, warn } = run;
  return retryOnConflict(target, async (attempt) => {
    const { reader } = attempt;
    const patients = await loadParties(event, attempt);
    const named = patients.named();
    const ledger = named && (await loadLedger(named, attempt));
    const standing = standingOf(ledger, 'details', run);
    await awaitTurn([patients], attempt, run);

    const facts = {
      isRepeat: standing === 'keep',
      isLate: standing === 'fill',
      onlyExistingOrders: true,
      corrects: event.corrects,
      stamp,
    };
    const { loaded } = reader;
    const settings = { release: target.release, settings: run.patients };
    const input = { message: event, facts, loaded, patients, confirmPatient, warn, ...settings };
    // A message that was applied before made its visit then. If that is gone, an A44 has moved it.
    const wasApplied =
      facts.isRepeat ||
      loaded.ofType('Encounter').some((visit) => readLedger(visit).applied.includes(run.key));
    const isGone = (draft: SharedDraft): boolean =>
      wasApplied &&
      draft.resource.resourceType === 'Encounter' &&
      visitsOf(named && referenceTo(named), draft, input).length === 0;
    const message = { ...event, shared: event.shared.filter((draft) => !isGone(draft)) };
    const parties = await ensureParties({ ...input, message }, attempt);
    run.written.push(...parties.written);
    const patient = parties.patient as string;

    for (const part of parties.isNewPatient ? [] : event.patientParts) {
      for (const key of partIdentifiers(part, parties)) {
        reader.wantSearch(part.resource.resourceType, key);
      }
    }
    await reader.load();
    const visit = parties.found.find(({ stored }) => stored.resourceType === 'Encounter')?.stored;
    const ledgers = { patient: ledger, visit: visit && (await loadLedger(visit, attempt)) };
    const plan = planRegistration(message, { ...parties, ...facts }, ledgers, loaded, run);
    await write(plan.units, run);
    await keepUnrecorded(plan.unrecorded, attempt);

    const isKept = named && !parties.trust?.write;
    const { name } = isKept ? demographicsOf(named) : event.subject.resource;
    const wasOther = named && (patients.agreement(named) !== 'same' || readLedger(named).former);
    const joined = patients.records().flatMap((record) => patients.chainOf(referenceTo(record)));
    return {
      patient,
      records: [...new Set([patient, ...joined])],
      name: describeName(name) || undefined,
      isCorrected: Boolean(event.corrects && wasOther),
    };
  });
}

import type { Identifier } from 'fhir/r4.js';
import type { PatientEvent } from '../../model/adt-message.js';
import type { Draft, PartDraft } from '../../model/order-message.js';
import { referenceTo } from '../../model/references.js';
import { isNewer, readLedger, withLedger, type Ledger } from '../../patients/ledger.js';
import type { Resolution } from '../../patients/resolve.js';
import { isOwn } from '../../patients/shared-drafts.js';
import type { MessageFacts } from '../../patients/trust.js';
import { changedPatient, changedVisit, updatesOf } from '../../patients/updates.js';
import type { NativeResource } from '../../releases/release.js';
import { completed, DraftWriter } from '../../resources/drafts.js';
import { update, type Unit } from '../../resources/entries.js';
import { keyIdentifier, partKey } from '../../resources/keys.js';
import type { LoadedResources } from '../../resources/loaded.js';
import type { Permission } from '../../resources/merge.js';
import type { AdtRun } from '../context.js';

type Mark = keyof Ledger['marks'];
type Arrival = Pick<AdtRun, 'key' | 'stamp' | 'retried' | 'remap'>;

export interface Registration {
  units: Unit[];
  /** The ledgers of the resources that the event created or left as they were, by reference. */
  unrecorded: [string, Ledger][];
}

/** What an event may do: nothing if it was applied before, and only fill gaps if a newer one was. */
export function standingOf(
  ledger: Ledger | undefined,
  mark: Mark,
  { key, stamp, retried, remap }: Arrival,
): Permission {
  if (ledger?.applied.includes(key) && !remap) return 'keep';
  return isNewer(ledger?.marks[mark], stamp, retried) ? 'fill' : 'overwrite';
}

/** The ledger once the event is applied. A late event leaves the newer one's marks. */
export function withEvent(ledger: Ledger | undefined, told: Mark[], arrival: Arrival): Ledger {
  const marks = { ...ledger?.marks };
  for (const mark of told) {
    if (standingOf(ledger, mark, arrival) === 'overwrite') marks[mark] = arrival.stamp;
  }
  return { ...ledger, marks, applied: [...new Set([...(ledger?.applied ?? []), arrival.key])] };
}

/** Decides what an event writes, once its patient and visit exist. */
export function planRegistration(
  event: PatientEvent,
  parties: Resolution & MessageFacts,
  ledgers: { patient?: Ledger; visit?: Ledger },
  loaded: LoadedResources,
  run: AdtRun,
): Registration {
  const { subject, shared, patientParts } = event;
  const references = new Map(parties.references);
  const storedParts = new Map<PartDraft, NativeResource>();
  for (const part of patientParts) {
    const [stored] = loaded.found(part.resource.resourceType, partIdentifiers(part, parties));
    if (stored) storedParts.set(part, stored);
    if (stored) references.set(part.fullUrl, referenceTo(stored));
  }
  const drafts = (): Draft[] => [subject, ...shared, ...patientParts];
  const writer = new DraftWriter(drafts, references, run.target, run.warn);
  const plan: Registration = { units: [], unrecorded: [] };
  const record = (draft: Draft, ledger: Ledger, changed: NativeResource | undefined): void => {
    const { applied, marks } = ledger;
    const resource = changed && withLedger(changed, { ...readLedger(changed), applied, marks });
    if (resource) plan.units.push([update(resource)]);
    else plan.unrecorded.push([references.get(draft.fullUrl) as string, ledger]);
  };
  const foundFor = (draft: Draft): Resolution['found'][number] | undefined =>
    parties.found.find((found) => found.draft === draft);

  const standing = standingOf(ledgers.patient, 'details', run);
  if (standing === 'fill' && !run.remap) {
    run.warn({ text: 'a newer ADT message about this patient went first, so that one stands' });
  }
  const patient = foundFor(subject);
  record(
    subject,
    withEvent(ledgers.patient, ['details'], run),
    patient && changedPatient(patient, parties, standing, writer),
  );

  const visitDraft = shared.find(({ resource }) => resource.resourceType === 'Encounter');
  if (visitDraft) {
    const visit = foundFor(visitDraft);
    const details = standingOf(ledgers.visit, 'details', run);
    const status = event.visit ? standingOf(ledgers.visit, 'status', run) : details;
    const mayWrite = visit && details !== 'keep' && (run.patients.update || isOwn(visit.stored));
    const rights = { status, details, reopens: event.visit?.reopens };
    record(
      visitDraft,
      withEvent(ledgers.visit, event.visit ? ['details', 'status'] : ['details'], run),
      mayWrite ? changedVisit(visit, rights, writer) : undefined,
    );
  }

  const found = parties.found.filter(({ draft }) => draft !== subject && draft !== visitDraft);
  plan.units.push(...updatesOf(event, { ...parties, found }, { permission: standing }, writer));
  for (const part of patientParts) {
    const [stored, [key]] = [storedParts.get(part), partIdentifiers(part, parties)];
    const entry = stored
      ? writer.update(stored, [[part, () => standing]])
      : key && writer.create(completed(part, [key], undefined), key);
    if (entry) plan.units.push([entry]);
  }
  return plan;
}

/** A part's key under its patient, and then under each record that was merged into that one. */
export function partIdentifiers(
  part: PartDraft,
  { patient = '', formerPatients = [] }: Pick<Resolution, 'patient' | 'formerPatients'>,
): Identifier[] {
  return [patient, ...formerPatients].map((owner) => keyIdentifier(partKey(owner, part)));
}

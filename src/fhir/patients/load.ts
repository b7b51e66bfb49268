import type { Identifier } from 'fhir/r4.js';
import type { SharedDraft } from '../model/order-message.js';
import { localReference, referenceTo } from '../model/references.js';
import type { Attempt } from '../resources/attempt.js';
import type { BatchReader } from '../resources/batch-reader.js';
import type { IdCache } from '../resources/id-cache.js';
import { FhirError } from '../rest/fhir-error.js';
import { PatientIdentity } from './identity.js';
import { loadRemembered } from './notes/index.js';
import { visitsOf, type ResolveInput } from './resolve.js';
import { heldDrafts, type Parties } from './shared-drafts.js';
import { subjectOf, valuesOf } from './visits.js';

const MOST_VERSIONS = 50;
/** How a server answers that keeps no history, or does not show it. */
const HAS_NO_HISTORY = [400, 403, 404, 405, 501];

// The caller sends the batches, so that its own reads share a request with these.

/** The names under which the id cache knows a shared resource. */
export function cacheNamesOf({ resource, identity }: SharedDraft, ids: IdCache): string[] {
  return identity.map((identifier) => ids.nameOf(resource.resourceType, identifier));
}

/**
 * Fills `attempt.cached`, for the parties and for the caller's `otherNames`. Then asks for each
 * party by its cached id, else by its identifiers. Gives the cached references of the patient.
 */
export async function wantParties(
  message: Parties,
  attempt: Attempt,
  otherNames: readonly string[] = [],
): Promise<string[]> {
  const { target, reader, ids } = attempt;
  const drafts = heldDrafts(message, target.release);
  const names = drafts.flatMap((draft) => cacheNamesOf(draft, ids));
  attempt.cached = await ids.get([...names, ...otherNames]);

  const patients: string[] = [];
  for (const draft of drafts) {
    const type = draft.resource.resourceType;
    for (const identifier of draft.identity) {
      const reference = attempt.cached.get(ids.nameOf(type, identifier))?.[0]?.reference;
      if (reference) reader.wantRead(reference);
      else reader.wantSearch(type, searched(type, identifier));
      if (reference && draft === message.subject) patients.push(reference);
    }
  }
  return patients;
}

/** After the first batch: searches for the parties that were not where the id cache said. */
export function wantMissedParties(message: Parties, { target, reader }: Attempt): void {
  for (const { resource, identity } of heldDrafts(message, target.release)) {
    const type = resource.resourceType;
    const wanted = type === 'Encounter' ? valuesOf(identity) : identity;
    if (reader.loaded.found(type, wanted).length > 0) continue;
    for (const identifier of identity) reader.wantSearch(type, searched(type, identifier));
  }
}

/** A patient's or a visit's number is looked for in every system, as another may have it bare. */
function searched(type: string, identifier: Identifier): Identifier {
  return type === 'Patient' || type === 'Encounter' ? { value: identifier.value } : identifier;
}

/** After the second batch: reads the patients to compare with, such as those of candidate orders. */
export async function loadPatients(
  { subject }: Parties,
  others: readonly (string | undefined)[],
  { target, reader }: Attempt,
): Promise<PatientIdentity> {
  const remembered = await loadRemembered(subject?.identity ?? [], target);
  for (const number of remembered.numbers) reader.wantSearch('Patient', number);
  await reader.load();
  const patients = new PatientIdentity(subject, reader.loaded, remembered);
  const records = [...patients.records(), ...patients.namesakes()].map(referenceTo);
  await loadMergeChains([...records, ...(subject ? others : [])], patients, reader);
  return patients;
}

/** Reads a message's parties, for a caller that has nothing else to read with them. */
export async function loadParties(message: Parties, attempt: Attempt): Promise<PatientIdentity> {
  await wantParties(message, attempt);
  await attempt.reader.load();
  wantMissedParties(message, attempt);
  return loadPatients(message, [], attempt);
}

/**
 * Reads the patient's history before a message would fail on its birth date. If another system has
 * corrected the record, only that shows that the date is a former one.
 */
export async function loadHistory(
  { facts, patients }: ResolveInput,
  { target }: Attempt,
): Promise<void> {
  if (!facts.onlyExistingOrders || facts.impliedSubject || facts.corrects) return;
  const named = patients.named();
  if (!named || named.meta?.versionId === '1' || patients.agreement(named) !== 'other') return;
  try {
    const query = `${referenceTo(named)}/_history?_count=${MOST_VERSIONS}`;
    patients.addHistory(named, await target.client.search(query, { limit: MOST_VERSIONS }));
  } catch (error) {
    if (!(error instanceof FhirError) || !HAS_NO_HISTORY.includes(error.status ?? 0)) throw error;
  }
}

/**
 * Looks further if the visit that was found is another patient's. Its number may have been reused,
 * or its patient may since have been merged into this one.
 */
export async function loadVisits(
  patient: string | undefined,
  input: ResolveInput,
  reader: BatchReader,
): Promise<void> {
  const { message, loaded, patients, release } = input;
  for (const draft of message.shared) {
    if (draft.resource.resourceType !== 'Encounter' || patient === undefined) continue;
    const values = valuesOf(draft.identity);
    const found = (): ReturnType<typeof visitsOf> => loaded.found('Encounter', values);
    if (found().length === 0 || visitsOf(patient, draft, input).length > 0) continue;
    for (const value of values) reader.wantSearch('Encounter', value);
    await reader.load();
    const subjects = found().map((visit) => subjectOf(visit, release));
    await loadMergeChains(subjects, patients, reader);
  }
}

/** Reads the patients behind these references, and those that they were merged into. */
export async function loadMergeChains(
  references: readonly (string | undefined)[],
  patients: PatientIdentity,
  reader: BatchReader,
): Promise<void> {
  const seen = new Set<string | undefined>([undefined]);
  let next = references.map((reference) => localReference(reference, reader.loaded.serverUrl));
  while ((next = next.filter((reference) => !seen.has(reference))).length > 0) {
    for (const reference of next) {
      seen.add(reference);
      if (reference) reader.wantRead(reference);
    }
    await reader.load();
    next = next.map((reference) => patients.replacementOf(reader.loaded.read(reference)));
  }
}

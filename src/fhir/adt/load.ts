import type { Identifier, Patient } from 'fhir/r4.js';
import type { SharedDraft } from '../model/order-message.js';
import { localReference, referencesIn, referenceTo } from '../model/references.js';
import type { PatientIdentity } from '../patients/identity.js';
import { readLedger, withUnrecorded, type Ledger } from '../patients/ledger.js';
import { loadParties } from '../patients/load.js';
import type { NativeResource, Release } from '../releases/release.js';
import type { Attempt } from '../resources/attempt.js';
import { KEY_SYSTEM } from '../model/names.js';
import { identifiersOf } from '../resources/loaded.js';
import { IdCache } from '../resources/id-cache.js';
import { valuesOf } from '../resources/lag/cache.js';
import { catchUp } from '../resources/lag/load.js';
import { FhirError } from '../rest/fhir-error.js';
import type { AdtRun } from './context.js';

/** Besides orders, what belongs to a patient and passes to the survivor of a merge. */
const CHART_TYPES = [
  'Task',
  'Encounter',
  'Specimen',
  'DiagnosticReport',
  'ImagingStudy',
  'Observation',
  'DocumentReference',
  'Condition',
  'AllergyIntolerance',
  'RelatedPerson',
  'Coverage',
];

const UNRECORDED_TTL = 90 * 24 * 60 * 60 * 1000;

/** Reads the records that have these numbers, and those that they were merged into. */
export function loadByNumbers(identity: Identifier[], attempt: Attempt): Promise<PatientIdentity> {
  const subject: SharedDraft<Patient> = {
    fullUrl: '',
    resource: { resourceType: 'Patient' },
    identity,
  };
  return loadParties({ subject, shared: [] }, attempt);
}

/** Lets earlier messages under the patients' other record numbers go first. */
export async function awaitTurn(
  identities: PatientIdentity[],
  { reader: { loaded } }: Attempt,
  { beforeWrite }: AdtRun,
): Promise<void> {
  const numbers = identities.flatMap((patients) => [
    ...patients.remembered.numbers,
    ...patients
      .records()
      .flatMap((record) => patients.chainOf(referenceTo(record)))
      .flatMap((reference) => identifiersOf(loaded.read(reference))),
  ]);
  const own = numbers.filter(({ system }) => system !== KEY_SYSTEM);
  await beforeWrite?.(own.flatMap(({ value }) => value ?? []));
}

/** The resource's ledger, with the messages that changed nothing since it was written. */
export async function loadLedger(stored: NativeResource, { ids }: Attempt): Promise<Ledger> {
  const name = ids.nameFor(`unrecorded ${referenceTo(stored)}`);
  return withUnrecorded(readLedger(stored), (await ids.get<Ledger>([name])).get(name));
}

/** A message that changes nothing writes nothing, yet an older one must not undo what it said. */
export function keepUnrecorded(ledgers: [string, Ledger][], { ids }: Attempt): Promise<void> {
  const entries = ledgers.map(
    ([reference, { applied, marks }]) =>
      [ids.nameFor(`unrecorded ${reference}`), { applied, marks }] as const,
  );
  return ids.set<Ledger>(new Map(entries), UNRECORDED_TTL);
}

export function chartTypes(release: Release): string[] {
  return [...release.orderTypes, ...CHART_TYPES.filter((type) => release.holds(type))];
}

/** A patient's resources of one type. */
export async function searchChart(
  type: string,
  patient: string,
  { target: { client, release, searchLag, cache } }: AdtRun,
  limit?: number,
): Promise<NativeResource[]> {
  // DSTU2 cannot search for a patient's Coverage; `loadCoverage` finds it through the orders.
  if (type === 'Coverage' && release.name === 'dstu2') return [];
  const parameter = type === 'Coverage' ? 'beneficiary' : 'patient';
  try {
    const query = `${type}?${parameter}=${patient}&_count=100`;
    if (!searchLag) return await client.search(query, { limit });
    // A lagging index still lists what has been moved, so a limit could hide all the rest.
    const current = await catchUp(
      await client.search(query),
      [[type, patient]],
      client,
      new IdCache(cache, client.url),
    );
    const isPatients = (value: string): boolean => localReference(value, client.url) === patient;
    return current.filter((one) => valuesOf(one).some(isPatients)).slice(0, limit);
  } catch (error) {
    // A 403 is otherwise waited out, and one type that the gateway may not read would stop all feeds.
    const isRefusal = error instanceof FhirError && [400, 403, 404].includes(error.status ?? 0);
    if (!isRefusal || release.orderTypes.includes(type)) throw error;
    const text = `The FHIR server refused the search for a patient's ${type} resources`;
    throw new FhirError(text, { kind: 'refused', code: 'status', detail: error.detail });
  }
}

/** In DSTU2, the Coverage that these resources refer to. */
export async function loadCoverage(
  resources: NativeResource[],
  { target: { client, release } }: AdtRun,
): Promise<NativeResource[]> {
  if (release.name !== 'dstu2') return [];
  const links = [...referencesIn(resources)].filter((link) => /^Coverage\/[\w.-]+$/.test(link));
  return (await client.getAll([...new Set(links)])).flat();
}

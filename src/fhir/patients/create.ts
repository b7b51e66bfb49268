import type { SharedDraft } from '../model/order-message.js';
import { referenceTo } from '../model/references.js';
import type { Attempt } from '../resources/attempt.js';
import { DraftWriter } from '../resources/drafts.js';
import { byIdentifier } from '../resources/entries.js';
import { StaleReadError, type Warn } from '../resources/errors.js';
import type { CachedId } from '../resources/id-cache.js';
import { identifiersOf } from '../resources/loaded.js';
import { commit, type Written } from '../resources/transaction.js';
import { needsEscapes } from '../rest/query.js';
import { cacheNamesOf, loadHistory, loadVisits } from './load.js';
import { rememberAlias } from './notes/index.js';
import { resolveOthers, resolvePatient, type Resolution, type ResolveInput } from './resolve.js';
import { creationOf, heldDrafts } from './shared-drafts.js';
import { valuesOf } from './visits.js';

const FOR_GOOD = 100 * 365 * 24 * 60 * 60 * 1000;

/** A resolution in which every shared draft has its reference. */
export interface EnsuredParties extends Resolution {
  /** The patient was just created, so none of their diagnoses or allergies can exist. */
  isNewPatient: boolean;
  written: Written[];
}

/** Finds the patient, the visit and the people and places of a message, and creates the missing. */
export async function ensureParties(
  input: ResolveInput,
  attempt: Attempt,
): Promise<EnsuredParties> {
  const { subject } = input.message;
  await loadHistory(input, attempt);
  const resolution = resolvePatient(input);
  // A stop that passed with another birth date may describe another person's visit.
  if (resolution.trust?.verdict !== 'doubt') {
    await loadVisits(resolution.patient, input, attempt.reader);
    resolveOthers(resolution, input);
  }
  await attempt.ids.set(uncachedIds(resolution, attempt));
  const { confirmed } = resolution;
  if (subject && confirmed?.keptIn === 'notes') {
    await rememberAlias(subject.identity, confirmed.alias, attempt.target);
  }

  const written = await createMissing(resolution, input, attempt);
  const patient = resolution.patient ?? (subject && resolution.references.get(subject.fullUrl));
  const isNewPatient = subject !== undefined && resolution.missing.includes(subject);
  return { ...resolution, patient, isNewPatient, written };
}

function uncachedIds(
  { found }: Resolution,
  { reader, ids, cached }: Attempt,
): Map<string, CachedId[]> {
  const entries = new Map<string, CachedId[]>();
  for (const { draft, stored } of found) {
    const reference = referenceTo(stored);
    for (const identifier of draft.identity) {
      const name = ids.nameOf(stored.resourceType, identifier);
      if (cached.get(name)?.[0]?.reference === reference) continue;
      const carried = stored.resourceType === 'Encounter' ? valuesOf([identifier]) : [identifier];
      if (!reader.loaded.found(stored.resourceType, carried).includes(stored)) continue;
      entries.set(name, [{ reference }]);
    }
  }
  return entries;
}

// Servers race on concurrent conditional creates, so one worker at a time creates each resource.
async function createMissing(
  { missing, references }: Resolution,
  { message, facts, warn }: ResolveInput,
  attempt: Attempt,
): Promise<Written[]> {
  const { target, ids, cached } = attempt;
  if (missing.length === 0) return [];
  const names = missing.flatMap((draft) => cacheNamesOf(draft, ids));

  return target.cache.withLock(names, async () => {
    const now = await ids.get(names);
    const wasCreatedMeanwhile = (name: string): boolean =>
      now.get(name)?.[0]?.reference !== cached.get(name)?.[0]?.reference;
    if (names.some(wasCreatedMeanwhile)) throw new StaleReadError();

    const drafts = heldDrafts(message, target.release);
    const writer = new DraftWriter(() => drafts, references, target, warn);
    const units = missing.map((draft) => [
      creationOf(draft, message, writer, facts.impliedSubject),
    ]);
    const results = await commit(attempt, units);
    const byUrl = new Map([...results].map(([{ fullUrl }, written]) => [fullUrl, written]));
    const created = new Map<string, CachedId[]>();
    for (const draft of missing) {
      const reference = byUrl.get(draft.fullUrl)?.reference ?? '';
      references.set(draft.fullUrl, reference);
      for (const name of cacheNamesOf(draft, ids)) created.set(name, [{ reference }]);
    }
    await ids.set(created);
    // The search missed a patient that exists, whose birth date is therefore still unchecked.
    if (byUrl.get(message.subject?.fullUrl ?? '')?.action === 'found') throw new StaleReadError();
    const { subject } = message;
    if (subject && missing.includes(subject)) await checkEscapes(subject, attempt, warn);
    return [...results.values()].filter(({ action }) => action === 'created');
  });
}

/**
 * A server that ignores the escapes in a search never finds a record number such as `12,3`, so it
 * would get a second Patient as soon as the id cache forgot the first.
 */
async function checkEscapes(
  { identity }: SharedDraft,
  { target, ids }: Attempt,
  warn: Warn,
): Promise<void> {
  const number = identity.find(({ value = '' }) => needsEscapes(value));
  if (!number || target.searchLag) return;
  const found = await target.client.search(`Patient?${byIdentifier(number)}`);
  if (found.flatMap(identifiersOf).some(({ value }) => value === number.value)) return;
  await ids.set(await ids.get([ids.nameOf('Patient', number)]), FOR_GOOD);
  const text =
    `the FHIR server does not find the new Patient by the record number ${number.value}, as it ` +
    'ignores the escapes of , $ | and \\ in a search; check whether it had this patient already, ' +
    'and have the server mended or a hook replace those characters';
  warn({ text, doubt: { cause: 'search-escapes' } });
}

import { referenceTo } from '../model/references.js';
import type { Attempt } from '../resources/attempt.js';
import { DraftWriter } from '../resources/drafts.js';
import { StaleReadError } from '../resources/errors.js';
import type { CachedId } from '../resources/id-cache.js';
import { commit, type Written } from '../resources/transaction.js';
import { cacheNamesOf, loadHistory, loadVisits } from './load.js';
import { rememberAlias } from './notes/index.js';
import { resolveOthers, resolvePatient, type Resolution, type ResolveInput } from './resolve.js';
import { creationOf, heldDrafts } from './shared-drafts.js';
import { valuesOf } from './visits.js';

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
  { target, ids, cached }: Attempt,
): Promise<Written[]> {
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
    const results = await commit(target.client, units, target.maxTransactionEntries);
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
    return [...results.values()].filter(({ action }) => action === 'created');
  });
}

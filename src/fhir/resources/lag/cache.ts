// Where searches lag, Redis lists what the gateway has just written under each value that a search
// could find it by. Those resources are read by id, which does not lag.
import { referencesIn, referenceTo } from '../../model/references.js';
import type { NativeResource } from '../../releases/release.js';
import type { IdCache } from '../id-cache.js';
import { identifiersOf } from '../loaded.js';

/** A search for one value: that of an identifier, or a reference such as `Patient/7`. */
export type Term = [type: string, value: string];

/** The elements behind the reference parameters that the gateway searches by. */
const SEARCHED = ['subject', 'patient', 'for', 'beneficiary', 'focus', 'basedOn'];

/** The configured lag is a usual one, and an index under load falls further behind. */
const MARGIN = 10;

/** The values by which one of the gateway's searches finds the resource. */
export function valuesOf(resource: NativeResource): string[] {
  const values = identifiersOf(resource).flatMap(({ value }) => value ?? []);
  return [...values, ...referencesIn(SEARCHED.map((element) => resource[element]))];
}

/** By reference, until when a resource counts as just written. */
type Recent = Record<string, number>;

export async function rememberWrites(
  resources: readonly NativeResource[],
  ids: IdCache,
  lag: number,
): Promise<void> {
  const now = Date.now();
  const named = resources.flatMap((resource) =>
    valuesOf(resource).map(
      (value) => [nameOf([resource.resourceType, value], ids), referenceTo(resource)] as const,
    ),
  );
  const lists = await ids.get<Recent>([...new Set(named.map(([name]) => name))]);
  for (const [name, list] of lists) {
    lists.set(name, Object.fromEntries(Object.entries(list).filter(([, until]) => until > now)));
  }
  for (const [name, reference] of named) {
    lists.set(name, { ...lists.get(name), [reference]: now + lag * MARGIN });
  }
  await ids.set(lists, lag * MARGIN);
}

/** The references of what was just written, and what these searches may therefore miss. */
export async function recentWrites(terms: readonly Term[], ids: IdCache): Promise<string[]> {
  const lists = await ids.get<Recent>(terms.map((term) => nameOf(term, ids)));
  return [...lists.values()].flatMap((list) => Object.keys(list));
}

function nameOf([type, value]: Term, ids: IdCache): string {
  return ids.nameFor(`recent ${type} ${value}`);
}

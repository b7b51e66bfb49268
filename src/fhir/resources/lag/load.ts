import { referenceTo } from '../../model/references.js';
import type { NativeResource } from '../../releases/release.js';
import type { FhirClient } from '../../rest/client.js';
import type { IdCache } from '../id-cache.js';
import { recentWrites, type Term } from './cache.js';

/**
 * Mends the answer of a lagging index. Each match is read again by id, as its version may be old,
 * and so is what the gateway has just written under these terms. Some may no longer match.
 */
export async function catchUp(
  matches: readonly NativeResource[],
  terms: readonly Term[],
  client: FhirClient,
  ids: IdCache,
): Promise<NativeResource[]> {
  const references = new Set([...matches.map(referenceTo), ...(await recentWrites(terms, ids))]);
  return (await client.getAll([...references])).flat();
}

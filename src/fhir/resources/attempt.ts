import { FhirError } from '../rest/fhir-error.js';
import { BatchReader } from './batch-reader.js';
import { StaleReadError, UnsettledError } from './errors.js';
import { IdCache, type CachedId } from './id-cache.js';
import type { FhirTarget } from './target.js';

/** One go at loading, deciding and committing a message. */
export interface Attempt {
  target: FhirTarget;
  reader: BatchReader;
  ids: IdCache;
  /** The entries of the id cache, as they were when the attempt began to load. */
  cached: Map<string, CachedId[]>;
}

/** Beyond this many conflicts in a row, the caller's backoff takes over. */
const MAX_ATTEMPTS = 6;

/** Runs `apply`, and again from a fresh load whenever somebody else wrote in between. */
export async function retryOnConflict<T>(
  target: FhirTarget,
  apply: (attempt: Attempt) => Promise<T>,
): Promise<T> {
  const ids = new IdCache(target.cache, target.client.url);
  for (let attempts = 1; ; attempts++) {
    try {
      return await apply({
        target,
        ids,
        reader: new BatchReader(target, ids),
        cached: new Map(),
      });
    } catch (error) {
      const isConflict = error instanceof FhirError && error.kind === 'conflict';
      if (!isConflict && !(error instanceof StaleReadError)) throw error;
      if (attempts < MAX_ATTEMPTS) continue;
      if (isConflict) throw error;
      throw new UnsettledError(
        'a conditional create keeps finding a resource that a search for the same identifier ' +
          'does not; does the server ignore the case of identifiers?',
      );
    }
  }
}

import { replaceReferences } from '../model/references.js';
import { profiledLinks, withUsCore } from '../profiles/us-core.js';
import { typeRead } from '../rest/base-url.js';
import type { Unit, Write } from './entries.js';
import { IdCache } from './id-cache.js';
import { rememberWrites } from './lag/cache.js';
import { splitTransaction } from './split.js';
import type { FhirTarget, Habits } from './target.js';

/** A resource that a message wrote. `found`: a conditional create met one that existed. */
export interface Written {
  reference: string;
  versionId?: string;
  action: 'created' | 'updated' | 'found';
}

/** Sends the units: in one transaction, or in several where the server's habits need that. */
export async function commit(
  { target }: { target: FhirTarget },
  units: readonly Unit[],
  limit = target.maxTransactionEntries,
): Promise<Map<Write, Written>> {
  const written = new Map<Write, Written>();
  const references = new Map<string, string>();
  const type = target.transactions === false ? 'batch' : 'transaction';
  const profiled = target.profile && (await profile(units.flat(), target));
  for (const writes of splitTransaction(units, { ...target, maxTransactionEntries: limit })) {
    const entries = writes.map((write) => allowed(profiled?.get(write) ?? write, target));
    const sent = replaceReferences(entries, references);
    const results = await target.client.transaction(sent, type);
    results.forEach(({ reference, versionId, created }, index) => {
      const write = writes[index];
      if (!write) return;
      const action = write.request.method === 'PUT' ? 'updated' : created ? 'created' : 'found';
      written.set(write, { reference, versionId, action });
      if (write.fullUrl) references.set(write.fullUrl, reference);
    });
    if (target.searchLag) {
      const stored = replaceReferences(sent, references).map(({ resource }, index) => ({
        ...resource,
        id: results[index]?.reference.split('/')[1],
      }));
      await rememberWrites(stored, new IdCache(target.cache, target.client.url), target.searchLag);
    }
  }
  return written;
}

async function profile(writes: Write[], { client }: FhirTarget): Promise<Map<Write, Write>> {
  const links = profiledLinks(writes).filter((link) => typeRead(link));
  const found = await client.getAll(links);
  return withUsCore(writes, (reference) => found[links.indexOf(reference)]?.[0]);
}

/**
 * Only a Provenance has a condition other than an identifier. It can go without one, as it is
 * written only along with the change that it records.
 */
function allowed(write: Write, { conditions }: Habits): Write {
  const { ifNoneExist, ...request } = write.request;
  const isRefused = conditions === 'identifier' && !ifNoneExist?.startsWith('identifier=');
  return isRefused ? { ...write, request } : write;
}

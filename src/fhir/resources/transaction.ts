import type { FhirClient } from '../rest/client.js';
import { replaceReferences } from '../model/references.js';
import { splitTransaction } from './split.js';
import type { Unit, Write } from './entries.js';

/** A resource that a message wrote. `found`: a conditional create met one that existed. */
export interface Written {
  reference: string;
  versionId?: string;
  action: 'created' | 'updated' | 'found';
}

/** Sends the units, in several transactions if the server's cap needs it. */
export async function commit(
  client: FhirClient,
  units: readonly Unit[],
  limit: number | undefined,
): Promise<Map<Write, Written>> {
  const written = new Map<Write, Written>();
  const references = new Map<string, string>();
  for (const writes of splitTransaction(units, limit)) {
    const results = await client.transaction(replaceReferences(writes, references));
    results.forEach(({ reference, versionId, created }, index) => {
      const write = writes[index];
      if (!write) return;
      const action = write.request.method === 'PUT' ? 'updated' : created ? 'created' : 'found';
      written.set(write, { reference, versionId, action });
      if (write.fullUrl) references.set(write.fullUrl, reference);
    });
  }
  return written;
}

import { isSame } from '../model/json.js';
import { referenceTo } from '../model/references.js';
import type { NativeResource } from '../releases/release.js';
import type { FhirClient } from '../rest/client.js';
import { literal } from '../rest/query.js';
import { definitions } from './definitions.js';

export interface Installed {
  url: string;
  action: 'created' | 'updated' | 'unchanged';
}

/**
 * Puts the gateway's definitions on the server, or brings them up to date. Each goes in a batch of its
 * own and with no condition, as not every server takes a condition on `url`.
 */
export async function* installDefinitions(client: FhirClient): AsyncGenerator<Installed> {
  for (const definition of definitions()) {
    const { resourceType, url = '' } = definition;
    const stored = await findDefinition(resourceType, url, client);
    if (stored && Object.entries(definition).every(([key, value]) => isSame(value, stored[key]))) {
      yield { url, action: 'unchanged' };
      continue;
    }
    const resource = { ...definition, id: stored?.id };
    const request = stored
      ? { method: 'PUT', url: referenceTo(stored) }
      : { method: 'POST', url: resourceType };
    await client.transaction([{ resource, request }], 'batch');
    yield { url, action: stored ? 'updated' : 'created' };
  }
}

export async function findDefinition(
  type: string,
  url: string,
  client: FhirClient,
): Promise<NativeResource | undefined> {
  return (await client.search(`${type}?url=${literal(url)}`, { limit: 1 })).find(
    (one) => one.url === url,
  );
}

// One resource that is over `limits.fhirResponse` must not hide those that share an answer with it.
import { referenceTo } from '../model/references.js';
import type { NativeResource } from '../releases/release.js';
import type { FhirClient } from '../rest/client.js';
import { FhirError } from '../rest/fhir-error.js';

/** Added to a query, it makes the server leave out all but each resource's id and `meta`. */
export const IDS_ONLY = '&_elements=id';

const placeholders = new WeakSet<NativeResource>();

export function isTooLarge(error: unknown): boolean {
  return error instanceof FhirError && error.code === 'too-large';
}

/** Whether this is only the id and `meta` of a resource that was too large to read. */
export function isOversized(resource: NativeResource): boolean {
  return placeholders.has(resource);
}

/** Reads each of the resources that a search listed by id. One that is too large stays as listed. */
export async function readListed(
  listed: readonly NativeResource[],
  client: FhirClient,
): Promise<NativeResource[]> {
  const resources: NativeResource[] = [];
  for (const one of listed) {
    try {
      resources.push(...(await client.getAll([referenceTo(one)])).flat());
    } catch (error) {
      if (!isTooLarge(error)) throw error;
      placeholders.add(one);
      resources.push(one);
    }
  }
  return resources;
}

/** As `client.getAll`, but a resource that is too large comes as its id and `meta`. */
export async function getAllThatFits(
  queries: readonly string[],
  client: FhirClient,
): Promise<NativeResource[][]> {
  try {
    return await client.getAll(queries);
  } catch (error) {
    if (!isTooLarge(error)) throw error;
  }
  const results: NativeResource[][] = [];
  for (const query of queries) {
    if (queries.length > 1) results.push(...(await getAllThatFits([query], client)));
    else {
      const search = query.includes('?') ? query : query.replace(/\/([^/]+).*/, '?_id=$1');
      const listed = await client.search(search + IDS_ONLY);
      if (search !== query) for (const one of listed) placeholders.add(one);
      results.push(search === query ? await readListed(listed, client) : listed);
    }
  }
  return results;
}

import { referenceTo } from '../model/references.js';
import type { NativeResource } from '../releases/release.js';
import { matchesOf, nextLinkOf, type BundleEntry } from '../rest/bundles.js';
import type { FhirClient } from '../rest/client.js';
import { FhirError } from '../rest/fhir-error.js';
import { literal } from '../rest/query.js';
import { IDS_ONLY, isTooLarge, readListed } from './oversized.js';

const PAGE_SIZE = 100;
/** A search for it finds nothing, so its answer is small whatever the server holds. */
const NO_ID = '00000000-0000-4000-8000-000000000000';
const ENTRY_ID = /(?:^|\/)[A-Z][A-Za-z]+\/([\w.-]+)(?:\/_history\/[^/]+)?$/;

export interface Deletion {
  reference: string;
  /** By the server's clock, if it tells. */
  at?: number;
}

/** When the server wrote this version, by its own clock; 0 if it does not say. */
export function writtenAt({ meta }: NativeResource): number {
  return Date.parse(meta?.lastUpdated ?? '') || 0;
}

/** Tells this version from every other, of any resource. */
export function versionName(native: NativeResource): string {
  return `${referenceTo(native)} ${native.meta?.versionId} ${writtenAt(native)}`;
}

/**
 * The resources of a type that changed at or after a time, oldest first, a page at a time. Some may
 * come twice. Where a server pages by offset, a change in mid-paging hides the next resource, so each
 * page is a new search from the last time seen, and only a tie is paged through.
 */
export async function* changedSince(
  client: FhirClient,
  type: string,
  since: number,
  elements?: string,
): AsyncGenerator<NativeResource[]> {
  try {
    yield* pagesSince(client, type, since, elements ? `&_elements=${elements}` : '');
  } catch (error) {
    if (!isTooLarge(error)) throw error;
    for await (const page of pagesSince(client, type, since, IDS_ONLY))
      yield await readListed(page, client);
  }
}

async function* pagesSince(
  client: FhirClient,
  type: string,
  since: number,
  only: string,
): AsyncGenerator<NativeResource[]> {
  let from = since;
  const tied = new Set<string>();
  for (;;) {
    const query = `${type}?_lastUpdated=ge${instant(from)}&_sort=_lastUpdated&_count=${PAGE_SIZE}${only}`;
    const tiedBefore = tied.size;
    let [newest, pages, isSorted, hasMore] = [from, 0, true, false];
    for await (const { bundle } of client.pages(query)) {
      const resources = matchesOf(bundle);
      for (const resource of resources) {
        const time = Math.max(writtenAt(resource), from);
        isSorted &&= time >= newest;
        newest = Math.max(newest, time);
        if (time === from) tied.add(referenceTo(resource));
      }
      pages++;
      hasMore = nextLinkOf(bundle) !== undefined;
      if (resources.length > 0) yield resources;
      if (isSorted && newest > from) break;
    }
    // A tie that took several pages is read until a pass finds nothing new.
    if (pages > 1 && tied.size > tiedBefore) continue;
    if (!hasMore) return;
    from = newest;
    tied.clear();
  }
}

/** What was deleted at or after a time. Undefined if the server's history cannot be read. */
export function deletedSince(
  client: FhirClient,
  type: string,
  since: number,
): Promise<Deletion[] | undefined> {
  const read = async (only: string): Promise<Deletion[]> => {
    const deletions: Deletion[] = [];
    const query = `${type}/_history?_since=${instant(since)}&_count=${PAGE_SIZE}${only}`;
    for await (const { bundle } of client.pages(query)) {
      deletions.push(...(bundle.entry ?? []).flatMap((entry) => deletionIn(entry, type) ?? []));
    }
    return deletions;
  };
  return unlessUnsupported(() =>
    read('').catch((error: unknown) => {
      if (isTooLarge(error)) return read(IDS_ONLY);
      throw error;
    }),
  );
}

/** A resource's versions, newest first, back to the first for which `isFarEnough` holds. */
export function versionsOf(
  client: FhirClient,
  reference: string,
  isFarEnough: (version: NativeResource) => boolean,
): Promise<NativeResource[] | undefined> {
  return unlessUnsupported(async () => {
    const versions: NativeResource[] = [];
    for await (const { bundle } of client.pages(`${reference}/_history`)) {
      for (const version of matchesOf(bundle)) {
        versions.push(version);
        if (isFarEnough(version)) return versions;
      }
    }
    return versions;
  });
}

/** The server's clock, to the second; undefined if it does not tell. */
export async function serverTime(client: FhirClient, type: string): Promise<number | undefined> {
  for await (const page of client.pages(`${type}?_id=${NO_ID}`)) return page.serverDate?.getTime();
  return undefined;
}

function deletionIn(entry: BundleEntry, type: string): Deletion | undefined {
  const { request, fullUrl, response } = entry;
  if (request?.method !== 'DELETE') return undefined;
  const id = (ENTRY_ID.exec(request.url ?? '') ?? ENTRY_ID.exec(fullUrl ?? ''))?.[1];
  const at = Date.parse(response?.lastModified ?? '') || undefined;
  return id === undefined ? undefined : { reference: `${type}/${id}`, at };
}

/** Undefined if the server does not offer what is asked, does not allow it, or answers too much. */
export async function unlessUnsupported<T>(read: () => Promise<T>): Promise<T | undefined> {
  try {
    return await read();
  } catch (error) {
    if (isTooLarge(error)) return undefined;
    const status = error instanceof FhirError ? error.status : undefined;
    if (status && [400, 403, 404, 405, 410, 422, 501].includes(status)) return undefined;
    throw error;
  }
}

function instant(time: number): string {
  return literal(new Date(time).toISOString());
}

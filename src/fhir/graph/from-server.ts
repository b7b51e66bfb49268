import type { Reference } from 'fhir/r4.js';
import { localReference } from '../model/references.js';
import type { NativeResource, Release } from '../releases/release.js';
import { typeRead } from '../rest/base-url.js';
import type { FhirClient } from '../rest/client.js';
import { FhirError } from '../rest/fhir-error.js';
import { literal } from '../rest/query.js';
import { getAllThatFits } from '../watch/oversized.js';
import { ForbiddenError, Gathering, type Entry, type Gathered } from './gathering.js';

const VALUES_PER_SEARCH = 25;

/**
 * The orders in these resources, with what the server holds around them. Each level of references
 * takes one batch for all the orders. A reference to another server is never followed.
 */
export async function gatherFromServer(
  natives: readonly NativeResource[],
  client: FhirClient,
  release: Release,
): Promise<Gathered> {
  const orders = natives.map(entryOf);
  let companions = (await findCompanions(orders, client, release)).map(entryOf);
  // A null stands for a resource that the server does not have.
  const known = new Map<string, Entry | null>();
  for (const entry of [...companions, ...orders]) known.set(entry.key, entry);

  const wanted = new Set<string>();
  const forbidden = new Set<string>();
  const find = (reference: string, from: Entry): Entry | undefined => {
    const key = localReference(reference, client.url);
    if (key === undefined) return undefined;
    // Whichever version a Task or Specimen names, it belongs to the order.
    const pointsBack = release.orderTypes.includes(key.split('/')[0] ?? '');
    if (pointsBack && !release.orderTypes.includes(from.native.resourceType)) {
      return known.get(key) ?? undefined;
    }
    const path = reference.slice(reference.lastIndexOf(key));
    if (forbidden.has(path)) {
      throw new ForbiddenError(
        `the FHIR server refuses to show ${path} (403); give the gateway the right to read it`,
      );
    }
    if (!known.has(path) && typeRead(path)) wanted.add(path);
    return known.get(path) ?? undefined;
  };
  const start = (): Gathering<Entry> =>
    new Gathering({ find, companionsOf: () => companions }, release);
  let gathering = start();
  let hasMergedRecords = false;

  for (;;) {
    const gathered = gathering.gather(orders);
    if (wanted.size === 0) {
      const records = hasMergedRecords ? [] : mergedRecords(orders, known, client);
      if (records.length === 0) return gathered;
      // While a merge is under way, an order and its specimens are on different records of one person.
      const found = (await readAll(searches('Specimen?subject', records), client)).flat();
      const all = [...companions, ...found.map(entryOf)];
      companions = [...new Map(all.map((entry) => [entry.key, entry])).values()];
      for (const entry of companions) known.set(entry.key, entry);
      [gathering, hasMergedRecords] = [start(), true];
      continue;
    }
    const paths = [...wanted];
    wanted.clear();
    const results = await readAll(paths, client, forbidden);
    // If the orders are forbidden too by now, it is an outage, and this throws.
    if (paths.some((path) => forbidden.has(path)))
      await getAllThatFits(
        orders.slice(0, 1).map(({ key }) => key),
        client,
      );
    paths.forEach((path, index) => {
      const native = results[index]?.[0];
      known.set(path, native ? entryOf(native) : null);
    });
  }
}

function entryOf(native: NativeResource): Entry {
  return { key: `${native.resourceType}/${native.id}`, native };
}

/** No release can search specimens by their order, so those of the patient are read. */
async function findCompanions(
  orders: readonly Entry[],
  client: FhirClient,
  release: Release,
): Promise<NativeResource[]> {
  const subjects = orders.flatMap(({ native }) => addressOf(native.subject, client));
  const keys = release.holds('Task') ? orders.map(({ key }) => key) : [];
  const queries = [...searches('Task?focus', keys), ...searches('Specimen?subject', subjects)];
  return (await readAll(queries, client)).flat();
}

/** Each of the orders' patients that has links, with the records that those lead to. */
function mergedRecords(
  orders: readonly Entry[],
  known: ReadonlyMap<string, Entry | null>,
  client: FhirClient,
): string[] {
  return orders
    .flatMap(({ native }) => addressOf(native.subject, client))
    .flatMap((subject) => {
      const links = [known.get(subject)?.native.link ?? []].flat() as ({
        other?: unknown;
      } | null)[];
      const others = links.flatMap((link) => addressOf(link?.other, client));
      return others.length > 0 ? [subject, ...others] : [];
    });
}

/** The `Type/id` in what should be a Reference to this server, as a list of one or none. */
function addressOf(link: unknown, client: FhirClient): string[] {
  const reference = (link as Reference | null | undefined)?.reference;
  const address = typeof reference === 'string' && localReference(reference, client.url);
  return address ? [address] : [];
}

function searches(parameter: string, references: readonly string[]): string[] {
  const values = [...new Set(references)].map(literal);
  const queries: string[] = [];
  for (let start = 0; start < values.length; start += VALUES_PER_SEARCH) {
    queries.push(`${parameter}=${values.slice(start, start + VALUES_PER_SEARCH).join(',')}`);
  }
  return queries;
}

/**
 * A server that lacks a resource type refuses to read it, which must not hold up other orders. Nor
 * must one resource that is not allowed: with `forbidden`, it is added there.
 */
async function readAll(
  queries: string[],
  client: FhirClient,
  forbidden?: Set<string>,
): Promise<NativeResource[][]> {
  try {
    return await getAllThatFits(queries, client);
  } catch (error) {
    const isForbidden =
      forbidden && error instanceof FhirError && error.code === 'status' && error.status === 403;
    if (!isUnsupported(error) && !isForbidden) throw error;
    if (queries.length === 1) {
      if (isForbidden) forbidden.add(queries[0]!);
      return [[]];
    }
    const results: NativeResource[][] = [];
    for (const query of queries) results.push(...(await readAll([query], client, forbidden)));
    return results;
  }
}

function isUnsupported(error: unknown): boolean {
  return error instanceof FhirError && error.kind === 'refused' && error.code === 'status';
}

import { hash } from 'node:crypto';
import { isJsonObject, isSame, stringifyFhir } from '../model/json.js';
import { getRelease, guessRelease } from '../releases/index.js';
import type { NativeResource, Release } from '../releases/release.js';
import { isResource } from '../rest/answers.js';
import { Gathering, ordersNamedBy, type Entry, type Gathered } from './gathering.js';

interface Given extends Entry {
  fullUrl?: string;
  /** The resources of its own Bundle, which are looked at first. */
  neighbours: Index;
}

/** Resources by each address that they have: their `fullUrl`, and `Type/id`. */
type Index = Map<string, Given[]>;

const VERSIONED = /^(.*?)(?:\/_history\/([^/]+))?$/s;
const RESTFUL = /^(https?:\/\/.+\/)[A-Z][A-Za-z]+\/[^/]+$/;
const MAX_NESTING = 8;

/** Each order among Bundles and loose resources. Nothing is fetched from anywhere. */
export function gatherFromResources(
  resources: readonly NativeResource[],
  release?: Release,
): Gathered {
  const loose: Index = new Map();
  const given = resources.flatMap((resource) => unpack(resource, undefined, loose, 0));
  const everything: Index = new Map();
  for (const entry of given) addTo(everything, entry);
  const find = (reference: string, from: Given): Given | undefined =>
    lookUp(reference, from, everything);

  const companions = new Map<Given | undefined, Given[]>();
  for (const entry of given) {
    for (const reference of ordersNamedBy(entry.native)) {
      append(companions, find(reference, entry), entry);
    }
  }
  const used = release ?? getRelease(guessRelease(given.map(({ native }) => native)));
  const isRepeat = (entry: Given): boolean =>
    everything.get(entry.key)?.find((other) => isSameOrder(entry, other)) !== entry;
  const orders = given.filter(
    (entry) => used.orderTypes.includes(entry.native.resourceType) && !isRepeat(entry),
  );
  const companionsOf = (order: Given): Given[] => companions.get(order) ?? [];
  return new Gathering({ find, companionsOf }, used).gather(orders);
}

function unpack(
  native: NativeResource,
  fullUrl: string | undefined,
  neighbours: Index,
  nesting: number,
): Given[] {
  if (native.resourceType !== 'Bundle') {
    const entry = { key: keyOf(native, fullUrl), native, fullUrl, neighbours };
    addTo(neighbours, entry);
    return [entry];
  }
  if (!Array.isArray(native.entry) || nesting > MAX_NESTING) return [];
  const index: Index = new Map();
  return native.entry.filter(isJsonObject).flatMap(({ resource, fullUrl: url }) => {
    if (!isResource(resource)) return [];
    return unpack(resource, typeof url === 'string' ? url : undefined, index, nesting + 1);
  });
}

function keyOf(native: NativeResource, fullUrl: string | undefined): string {
  if (typeof native.id === 'string') return `${native.resourceType}/${native.id}`;
  return fullUrl ?? `${native.resourceType}#${hash('sha256', stringifyFhir(native)).slice(0, 12)}`;
}

/** A file named twice, or an older version in a history Bundle. */
function isSameOrder(a: Given, b: Given): boolean {
  const isVersion = a.neighbours === b.neighbours && a.fullUrl !== undefined;
  return (isVersion && a.fullUrl === b.fullUrl) || isSame(a.native, b.native);
}

function lookUp(reference: string, from: Given, everything: Index): Given | undefined {
  const [, address = '', version] = VERSIONED.exec(reference) ?? [];
  const base = RESTFUL.exec(from.fullUrl ?? '')?.[1] ?? '';
  const ownAddress = address.startsWith(base) ? address.slice(base.length) : address;
  for (const index of [from.neighbours, everything]) {
    const found = index.get(base + ownAddress) ?? index.get(address) ?? index.get(ownAddress);
    if (found) return found.find(({ native }) => native.meta?.versionId === version) ?? found[0];
  }
  return undefined;
}

function addTo(index: Index, entry: Given): void {
  for (const address of new Set([entry.key, entry.fullUrl ?? entry.key])) {
    append(index, address, entry);
  }
}

function append<Key>(lists: Map<Key, Given[]>, key: Key, entry: Given): void {
  const list = lists.get(key);
  if (list) list.push(entry);
  else lists.set(key, [entry]);
}

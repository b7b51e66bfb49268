import type { ServiceRequest } from 'fhir/r4.js';
import { gatherFromServer } from '../../../fhir/graph/from-server.js';
import { withCheckedShape } from '../../../fhir/graph/shape.js';
import { trailOf } from '../../../fhir/graph/trail.js';
import { isSame } from '../../../fhir/model/json.js';
import { itemOfKey, resourceOfKey, type OrderGraph } from '../../../fhir/model/order-graph.js';
import { PARTS, readLedger } from '../../../fhir/orders/index.js';
import type { NativeResource, Release } from '../../../fhir/releases/release.js';
import type { FhirClient } from '../../../fhir/rest/client.js';
import { versionsOf, writtenAt } from '../../../fhir/watch/changes.js';
import { contentDigest, partsOf, updatedAt } from '../rules/content.js';
import { outlineOf, type Edit } from '../rules/own-changes.js';
import { isOwnFeed } from '../../../mapping/to-v2/own-feed.js';
import type { DestinationMapping } from '../../../mapping/to-v2/settings.js';
import type { Version } from '../records.js';

// What an order's earlier versions tell. They are read only where the present one leaves a doubt.

export interface Server {
  client: FhirClient;
  release: Release;
}

/** An order as it was when exporting began, or as it was created. */
export interface Baseline {
  graph: OrderGraph;
  seen: Version;
  predates: boolean;
}

type Stage = Edit['after'] & { messages: number; lastFeed?: string };

/** The resources of one transaction may be stamped this far apart. */
export const SAME_WRITE = 2000;

export function versionOf(native: NativeResource, graph: OrderGraph): Version {
  const { order, messages, lastFeed, ...outline } = stageOf(graph.order);
  return {
    id: native.meta?.versionId,
    writtenAt: writtenAt(native),
    messages,
    outline,
    content: contentDigest(graph),
    partsAt: Math.max(0, ...partsOf(graph).map(({ resource }) => updatedAt(resource))),
  };
}

export function isSameVersion(version: Version, other: Version): boolean {
  return version.id === other.id && version.writtenAt === other.writtenAt;
}

/** Whether the version is later than the other by every sign. If not, only the server can say. */
export function isPlainlyNewer(version: Version, other: Version): boolean {
  return version.writtenAt > other.writtenAt && !(Number(version.id) <= Number(other.id));
}

/** A search index that lags, or a slow request, can bring a version that is no more. */
export async function isCurrent(key: string, version: Version, server: Server): Promise<boolean> {
  const native = await server.client.read(resourceOfKey(key));
  if (!native) return false;
  return native.meta?.versionId === version.id && writtenAt(native) === version.writtenAt;
}

/**
 * By key, the orders of a resource as they were when exporting began; with `orFirst`, a younger one
 * as it was created. Undefined if the server's history cannot be read.
 */
export async function baselinesOf(
  reference: string,
  { start, orFirst = false }: { start: number; orFirst?: boolean },
  { client, release }: Server,
): Promise<Map<string, Baseline> | undefined> {
  const isEarlier = (native: NativeResource): boolean => writtenAt(native) < start;
  const versions = await versionsOf(client, reference, isEarlier);
  // A server that keeps no history gives only the newest version, which says nothing of the start.
  const oldest = versions?.at(-1);
  if (!oldest || (!isEarlier(oldest) && Number(oldest.meta?.versionId) > 1)) return undefined;
  const predates = isEarlier(oldest);
  if (!predates && !orFirst) return new Map();
  const { graphs } = await gatherFromServer([oldest], client, release);
  const since = predates ? start - 1 : writtenAt(oldest) + SAME_WRITE;
  const baselines = new Map<string, Baseline>();
  for (const graph of graphs) {
    const version = versionOf(oldest, graph);
    baselines.set(graph.key, await baselineOf(graph, version, { since, predates }, client));
  }
  return baselines;
}

/** Whether a part says something else than it did at a time. A merge changes only whose it is. */
async function hasChangedSince(key: string, since: number, client: FhirClient): Promise<boolean> {
  const isEarlier = (native: NativeResource): boolean => writtenAt(native) <= since;
  const versions = (await versionsOf(client, key, isEarlier)) ?? [];
  const [now, then] = [versions[0], versions.find(isEarlier)].map((native) => {
    if (!native) return undefined;
    const { meta, subject, patient, beneficiary, subscriber, ...said } = native;
    return said;
  });
  return !then || !isSame(now, then);
}

/** The order's parts and Tasks were read as they are now, so what changed after `since` is unknown. */
export async function baselineOf(
  whole: OrderGraph,
  version: Version,
  { since, predates }: { since: number; predates: boolean },
  client: FhirClient,
): Promise<Baseline> {
  let isNewer = false;
  for (const { key, resource } of partsOf(whole)) {
    if (resource.resourceType === 'Patient' || updatedAt(resource) <= since) continue;
    isNewer ||= await hasChangedSince(key, since, client);
  }
  const seen = { ...version, partsAt: since, content: isNewer ? '' : version.content };
  const tasks = whole.tasks?.filter((task) => predates && updatedAt(task) <= since);
  return { graph: { ...whole, tasks }, seen, predates };
}

/** The steps from the version last seen to this one, if a v2 message is among them. */
export async function editsSince(
  { key, order }: OrderGraph,
  version: Version,
  seen: Version | undefined,
  destination: DestinationMapping,
  server: Server,
): Promise<Edit[]> {
  if (!seen?.outline || isSameVersion(version, seen) || version.messages === 0) return [];
  const [before, after] = [{ ...seen.outline, messages: seen.messages }, stageOf(order)];
  const isByDestination = (earlier: { messages: number }, later: Stage): boolean =>
    later.messages > earlier.messages && isOwnFeed(later.lastFeed, destination);
  if (Number(version.id) === Number(seen.id) + 1) {
    return [{ before, after, by: isByDestination(before, after) ? 'destination' : 'other' }];
  }
  if (after.messages === before.messages) return [];

  const between = await stagesBetween(key, seen, version, server);
  if (!between) return [{ before, after, by: isByDestination(before, after) ? 'unsure' : 'other' }];
  return [...between, after].map((later, index) => {
    const earlier = between[index - 1] ?? before;
    const by = isByDestination(earlier, later) ? 'destination' : 'other';
    return { before: earlier, after: later, by };
  });
}

/** Oldest first, without the two ends. Undefined if the history does not show them all. */
async function stagesBetween(
  key: string,
  first: Version,
  last: Version,
  { client, release }: Server,
): Promise<Stage[] | undefined> {
  if (first.id === undefined) return undefined;
  const isFirst = ({ meta }: NativeResource): boolean => meta?.versionId === first.id;
  const versions = (await versionsOf(client, resourceOfKey(key), isFirst)) ?? [];
  const newest = versions.findIndex(({ meta }) => meta?.versionId === last.id);
  if (newest < 0 || !versions.some(isFirst)) return undefined;
  const item = itemOfKey(key) - 1;
  const read = (native: NativeResource): Stage =>
    stageOf(withCheckedShape(release.readOrders(native)[item]!) as ServiceRequest);
  try {
    return versions
      .slice(newest + 1, -1)
      .map(read)
      .reverse();
  } catch {
    // A version that was malformed, or lacked this item, has been mended since.
    return undefined;
  }
}

function stageOf(order: ServiceRequest): Stage {
  const feeds = trailOf(order);
  const outline = outlineOf(order, readLedger(order)?.marks[PARTS], feeds);
  return { ...outline, order, messages: feeds?.messages ?? 0, lastFeed: feeds?.lastFeed };
}

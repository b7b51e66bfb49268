import type { ServiceRequest } from 'fhir/r4.js';
import { gatherFromServer } from '../../../fhir/graph/from-server.js';
import { withCheckedShape } from '../../../fhir/graph/shape.js';
import { trailOf } from '../../../fhir/graph/trail.js';
import { itemOfKey, resourceOfKey, type OrderGraph } from '../../../fhir/model/order-graph.js';
import { PARTS, readLedger } from '../../../fhir/orders/index.js';
import type { NativeResource, Release } from '../../../fhir/releases/release.js';
import type { FhirClient } from '../../../fhir/rest/client.js';
import { versionsOf, writtenAt } from '../../../fhir/watch/changes.js';
import { contentDigest, partsOf } from '../rules/content.js';
import { assumedSnapshot, stateOf, whyNeverSent } from '../rules/order-control.js';
import { outlineOf, type Edit } from '../rules/own-changes.js';
import { isOwnFeed } from '../../../mapping/to-v2/own-feed.js';
import type { DestinationMapping } from '../../../mapping/to-v2/settings.js';
import type { Snapshot } from '../../../fhir/model/export-plan.js';
import type { Version } from '../records.js';

// What an order's earlier versions tell. They are read only where the present one leaves a doubt.

export interface Server {
  client: FhirClient;
  release: Release;
}

/** What a destination is taken to have had of an order when exporting began. */
export interface Baseline {
  snapshot: Snapshot;
  seen: Version;
}

type Stage = Edit['after'] & { messages: number; lastFeed?: string };

export function versionOf(native: NativeResource, graph: OrderGraph): Version {
  const { order, messages, lastFeed, ...outline } = stageOf(graph.order);
  const content = contentDigest(graph);
  return { id: native.meta?.versionId, writtenAt: writtenAt(native), messages, outline, content };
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
 * By key, the orders of a resource that were the destination's when exporting began. Undefined if
 * the server's history cannot be read.
 */
export async function baselinesOf(
  reference: string,
  start: number,
  destination: DestinationMapping,
  { client, release }: Server,
): Promise<Map<string, Baseline> | undefined> {
  const isEarlier = (native: NativeResource): boolean => writtenAt(native) < start;
  const versions = await versionsOf(client, reference, isEarlier);
  if (!versions) return undefined;
  const baselines = new Map<string, Baseline>();
  const earlier = versions.find(isEarlier);
  if (!earlier) return baselines;
  for (const graph of (await gatherFromServer([earlier], client, release)).graphs) {
    if (whyNeverSent(graph, destination) || graph.order.doNotPerform) continue;
    const snapshot = assumedSnapshot(graph, stateOf(graph.order), destination);
    const seen = versionOf(earlier, graph);
    // Its specimens and answers were read as they are now.
    if (partsOf(graph).some(({ meta }) => Date.parse(meta?.lastUpdated ?? '') >= start)) {
      snapshot.content = seen.content = '';
    }
    baselines.set(graph.key, { snapshot, seen });
  }
  return baselines;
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
  const { messages = 0, lastFeed } = trailOf(order) ?? {};
  return { ...outlineOf(order, readLedger(order)?.marks[PARTS]), order, messages, lastFeed };
}

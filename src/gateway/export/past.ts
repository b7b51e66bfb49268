import type { ServiceRequest } from 'fhir/r4.js';
import { trailOf } from '../../fhir/graph/trail.js';
import type { OrderGraph } from '../../fhir/model/order-graph.js';
import type { NativeResource, Release } from '../../fhir/releases/release.js';
import type { FhirClient } from '../../fhir/rest/client.js';
import { versionsOf, writtenAt } from '../../fhir/watch/changes.js';
import { whyNeverSent } from '../../mapping/to-v2/control.js';
import { isOwnFeed, whyNoOrder } from '../../mapping/to-v2/eligibility.js';
import type { DestinationMapping } from '../../mapping/to-v2/settings.js';
import type { Version } from './records.js';

// What an order's earlier versions tell. They are read only where the present one leaves a doubt.

export interface Server {
  client: FhirClient;
  release: Release;
}

/** The resource that holds an order: a DiagnosticOrder can hold several. */
export function resourceOfKey(key: string): string {
  return key.replace(/#\d+$/, '');
}

export function versionOf(native: NativeResource, { feeds }: OrderGraph): Version {
  return {
    id: native.meta?.versionId,
    writtenAt: writtenAt(native),
    messages: feeds?.messages ?? 0,
  };
}

/** Whether it was an order in force before exporting began, so that the destination has it. */
export async function predates(
  graph: OrderGraph,
  version: Version,
  start: number,
  destination: DestinationMapping,
  { client, release }: Server,
): Promise<boolean> {
  if (version.writtenAt < start) return true;
  if (version.id === '1' || whyNeverSent(graph, destination)) return false;
  const isEarlier = (native: NativeResource): boolean => writtenAt(native) < start;
  const versions = await versionsOf(client, resourceOfKey(graph.key), isEarlier);
  if (!versions) return Date.parse(graph.order.authoredOn ?? '') < start;
  const earlier = versions.find(isEarlier);
  return earlier !== undefined && !whyNoOrder(release.read(earlier) as ServiceRequest);
}

/**
 * Whether every version since the last one seen was written for a message of the destination's
 * own. If anybody else wrote in between, their change is still to be sent.
 */
export async function isEcho(
  { key, feeds }: OrderGraph,
  version: Version,
  last: Version | undefined,
  destination: DestinationMapping,
  { client, release }: Server,
): Promise<boolean> {
  if (!last || !isOwnFeed(feeds?.lastFeed, destination)) return false;
  if (version.messages <= last.messages) return false;
  if (Number(version.id) === Number(last.id) + 1) return true;

  const isLast = ({ meta }: NativeResource): boolean => meta?.versionId === last.id;
  const versions = (await versionsOf(client, resourceOfKey(key), isLast)) ?? [];
  const present = versions.findIndex(({ meta }) => meta?.versionId === version.id);
  if (present < 0 || !versions.some(isLast)) return false;
  const trails = versions.slice(present).map((one) => trailOf(release.read(one) as ServiceRequest));
  return trails.slice(0, -1).every((trail, index) => {
    const isByMessage = (trail?.messages ?? 0) > (trails[index + 1]?.messages ?? 0);
    return isByMessage && isOwnFeed(trail?.lastFeed, destination);
  });
}

// Tells whether a feed and a destination are one system.
import type { OrderGraph } from '../../fhir/model/order-graph.js';
import type { DestinationMapping } from './settings.js';

type Named = Pick<DestinationMapping, 'name' | 'feed'>;

/** The feed on which the destination itself sends. */
export function ownFeed({ feed, name }: Named): string {
  return feed ?? name;
}

export function isOwnFeed(feed: string | undefined, destination: Named): boolean {
  return feed === ownFeed(destination);
}

/** Whether the last v2 message that changed the order was the destination's. */
export function spokeLast({ feeds }: OrderGraph, destination: Named): boolean {
  return isOwnFeed(feeds?.lastFeed, destination);
}

// Keeps a test from being ordered twice, through a parent and again through its child.
import type { ServiceRequest } from 'fhir/r4.js';
import type { OrderGraph, Target } from '../../../fhir/model/order-graph.js';
import type { DestinationFilter } from '../../../mapping/to-v2/settings.js';
import { reason, whyNoOrder, type Reason } from './eligibility.js';
import { passesFilter } from './filter.js';

export interface Relatives {
  /** The keys of the orders that others of intent `order` are based on. */
  groups: ReadonlySet<string>;
  /** The keys of the orders that the destination has a record of. */
  held: ReadonlySet<string>;
}

const GROUP = reason('ordered-otherwise', 'it only groups the orders that are based on it');
const COPY = reason('ordered-otherwise', 'the destination has the order that it is based on');

/** The orders of which this one is the filler's copy, or one instance. */
export function originalsOf({ order, targets }: OrderGraph): Target[] {
  if (order.intent !== 'filler-order' && order.intent !== 'instance-order') return [];
  return (order.basedOn ?? [])
    .flatMap((link) => targets.get(link) ?? [])
    .filter(({ resource }) => resource.resourceType === 'ServiceRequest');
}

/** Why an order that the destination was never sent is no new order to it. */
export function whyCovered(
  graph: OrderGraph,
  filter: DestinationFilter | undefined,
  { groups, held }: Relatives,
): Reason | undefined {
  if (groups.has(graph.key)) return GROUP;
  const hasOriginal = originalsOf(graph).some(({ key, resource }) => {
    if (held.has(key)) return true;
    // With no record yet, it has an order from before the first start, and gets one of this poll.
    const order = resource as ServiceRequest;
    const isTaken = passesFilter({ key, order, specimens: [], targets: new Map() }, filter);
    return isTaken && !whyNoOrder(order) && !groups.has(key);
  });
  return hasOriginal ? COPY : undefined;
}

import type { Identifier } from 'fhir/r4.js';
import { spell } from '../../fhir/model/identifiers.js';
import type { OrderGraph } from '../../fhir/model/order-graph.js';
import { isOwnFeed, ownFeed } from '../../mapping/to-v2/own-feed.js';
import { fillerNumbers } from '../../mapping/to-v2/numbers.js';
import type { Services } from '../services.js';
import type { Destination } from './outbox.js';
import { readRecord } from './records.js';

/**
 * The order without the filler numbers that other destinations gave it. Fillers all count from 1,
 * so one's number may be another's for another patient. Nor does it show that this one has the order.
 */
export async function withoutRivalNumbers(
  graph: OrderGraph,
  destination: Destination,
  { queue, destinations }: Pick<Services, 'queue' | 'destinations'>,
): Promise<OrderGraph> {
  const { key, order, feeds } = graph;
  const numbers = fillerNumbers(order);
  if (!feeds || numbers.length === 0) return graph;
  const foreign = new Set<Identifier>();
  for (const rival of destinations.values()) {
    const feed = ownFeed(rival);
    // The number of a filler that placed the order is what everybody knows the order by.
    if (isOwnFeed(feed, destination) || feed === feeds.origin?.feed) continue;
    const record = await readRecord(queue.state, rival.name, key);
    const own = record?.ownFiller && record.filler ? spell(record.filler) : undefined;
    for (const number of numbers) {
      // Its record may not have caught up with its last message.
      if (own ? spell(number) === own : feed === feeds.lastFeed) foreign.add(number);
    }
  }
  const identifier = order.identifier?.filter((one) => !foreign.has(one));
  return foreign.size === 0 ? graph : { ...graph, order: { ...order, identifier } };
}

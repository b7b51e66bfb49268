import type { Identifier } from 'fhir/r4.js';
import { resourceOfKey, type OrderGraph } from '../../../fhir/model/order-graph.js';
import { isOpen, whyNeverSent, type SeenOrder } from '../rules/order-control.js';
import { withOwnEdits } from '../rules/own-changes.js';
import type { Snapshot } from '../../../fhir/model/export-plan.js';
import type { Services } from '../../services.js';
import type { Destination } from '../../channels/settings.js';
import { baselinesOf, editsSince, isCurrent, isPlainlyNewer } from './order-history.js';
import type { Server } from './order-history.js';
import { readRecord, type ExportRecord, type Version } from '../records.js';
import { spell } from '../../../fhir/model/identifiers.js';
import { fillerNumbers } from '../../../mapping/to-v2/numbers.js';
import { isOwnFeed, ownFeed } from '../../../mapping/to-v2/own-feed.js';

/** Finds out what one destination knows of orders, which is what they are then compared with. */
export class Comparison {
  /** By key. For an order that was compared, it includes what the destination has said itself. */
  readonly known: Map<string, Snapshot>;

  constructor(
    private readonly records: ReadonlyMap<string, ExportRecord>,
    private readonly destination: Destination,
    private readonly server: Server,
    private readonly services: Pick<Services, 'queue' | 'settings'>,
  ) {
    this.known = new Map(records);
  }

  /**
   * Undefined for a version that is outdated. `version` is absent for an order that was posted, and
   * `start` where an order from before the first start is not to count as known.
   */
  async of(whole: OrderGraph, version?: Version, start?: number): Promise<SeenOrder | undefined> {
    const { key } = whole;
    const record = this.records.get(key);
    if (version && record && (await this.#isOutdated(key, version, record))) return undefined;
    const graph = await withoutOtherFillersNumbers(whole, this.destination, this.services);
    if (!version) return { graph };
    if (record) return this.#catchUp(graph, version, record, record.seen);
    if (start === undefined || version.id === '1') return { graph };

    const authored = Date.parse(graph.order.authoredOn ?? '');
    // Most orders are for other destinations, and each look at a history is a request.
    const never = whyNeverSent(graph, this.destination);
    if (never && (never.code === 'own-order' || authored >= start)) return { graph };
    const baselines = await baselinesOf(resourceOfKey(key), start, this.destination, this.server);
    if (!baselines) return { graph, predates: authored < start };
    const baseline = baselines.get(key);
    return baseline ? this.#catchUp(graph, version, baseline.snapshot, baseline.seen) : { graph };
  }

  async #isOutdated(key: string, version: Version, record: ExportRecord): Promise<boolean> {
    const { seen } = record;
    // A deletion has no version to compare with, and must not be undone by the last one before it.
    const isDoubtful = (seen && !isPlainlyNewer(version, seen)) || !isOpen(record);
    return isDoubtful && !(await isCurrent(key, version, this.server));
  }

  async #catchUp(
    graph: OrderGraph,
    version: Version,
    told: Snapshot,
    seen: Version | undefined,
  ): Promise<SeenOrder> {
    const edits = await editsSince(graph, version, seen, this.destination, this.server);
    const history = { edits, contentBefore: seen?.content };
    this.known.set(graph.key, withOwnEdits(told, history, graph, this.destination.filter));
    return { graph };
  }
}

/**
 * The order without the filler numbers that other destinations gave it. Fillers all count from 1,
 * so one's number may be another's for another patient. Nor does it show that this one has the order.
 */
async function withoutOtherFillersNumbers(
  graph: OrderGraph,
  destination: Destination,
  { queue, settings }: Pick<Services, 'queue' | 'settings'>,
): Promise<OrderGraph> {
  const { key, order, feeds } = graph;
  const numbers = fillerNumbers(order);
  if (!feeds || numbers.length === 0) return graph;
  const foreign = new Set<Identifier>();
  for (const other of settings().destinations.values()) {
    const feed = ownFeed(other);
    // The number of a filler that placed the order is what everybody knows the order by.
    if (isOwnFeed(feed, destination) || feed === feeds.origin?.feed) continue;
    const record = await readRecord(queue.state, other.name, key);
    const own = record?.ownFiller && record.filler ? spell(record.filler) : undefined;
    for (const number of numbers) {
      // Its record may not have caught up with its last message.
      if (own ? spell(number) === own : feed === feeds.lastFeed) foreign.add(number);
    }
  }
  const identifier = order.identifier?.filter((one) => !foreign.has(one));
  return foreign.size === 0 ? graph : { ...graph, order: { ...order, identifier } };
}

import { resourceOfKey, type OrderGraph } from '../../fhir/model/order-graph.js';
import { isOpen, whyNeverSent, type SeenOrder } from './rules/order-control.js';
import { withOwnEdits } from './rules/own-changes.js';
import type { Snapshot } from '../../fhir/model/export-plan.js';
import type { Services } from '../services.js';
import type { Destination } from './outbox.js';
import { baselinesOf, editsSince, isCurrent, isPlainlyNewer } from './order-history.js';
import type { Server } from './order-history.js';
import type { ExportRecord, Version } from './records.js';
import { withoutRivalNumbers } from './rivals.js';

/** Finds out what one destination knows of orders, which is what they are then compared with. */
export class Comparison {
  /** By key. For an order that was compared, it includes what the destination has said itself. */
  readonly known: Map<string, Snapshot>;

  constructor(
    private readonly records: ReadonlyMap<string, ExportRecord>,
    private readonly destination: Destination,
    private readonly server: Server,
    private readonly services: Pick<Services, 'queue' | 'destinations'>,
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
    const graph = await withoutRivalNumbers(whole, this.destination, this.services);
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
    const past = { edits, contentBefore: seen?.content };
    this.known.set(graph.key, withOwnEdits(told, past, graph, this.destination.filter));
    return { graph };
  }
}

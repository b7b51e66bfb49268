// Finds out what one destination knows of orders, which is what the rules then compare them with.
import type { Identifier } from 'fhir/r4.js';
import type { Snapshot } from '../../../fhir/model/export-plan.js';
import { spell } from '../../../fhir/model/identifiers.js';
import { resourceOfKey, type OrderGraph } from '../../../fhir/model/order-graph.js';
import { fillerNumbers } from '../../../mapping/to-v2/numbers.js';
import { isOwnFeed, ownFeed, spokeLast } from '../../../mapping/to-v2/own-feed.js';
import type { Destination } from '../../channels/settings.js';
import type { Runtime } from '../../runtime/runtime.js';
import { readRecord, type ExportRecord, type Version } from '../records.js';
import { isAddedByFiller, isOwnToPerform } from '../rules/eligibility.js';
import { isAnotherOrder } from '../rules/identity.js';
import { assumedSnapshot, whyNeverSent, type SeenOrder } from '../rules/order-control.js';
import { effectiveState, hasProgressed, isOpen } from '../rules/order-state.js';
import { withOwnEdits } from '../rules/own-changes.js';
import { isPlacedBy, placerSnapshot, withOwnActs } from '../rules/placer/own-acts.js';
import { snapshotOf } from '../rules/snapshot.js';
import {
  baselineOf,
  baselinesOf,
  editsSince,
  isCurrent,
  isPlainlyNewer,
  isSameVersion,
  type Baseline,
  type Server,
} from './order-history.js';
import { authorOfParts } from './part-authors.js';

export class Comparison {
  /** By key. For an order that was compared, it includes what the destination has said itself. */
  readonly known: Map<string, Snapshot>;
  /** The records whose id the server has given to another order. */
  readonly displaced = new Map<string, ExportRecord>();

  constructor(
    private readonly records: ReadonlyMap<string, ExportRecord>,
    private readonly destination: Destination,
    private readonly server: Server,
    private readonly services: Pick<Runtime, 'queue' | 'settings'>,
  ) {
    this.known = new Map([...records].filter(([, { displaced }]) => !displaced));
  }

  /**
   * Undefined for a version that is outdated. `version` is absent for an order that was posted, and
   * `start` where an order from before the first start is not to count as known.
   */
  async of(whole: OrderGraph, version?: Version, start?: number): Promise<SeenOrder | undefined> {
    const { key } = whole;
    const isPlacer = this.destination.role === 'placer';
    const record = this.records.get(key);
    if (version && record && (await this.#isOutdated(key, version, record))) return undefined;
    const graph = isPlacer
      ? whole
      : await withoutOtherFillersNumbers(whole, this.destination, this.services);

    if (
      record &&
      !record.displaced &&
      isAnotherOrder(graph, record, this.#isRewound(record, version))
    ) {
      this.displaced.set(key, record);
      this.known.delete(key);
    }
    // A destination whose role was changed has records of the other kind.
    if (isPlacer !== (record?.told !== undefined)) this.known.delete(key);
    if (record && this.known.has(key)) {
      return version ? this.#catchUp(graph, version, record, record.seen) : { graph };
    }
    const seen = await this.#withNoRecord(graph, version, record ? undefined : start);
    return { ...seen, takenNumber: record?.placer.value };
  }

  async #withNoRecord(graph: OrderGraph, version?: Version, start?: number): Promise<SeenOrder> {
    const { key, order } = graph;
    const { destination } = this;
    const isPlacer = destination.role === 'placer';
    const isOwn = isPlacer ? isPlacedBy(graph, destination) : isOwnToPerform(graph, destination);
    const isAuthoredBefore = Date.parse(order.authoredOn ?? '') < (start ?? 0);
    // Most orders are for other destinations, and each look at a history is a request.
    const never = isPlacer ? undefined : whyNeverSent(graph, destination);
    const isOfNoConcern = isPlacer
      ? !isAddedByFiller(graph)
      : never && (never.code === 'own-order' || (order.authoredOn && !isAuthoredBefore));
    if (!isOwn && isOfNoConcern) return { graph };

    const baselines =
      version && start !== undefined
        ? await this.#baselines(graph, version, start, isOwn)
        : new Map<string, Baseline>();
    const baseline = baselines?.get(key);
    const told = baseline && (isOwn || !isPlacer) && knownAt(baseline, destination, isOwn);
    if (told && version) return this.#catchUp(graph, version, told, baseline.seen);
    if (isPlacer && isOwn) {
      this.known.set(key, placerSnapshot(graph, spokeLast(graph, destination)));
    }
    return { graph, predates: baselines ? isPlacer && baseline?.predates : isAuthoredBefore };
  }

  async #baselines(
    graph: OrderGraph,
    version: Version,
    start: number,
    orFirst: boolean,
  ): Promise<Map<string, Baseline> | undefined> {
    // Only a Task or a part of this order has changed since exporting began.
    if (version.writtenAt > 0 && version.writtenAt < start) {
      const atStart = { since: start - 1, predates: true };
      return new Map([[graph.key, await baselineOf(graph, version, atStart, this.server.client)]]);
    }
    if (version.id === '1') return new Map();
    return baselinesOf(resourceOfKey(graph.key), { start, orFirst }, this.server);
  }

  async #isOutdated(key: string, version: Version, record: ExportRecord): Promise<boolean> {
    const { seen } = record;
    const isNoOlder = !seen || isPlainlyNewer(version, seen) || isSameVersion(version, seen);
    // A deletion has no version to compare with, and must not be undone by the last one before it.
    return (!isNoOlder || !isOpen(record)) && !(await isCurrent(key, version, this.server));
  }

  #isRewound({ server, seen }: ExportRecord, version?: Version): boolean {
    if (server !== undefined && server !== String(this.server.client.url)) return true;
    if (!version || !seen || isSameVersion(version, seen)) return false;
    return Number(version.id) <= Number(seen.id);
  }

  async #catchUp(
    graph: OrderGraph,
    version: Version,
    told: Snapshot,
    seen: Version | undefined,
  ): Promise<SeenOrder> {
    const { destination, services } = this;
    const edits = await editsSince(graph, version, seen, destination, this.server);
    if (told.told) {
      this.known.set(graph.key, { ...told, told: withOwnActs(told.told, edits) });
      return { graph };
    }
    const authors = await authorOfParts(graph, { told, seen, edits }, destination, services.queue);
    const history = { edits, contentBefore: seen?.content, partsBy: authors.partsBy };
    const known = withOwnEdits(told, history, graph, destination.filter);
    if (authors.wrotePatient) known.patient = snapshotOf(graph, known.state).patient;
    const { fillerFeed = ownFeed(destination) } = graph.feeds ?? {};
    if (hasProgressed(graph) && isOwnFeed(fillerFeed, destination)) known.answered = true;
    this.known.set(graph.key, known);
    return { graph };
  }
}

/** What a destination is taken to have known of an order at its baseline, if anything. */
export function knownAt(
  { graph, seen }: Baseline,
  destination: Destination,
  isOwnNow = false,
): Snapshot | undefined {
  if (destination.role === 'placer') {
    const isPlaced = isPlacedBy(graph, destination);
    return isPlaced || isOwnNow ? placerSnapshot(graph, isPlaced) : undefined;
  }
  const isOwn = isOwnNow || isOwnToPerform(graph, destination);
  if ((!isOwn && whyNeverSent(graph, destination)) || graph.order.doNotPerform) return undefined;
  const snapshot = assumedSnapshot(graph, effectiveState(graph), destination);
  return { ...snapshot, content: seen.content ?? '' };
}

/**
 * The order without the filler numbers that other destinations gave it. Fillers all count from 1,
 * so one's number may be another's for another patient. Nor does it show that this one has the order.
 */
async function withoutOtherFillersNumbers(
  graph: OrderGraph,
  destination: Destination,
  { queue, settings }: Pick<Runtime, 'queue' | 'settings'>,
): Promise<OrderGraph> {
  const { key, order, feeds } = graph;
  const numbers = fillerNumbers(order);
  if (!feeds || numbers.length === 0) return graph;
  const foreign = new Set<Identifier>();
  for (const other of settings().destinations.values()) {
    const feed = ownFeed(other);
    if (other.role === 'placer') continue;
    // The number of a filler that placed the order is what everybody knows the order by.
    if (isOwnFeed(feed, destination) || feed === feeds.origin?.feed) continue;
    const record = await readRecord(queue, other.name, key);
    const own = record?.ownFiller && record.filler ? spell(record.filler) : undefined;
    for (const number of numbers) {
      // Its record may not have caught up with its last message.
      if (own ? spell(number) === own : feed === feeds.lastFeed) foreign.add(number);
    }
  }
  const identifier = order.identifier?.filter((one) => !foreign.has(one));
  return foreign.size === 0 ? graph : { ...graph, order: { ...order, identifier } };
}

// Exports a batch of orders to one destination: load what it knows, decide, and commit.
import type { Gathered } from '../../fhir/graph/gathering.js';
import type { Snapshot } from '../../fhir/model/export-plan.js';
import {
  isOnServer,
  itemOfKey,
  keyOfItem,
  resourceOfKey,
  type OrderGraph,
} from '../../fhir/model/order-graph.js';
import type { Destination } from '../channels/settings.js';
import type { Runtime } from '../runtime/runtime.js';
import { notify } from './attention.js';
import { addLinks, numberLinks } from './links.js';
import { Comparison, knownAt } from './load/comparison.js';
import { awaitsInbound, findGroups } from './load/new-orders.js';
import { baselinesOf, isSameVersion, type Server } from './load/order-history.js';
import type { Batch } from './load/batch.js';
import { Outbox, Raced, type Exported } from './outbox.js';
import { watchParts } from './parts.js';
import { forgetPlacer, Records, type ExportRecord, type Version } from './records.js';
import { displacedItem, noticesOfPlan, unrouted } from './rules/attention.js';
import { planExport, snapshotKeys, type ExportPlan, type OrderChange } from './rules/messages.js';
import { whyNeverSent, type SeenOrder } from './rules/order-control.js';
import { effectiveState, isOpen } from './rules/order-state.js';
import { originalsOf, whyCovered } from './rules/ordered-once.js';
import { mayPlaceAgain, placeAgain, type FailedPlacing } from './rules/resend.js';

type Parts = Pick<Runtime, 'queue' | 'log' | 'fhir' | 'config' | 'settings'>;

/** The reminder to look at an order at the next poll. Its reference follows. */
export const LOOK = 'look ';

const NO_ORDERS: Batch = { graphs: [], unreadable: [], versions: new Map() };
const WAITING = {
  code: 'waiting',
  text: 'a message about it is still queued; the next poll decides',
};
const OUTDATED = { code: 'unchanged', text: 'it has changed since, and polling sends that' };

/**
 * Tells a destination what has changed in these orders since it last heard of them. The resources in
 * `again` are compared even if this version was looked at before, as what they refer to has changed.
 */
export function exportChanges(
  batch: Batch,
  destination: Destination,
  { start, again }: { start: number; again?: ReadonlySet<string> },
  services: Parts,
): Promise<Exported[]> {
  const { versions } = batch;
  const isAgain = (key: string): boolean => again?.has(resourceOfKey(key)) ?? false;
  const isNewer = ({ key }: { key: string }): boolean =>
    (versions.get(key)?.writtenAt || Infinity) >= start;
  const graphs = batch.graphs.filter((graph) => isNewer(graph) || isAgain(graph.key));
  const originals = graphs.flatMap(originalsOf).map(({ key }) => key);
  const keys = [...graphs.flatMap(snapshotKeys), ...originals];
  return withOutbox(services, destination, keys, batch, async (outbox, records) => {
    const isSeen = ({ key }: OrderGraph): boolean => {
      const [version, seen] = [versions.get(key), records.all.get(key)?.seen];
      return !!version?.id && !!seen && isSameVersion(version, seen);
    };
    const fresh = graphs.filter((graph) => isAgain(graph.key) || !isSeen(graph));
    const removed = await removedItems(fresh, versions, records);
    const comparison = new Comparison(records.all, destination, await serverOf(services), services);
    const compared: SeenOrder[] = [];
    for (const graph of fresh) {
      const seen = await comparison.of(graph, versions.get(graph.key), start);
      if (seen) compared.push(seen);
    }
    const ready = await checkNewOrders(compared, comparison.known, outbox, services);
    const removals = compared.flatMap(({ graph }) => removed.get(graph.key) ?? []);
    await setAside(comparison.displaced, outbox, services);
    // Removed items go first: once the remaining items are stored, the version counts as exported.
    await commit(
      planExport([...removals, ...ready], destination, comparison.known),
      outbox,
      services,
    );
    await failUnreadable(batch.unreadable.filter(isNewer), outbox);
  });
}

/** For orders that somebody asks for. One that a filler does not know is stated as it is. */
export function exportOnRequest(
  batch: Batch,
  destination: Destination,
  { filtered }: { filtered: boolean },
  services: Parts,
): Promise<Exported[]> {
  const keys = batch.graphs.flatMap(snapshotKeys);
  const request = filtered ? 'filtered' : 'unfiltered';
  return withOutbox(services, destination, keys, { ...batch, request }, async (outbox, records) => {
    const comparison = new Comparison(records.all, destination, await serverOf(services), services);
    const changes: OrderChange[] = [];
    for (const graph of batch.graphs) {
      const change = await comparison.of(graph, batch.versions.get(graph.key));
      if (change) changes.push({ ...change, request });
      else outbox.report(graph.key, { withheld: OUTDATED });
    }
    await setAside(comparison.displaced, outbox, services);
    await commit(planExport(changes, destination, comparison.known), outbox, services);
    await failUnreadable(batch.unreadable, outbox);
    const sent = outbox.exported.filter(({ control }) => control === 'NW');
    await services.queue.attention.close(sent.map(({ order }) => unrouted(order)));
  });
}

/**
 * Cancels what a destination has of an order resource that history shows as deleted. With `start`,
 * that includes an order from before then.
 */
export async function exportDeletion(
  reference: string,
  destination: Destination,
  start: number | undefined,
  services: Parts,
): Promise<void> {
  await withOutbox(services, destination, [reference], NO_ORDERS, async (outbox, records) => {
    await loadItemsAfter(reference, 1, records);
    const url = String(services.fhir.client.url);
    const foreign = [...records.all].filter(
      ([, one]) => isOpen(one) && (one.server ?? url) !== url,
    );
    await setAside(new Map(foreign), outbox, services);
    const known = new Map<string, Snapshot>(records.all);
    if (known.size === 0 && start !== undefined) {
      const baselines = await baselinesOf(reference, { start }, await serverOf(services));
      for (const [key, baseline] of baselines ?? []) {
        const snapshot = knownAt(baseline, destination);
        if (snapshot) known.set(key, snapshot);
      }
    }
    const open = [...known].filter(([, snapshot]) => isOpen(snapshot));
    // A deleted resource can be written again.
    if (open.length === 0 || (await services.fhir.client.read(reference))) return;
    const changes = open.map(([deleted]) => ({ deleted }));
    await commit(planExport(changes, destination, known), outbox, services);
  });
}

/** Stores a plan. What is safe to repeat comes first, so that a crash loses none of it. */
export async function commit(proposed: ExportPlan, outbox: Outbox, services: Parts): Promise<void> {
  const { queue } = services;
  const { destination, records, batch, sentLog } = outbox;
  const sent = proposed.messages.flatMap(({ orders }) => orders);
  const failed = new Map<string, FailedPlacing[]>();
  for (const { key } of sent.filter(mayPlaceAgain)) {
    failed.set(key, await sentLog.failedPlacings(key, records.all.get(key)?.lastSent));
  }
  const plan = placeAgain(proposed, failed);

  const stored = [...sent, ...plan.withheld].flatMap(({ key, snapshot }) =>
    snapshot ? [{ key, snapshot }] : [],
  );
  const open = new Set(
    stored.filter(({ snapshot }) => isOpen(snapshot) && !snapshot.told).map(({ key }) => key),
  );
  await watchParts(
    batch.graphs.filter(({ key }) => open.has(key) && isOnServer(resourceOfKey(key))),
    services,
  );
  await addLinks(
    queue.state,
    stored.flatMap(({ key, snapshot }) => numberLinks(key, snapshot)),
  );
  await notify(queue, noticesOfPlan(plan, destination, records.all));
  await outbox.store(plan);
}

/** Of the orders that a filler may get as new, marks those that it must not, and holds some back. */
async function checkNewOrders(
  compared: SeenOrder[],
  known: ReadonlyMap<string, Snapshot>,
  outbox: Outbox,
  services: Parts,
): Promise<SeenOrder[]> {
  const { destination, batch } = outbox;
  const isNew = ({ graph }: SeenOrder): boolean =>
    destination.role !== 'placer' && !known.has(graph.key) && !whyNeverSent(graph, destination);
  const graphs = compared.filter(isNew).map(({ graph }) => graph);
  const server = await serverOf(services);
  const keys = [...graphs, ...graphs.flatMap(originalsOf)].map(({ key }) => key).filter(isOnServer);
  const relatives = {
    groups: await findGroups(keys, batch.graphs, server),
    held: new Set(known.keys()),
  };

  const ready: SeenOrder[] = [];
  for (const seen of compared) {
    const { graph } = seen;
    const version = batch.versions.get(graph.key);
    const covered = isNew(seen) ? whyCovered(graph, destination.filter, relatives) : undefined;
    const isPlacing = isNew(seen) && !covered && version && effectiveState(graph) === 'active';
    if (isPlacing && (await awaitsInbound(graph, version, services.queue, server))) {
      await services.queue.reminders.set([LOOK + resourceOfKey(graph.key)], Date.now());
      outbox.report(graph.key, { withheld: WAITING });
    } else ready.push({ ...seen, covered });
  }
  return ready;
}

/** Ends the records whose id now names another order, so that nothing goes out under their number. */
async function setAside(
  displaced: ReadonlyMap<string, ExportRecord>,
  { destination, records }: Outbox,
  { queue }: Parts,
): Promise<void> {
  for (const [key, record] of displaced) {
    if (isOpen(record)) await queue.attention.raise([displacedItem(key, destination.name, record)]);
    await forgetPlacer(queue.state, record.placer.value);
    const ended = records.replace(key, {
      ...record,
      state: 'stopped',
      displaced: true,
      seen: undefined,
    });
    if (!(await queue.state.change([ended]))) throw new Raced();
  }
}

/** By the key of a DiagnosticOrder's last item, the further items that it has lost. */
async function removedItems(
  graphs: readonly OrderGraph[],
  present: ReadonlyMap<string, Version>,
  records: Records,
): Promise<Map<string, OrderChange[]>> {
  const removed = new Map<string, OrderChange[]>();
  for (const { key } of graphs.filter((graph) => graph.key.startsWith('DiagnosticOrder/'))) {
    const [reference, item] = [resourceOfKey(key), itemOfKey(key)];
    if (present.has(keyOfItem(reference, item + 1))) continue;
    const keys = await loadItemsAfter(reference, item, records);
    removed.set(
      key,
      keys.map((deleted) => ({ deleted })),
    );
  }
  return removed;
}

/** Loads the records of a DiagnosticOrder's items after the nth, and returns their keys. */
async function loadItemsAfter(
  reference: string,
  item: number,
  records: Records,
): Promise<string[]> {
  const key = keyOfItem(reference, item + 1);
  if (!(await records.load([key])).all.has(key)) return [];
  return [key, ...(await loadItemsAfter(reference, item + 1, records))];
}

async function serverOf({ fhir }: Parts): Promise<Server> {
  return { client: fhir.client, release: await fhir.release() };
}

async function failUnreadable(orders: Gathered['unreadable'], outbox: Outbox): Promise<void> {
  for (const { key, text } of orders) {
    await outbox.fail(key, { code: 'unreadable', text: `${key} is not exported: ${text}` });
  }
}

/** Runs `work` on the records of these orders, and again if another process changes one. */
export async function withOutbox(
  services: Parts,
  destination: Destination,
  keys: readonly string[],
  batch: Batch,
  work: (outbox: Outbox, records: Records) => Promise<void>,
): Promise<Exported[]> {
  const exported: Exported[] = [];
  const server = String(services.fhir.client.url);
  for (;;) {
    const records = await new Records(services.queue, destination.name, server).load(keys);
    const outbox = new Outbox(services, destination, records, batch);
    try {
      await work(outbox, records);
      return [...exported, ...outbox.exported];
    } catch (error) {
      if (!(error instanceof Raced)) throw error;
      exported.push(...outbox.exported.filter(({ control }) => control));
    }
  }
}

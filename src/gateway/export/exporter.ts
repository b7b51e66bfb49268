import { gatherFromServer } from '../../fhir/graph/from-server.js';
import type { Gathered } from '../../fhir/graph/gathering.js';
import {
  itemOfKey,
  keyOfItem,
  resourceOfKey,
  type OrderGraph,
} from '../../fhir/model/order-graph.js';
import { referenceTo } from '../../fhir/model/references.js';
import type { NativeResource } from '../../fhir/releases/release.js';
import { writtenAt } from '../../fhir/watch/changes.js';
import { isOpen } from './rules/order-control.js';
import { planExport, snapshotKeys, type ExportPlan, type OrderChange } from './rules/messages.js';
import type { Snapshot } from '../../fhir/model/export-plan.js';
import { mayPlaceAgain, placeAgain, type FailedPlacing } from './rules/resend.js';
import type { Services } from '../services.js';
import { Comparison } from './load/comparison.js';
import type { Destination } from '../channels/settings.js';
import { Outbox, Raced, type Batch, type Exported } from './outbox.js';
import { baselinesOf, isSameVersion, versionOf, type Server } from './load/order-history.js';
import { Records, type Version } from './records.js';

type Parts = Pick<Services, 'queue' | 'log' | 'fhir' | 'settings'>;

const NO_ORDERS: Batch = { graphs: [], unreadable: [], versions: new Map() };

export async function readBatch(natives: NativeResource[], { fhir }: Parts): Promise<Batch> {
  const gathered = await gatherFromServer(natives, fhir.client, await fhir.release());
  const byReference = new Map(natives.map((native) => [referenceTo(native), native]));
  const versions = new Map<string, Version>();
  for (const [key, native] of byReference) {
    versions.set(key, { id: native.meta?.versionId, writtenAt: writtenAt(native), messages: 0 });
  }
  for (const graph of gathered.graphs) {
    const native = byReference.get(resourceOfKey(graph.key));
    if (native) versions.set(graph.key, versionOf(native, graph));
  }
  return { ...gathered, versions };
}

/**
 * Tells a destination what has changed in these orders since it last heard of them. With `again`,
 * also a version that was looked at before is compared, as what it refers to may have changed.
 */
export function exportChanges(
  batch: Batch,
  destination: Destination,
  { start, again = false }: { start: number; again?: boolean },
  services: Parts,
): Promise<Exported[]> {
  const { versions } = batch;
  const isDue = ({ key }: { key: string }): boolean =>
    (versions.get(key)?.writtenAt || Infinity) >= start;
  const graphs = batch.graphs.filter(isDue);
  const keys = graphs.flatMap(snapshotKeys);
  return withOutbox(services, destination, keys, batch, async (outbox, records) => {
    const isSeen = ({ key }: OrderGraph): boolean => {
      const [version, seen] = [versions.get(key), records.all.get(key)?.seen];
      return !!version?.id && !!seen && isSameVersion(version, seen);
    };
    const fresh = graphs.filter((graph) => again || !isSeen(graph));
    const removed = await removedItems(fresh, versions, records);
    const comparison = new Comparison(records.all, destination, await serverOf(services), services);
    const changes: OrderChange[] = [];
    for (const graph of fresh) {
      const change = await comparison.of(graph, versions.get(graph.key), start);
      if (change) changes.push(change, ...(removed.get(graph.key) ?? []));
    }
    await commit(planExport(removalsFirst(changes), destination, comparison.known), outbox);
    await failUnreadable(batch.unreadable.filter(isDue), outbox);
  });
}

/** For orders that somebody asks for. One that the destination does not know is stated as it is. */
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
    await commit(planExport(changes, destination, comparison.known), outbox);
    await failUnreadable(batch.unreadable, outbox);
  });
}

const OUTDATED = { code: 'unchanged', text: 'it has changed since, and polling sends that' };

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
    const known = new Map<string, Snapshot>(records.all);
    if (known.size === 0 && start !== undefined) {
      const baselines = await baselinesOf(reference, start, destination, await serverOf(services));
      for (const [key, { snapshot }] of baselines ?? []) known.set(key, snapshot);
    }
    const open = [...known].filter(([, snapshot]) => isOpen(snapshot));
    // A deleted resource can be written again.
    if (open.length === 0 || (await services.fhir.client.read(reference))) return;
    const changes = open.map(([deleted]) => ({ deleted }));
    await commit(planExport(changes, destination, known), outbox);
  });
}

/** Stores a plan, once it is known which of its orders the destination refused to take. */
export async function commit(plan: ExportPlan, outbox: Outbox): Promise<void> {
  const failed = new Map<string, FailedPlacing[]>();
  for (const { key } of plan.messages.flatMap(({ orders }) => orders.filter(mayPlaceAgain))) {
    failed.set(key, await outbox.sentLog.failedPlacings(key));
  }
  await outbox.store(placeAgain(plan, failed));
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

/** Removed items go first: once the remaining items are stored, the version counts as exported. */
function removalsFirst(changes: OrderChange[]): OrderChange[] {
  return changes.toSorted((a, b) => Number('deleted' in b) - Number('deleted' in a));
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
  for (;;) {
    const records = await new Records(services.queue.state, destination.name).load(keys);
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

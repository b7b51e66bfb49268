import { gatherFromServer } from '../../fhir/graph/from-server.js';
import type { Gathered } from '../../fhir/graph/gathering.js';
import type { OrderGraph } from '../../fhir/model/order-graph.js';
import { referenceTo } from '../../fhir/orders/known-orders.js';
import type { NativeResource } from '../../fhir/releases/release.js';
import { writtenAt } from '../../fhir/watch/changes.js';
import { isOpen } from '../../mapping/to-v2/control.js';
import { passesFilter } from '../../mapping/to-v2/filter.js';
import { planExport, planOnRequest, snapshotKeys } from '../../mapping/to-v2/plan.js';
import type { OrderChange } from '../../mapping/to-v2/plan.js';
import type { Services } from '../services.js';
import { Outbox, Raced, type Batch, type Destination, type Exported } from './outbox.js';
import { isEcho, predates, resourceOfKey, versionOf, type Server } from './past.js';
import { Records, type Version } from './records.js';

type Parts = Pick<Services, 'queue' | 'log' | 'fhir'>;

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

/** Tells a destination what has changed in these orders since it last heard of them. */
export function exportChanges(
  batch: Batch,
  destination: Destination,
  start: number,
  services: Parts,
): Promise<Exported[]> {
  const { versions } = batch;
  const isDue = ({ key }: { key: string }): boolean =>
    (versions.get(key)?.writtenAt || Infinity) >= start;
  const graphs = batch.graphs.filter(isDue);
  const keys = graphs.flatMap(snapshotKeys);
  return withOutbox(services, destination, keys, batch, async (outbox, records) => {
    const server = { client: services.fhir.client, release: await services.fhir.release() };
    const changes: OrderChange[] = [];
    for (const graph of graphs) {
      const version = versions.get(graph.key) as Version;
      const change = await describeChange(graph, version, { destination, start, records, server });
      if (change) changes.push(change);
    }
    await outbox.store(planExport(changes, destination, records.all));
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
  return withOutbox(services, destination, keys, batch, async (outbox, records) => {
    const isWanted = (graph: OrderGraph): boolean =>
      !records.all.has(graph.key) && (!filtered || passesFilter(graph, destination.filter));
    const others = batch.graphs.filter((graph) => !isWanted(graph)).map((graph) => ({ graph }));
    const changed = planExport(others, destination, records.all);
    await outbox.store(planOnRequest(batch.graphs.filter(isWanted), destination));
    await outbox.store(changed);
    await failUnreadable(batch.unreadable, outbox);
  });
}

/** Cancels what a destination has of an order resource that history shows as deleted. */
export async function exportDeletion(
  reference: string,
  destination: Destination,
  services: Parts,
): Promise<void> {
  await withOutbox(services, destination, [reference], NO_ORDERS, async (outbox, records) => {
    for (let item = 2; records.all.size === item - 1; item++) {
      await records.load([`${reference}#${item}`]);
    }
    const open = [...records.all].filter(([, record]) => isOpen(record));
    // A deleted resource can be written again.
    if (open.length === 0 || (await services.fhir.client.read(reference))) return;
    const changes = open.map(([deleted]) => ({ deleted }));
    await outbox.store(planExport(changes, destination, records.all));
  });
}

async function describeChange(
  graph: OrderGraph,
  version: Version,
  known: { destination: Destination; start: number; records: Records; server: Server },
): Promise<OrderChange | undefined> {
  const { destination, start, records, server } = known;
  const record = records.all.get(graph.key);
  if (!record)
    return { graph, predates: await predates(graph, version, start, destination, server) };
  const { seen } = record;
  // A search index that lags can give a version older than one that was exported.
  const isSeen = version.id !== undefined && version.id === seen?.id;
  if (isSeen || version.writtenAt < (seen?.writtenAt ?? 0)) return undefined;
  return { graph, echo: await isEcho(graph, version, seen, destination, server) };
}

async function failUnreadable(orders: Gathered['unreadable'], outbox: Outbox): Promise<void> {
  for (const { key, text } of orders) {
    await outbox.fail(key, { code: 'unreadable', text: `${key} is not exported: ${text}` });
  }
}

async function withOutbox(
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

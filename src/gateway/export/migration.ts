// Brings the export records of format 1 up to date, once, and sends nothing by doing so.
import { resourceOfKey, type OrderGraph } from '../../fhir/model/order-graph.js';
import type { Services } from '../services.js';
import { readOrders } from './load/batch.js';
import { LOOK } from './exporter.js';
import { addLinks, numberLinks } from './links.js';
import { SAME_WRITE } from './load/order-history.js';
import { watchParts } from './parts.js';
import { allRecords, amendRecord, type ExportRecord } from './records.js';
import { contentDigest, isSameContent, partsOf, updatedAt } from './rules/content.js';
import { isOpen } from './rules/order-state.js';
import { FORMAT_VERSION } from './rules/snapshot.js';

const DONE = 'export-records-format';
const BATCH = 100;

interface Found {
  destination: string;
  key: string;
  record: ExportRecord;
}

/** `settled` is the checkpoint: what changed after it happened while the gateway was upgraded. */
export async function migrateRecords(settled: number, services: Services): Promise<void> {
  const { state } = services.queue;
  if ((await state.get(DONE)) === String(FORMAT_VERSION)) return;
  const batch: Found[] = [];
  for await (const found of allRecords(state)) {
    if (batch.push(found) === BATCH) await migrate(batch.splice(0), settled, services);
  }
  await migrate(batch, settled, services);
  await state.set(DONE, String(FORMAT_VERSION));
}

async function migrate(batch: Found[], settled: number, services: Services): Promise<void> {
  const { queue } = services;
  const open = batch.filter(({ record }) => isOpen(record)).map(({ key }) => key);
  const graphs = open.length > 0 ? (await readOrders(open, services)).graphs : [];
  await watchParts(graphs, services);
  await addLinks(
    queue.state,
    batch.flatMap(({ key, record }) => numberLinks(key, record)),
  );
  for (const { destination, key, record } of batch) {
    const graph = graphs.find((one) => one.key === key);
    const since = Math.max(settled, (record.seen?.writtenAt ?? 0) + SAME_WRITE);
    const changed = graph
      ? partsOf(graph).filter(({ resource }) => updatedAt(resource) > since)
      : [];
    if (changed.length > 0) await queue.reminders.set([LOOK + resourceOfKey(key)], Date.now());
    const isUnknown = changed.some(
      ({ resource }) => !FIRST_RECIPE_TYPES.includes(resource.resourceType),
    );
    // Reading a record upgrades it, so even one that needs no more is stored again.
    await amendRecord(queue, destination, key, (one) =>
      graph ? widened(one, graph, isUnknown) : one,
    );
  }
}

/** A change to one of these shows in what a record of format 1 holds. */
const FIRST_RECIPE_TYPES = [
  'Patient',
  'Specimen',
  'Observation',
  'Condition',
  'AllergyIntolerance',
  'DocumentReference',
];

/** The record with today's digest, which also covers insurance, if the order is as it was sent. */
function widened(record: ExportRecord, graph: OrderGraph, isUnknown: boolean): ExportRecord {
  const now = contentDigest(graph);
  if (record.content.includes('.') || !isSameContent(record.content, now)) return record;
  return { ...record, content: isUnknown ? '' : now };
}

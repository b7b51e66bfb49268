// Notices a change beside an order: of its Task, specimens, answers, diagnoses, insurance or patient.
// One search for each type finds what changed, and links lead from there to the orders.
import { ordersNamedBy } from '../../fhir/graph/gathering.js';
import { resourceOfKey, type OrderGraph } from '../../fhir/model/order-graph.js';
import { localReference, referenceTo } from '../../fhir/model/references.js';
import {
  changedSince,
  serverTime,
  unlessUnsupported,
  versionName,
  writtenAt,
} from '../../fhir/watch/changes.js';
import type { Runtime } from '../runtime/runtime.js';
import { addLinks, linkedOrders, partLink, type Link } from './links.js';
import { Records } from './records.js';
import { partsOf } from './rules/content.js';
import { isOpen } from './rules/order-state.js';

/** By type, the time from which it is searched. A type that no exported order uses is not. */
const WATCHED = 'export-watched';
/** These name their order, which therefore needs no link, nor a record. */
const POINTING_TYPES = ['Task', 'Specimen'];
/** A page of whole documents could be over the limit of a response. */
const ELEMENTS: Readonly<Record<string, string>> = { DocumentReference: 'subject' };

type Parts = Pick<Runtime, 'queue' | 'fhir' | 'config' | 'settings'>;

export interface PartChanges {
  /** The references of the orders to look at again. */
  orders: Set<string>;
  /** The name and time of each version that was new. */
  versions: Map<string, number>;
  newest: number;
  /** The types that the server does not let the gateway search. */
  refused: string[];
}

/** From now on, a change to a part of one of these orders makes the poller look at that order. */
export async function watchParts(graphs: readonly OrderGraph[], services: Parts): Promise<void> {
  const parts = graphs.flatMap((graph) =>
    partsOf(graph).map(({ key }) => [key, graph.key] as const),
  );
  if (parts.length === 0) return;
  await watchTypes(
    parts.map(([part]) => part.split('/')[0] ?? ''),
    services,
  );
  await addLinks(
    services.queue.state,
    parts.map(([part, key]): Link => [partLink(part), key]),
  );
}

export async function watchTasksAndSpecimens(services: Parts): Promise<void> {
  const release = await services.fhir.release();
  await watchTypes(
    POINTING_TYPES.filter((type) => release.holds(type)),
    services,
  );
}

/** Searches each watched type from `time` at the latest. */
export async function rewindParts(time: number, { queue }: Parts): Promise<void> {
  for (;;) {
    const expected = await queue.state.get(WATCHED);
    const rewound = Object.entries(parse(expected)).map(([type, since]) => [
      type,
      Math.min(since, time),
    ]);
    const value = JSON.stringify(Object.fromEntries(rewound));
    if (await queue.state.change([{ name: WATCHED, expected, value }])) return;
  }
}

/** What changed at or after `from`, but for the versions that `isHandled` knows. */
export async function changedParts(
  from: number,
  isHandled: (version: string) => boolean,
  services: Parts,
): Promise<PartChanges> {
  const { queue, fhir } = services;
  const { orderTypes } = await fhir.release();
  const changes: PartChanges = { orders: new Set(), versions: new Map(), newest: 0, refused: [] };
  const read = async (type: string, since: number): Promise<true> => {
    for await (const natives of changedSince(fhir.client, type, since, ELEMENTS[type])) {
      const links: string[] = [];
      for (const native of natives) {
        const version = versionName(native);
        changes.newest = Math.max(changes.newest, writtenAt(native));
        if (isHandled(version)) continue;
        changes.versions.set(version, writtenAt(native));
        links.push(partLink(referenceTo(native)));
        for (const named of ordersNamedBy(native)) {
          const order = localReference(named, fhir.client.url);
          if (order && orderTypes.includes(order.split('/')[0] ?? '')) changes.orders.add(order);
        }
      }
      const linked = await linkedOrders(queue.state, links);
      for (const key of await openOnes(linked, services)) changes.orders.add(resourceOfKey(key));
    }
    return true;
  };
  const watched = parse(await queue.state.get(WATCHED));
  for (const [type, since] of Object.entries(watched)) {
    const isRead = await unlessUnsupported(() => read(type, Math.max(from, since)));
    if (!isRead) changes.refused.push(type);
  }
  return changes;
}

async function openOnes(keys: string[], { queue, settings }: Parts): Promise<string[]> {
  const open: string[] = [];
  for (const { name, role } of settings().destinations.values()) {
    if (role === 'placer') continue;
    const records = await new Records(queue, name).load(keys);
    for (const [key, record] of records.all) if (isOpen(record)) open.push(key);
  }
  return open;
}

async function watchTypes(types: string[], { queue, fhir, config }: Parts): Promise<void> {
  for (;;) {
    const expected = await queue.state.get(WATCHED);
    const watched = parse(expected);
    const added = types.filter((type) => !Object.hasOwn(watched, type));
    if (added.length === 0) return;
    // Not from the checkpoint: with `export.since`, that would read years of Observations.
    const [orderType = ''] = (await fhir.release()).orderTypes;
    const now = (await serverTime(fhir.client, orderType)) ?? Date.now();
    for (const type of added) watched[type] = now - config.export.overlap;
    const value = JSON.stringify(watched);
    if (await queue.state.change([{ name: WATCHED, expected, value }])) return;
  }
}

function parse(text = '{}'): Record<string, number> {
  return JSON.parse(text) as Record<string, number>;
}

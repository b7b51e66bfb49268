// What must be known before an order is first sent: its children, and messages still on their way in.
import type { Reference } from 'fhir/r4.js';
import type { OrderGraph } from '../../../fhir/model/order-graph.js';
import { numbersOf } from '../../../fhir/model/order-numbers.js';
import { localReference } from '../../../fhir/model/references.js';
import type { NativeResource } from '../../../fhir/releases/release.js';
import { literal } from '../../../fhir/rest/query.js';
import { unlessUnsupported } from '../../../fhir/watch/changes.js';
import type { Store, Version } from '../records.js';
import { isCurrent, type Server } from './order-history.js';

const VALUES_PER_SEARCH = 25;

/** Of these orders, those that others of intent `order` are based on. `batch` was read with them. */
export async function findGroups(
  keys: readonly string[],
  batch: readonly OrderGraph[],
  { client, release }: Server,
): Promise<Set<string>> {
  const queries: string[] = [];
  // DSTU2 has no such search, and a server that ignored it would answer with every order.
  for (let at = 0; at < keys.length && release.name !== 'dstu2'; at += VALUES_PER_SEARCH) {
    const values = keys
      .slice(at, at + VALUES_PER_SEARCH)
      .map(literal)
      .join(',');
    queries.push(...release.orderTypes.map((type) => `${type}?based-on=${values}`));
  }
  const found = queries.length > 0 ? await unlessUnsupported(() => client.getAll(queries)) : [];
  const children = [
    ...(found ?? []).flat(),
    ...batch.map(({ order }) => order),
  ] as NativeResource[];
  const parents = children
    .filter(({ intent, status }) => intent === 'order' && status !== 'entered-in-error')
    .flatMap(({ basedOn }) => (Array.isArray(basedOn) ? (basedOn as (Reference | null)[]) : []))
    .map(
      (link) => typeof link?.reference === 'string' && localReference(link.reference, client.url),
    );
  return new Set(keys.filter((key) => parents.includes(key)));
}

/**
 * Whether an inbound message may yet show that the order must not be sent. A result that came before
 * its order is applied just after it, and the lab that sent it must not get the order as new.
 */
export async function awaitsInbound(
  { key, order, feeds }: OrderGraph,
  version: Version,
  { messages }: Store,
  server: Server,
): Promise<boolean> {
  const numbers = numbersOf(order.identifier);
  for (const { value: number } of numbers) {
    if (!number) continue;
    const { items } = await messages.search({ number, direction: 'in', limit: 10 });
    // The one message is the order's own, which may still be finishing.
    if (items.length <= Math.min(feeds?.messages ?? 0, 1)) continue;
    if (items.some(({ state }) => state === 'queued')) return true;
    if (!(await isCurrent(key, version, server))) return true;
  }
  return false;
}

import type { Identifier } from 'fhir/r4.js';
import { numbersOf } from '../../model/order-numbers.js';
import type { Attempt } from '../../resources/attempt.js';
import type { Write } from '../../resources/entries.js';
import type { CachedId, IdCache } from '../../resources/id-cache.js';
import type { Written } from '../../resources/transaction.js';
import type { KnownOrder } from '../state/known-orders.js';
import { addUnrecorded, unrecordedOf, type Unrecorded } from '../state/unrecorded.js';
import { locationOf, type Plan } from '../write/plan.js';

// What Redis keeps about orders: their ids, and the messages that changed nothing.

const UNRECORDED_TTL = 90 * 24 * 60 * 60 * 1000;

/** The id cache's name for the orders with this number, whatever type the release gives them. */
export function cacheNameOf(number: Identifier, ids: IdCache): string {
  return ids.nameOf('order', number);
}

function unrecordedName({ key, reference }: KnownOrder, ids: IdCache): string {
  return ids.nameFor(`unrecorded ${key}${reference}`);
}

/** Adds to each order's ledger the messages that reached it and changed nothing. */
export async function loadUnrecorded(orders: readonly KnownOrder[], ids: IdCache): Promise<void> {
  const found = await ids.get<Unrecorded>(orders.map((order) => unrecordedName(order, ids)));
  for (const order of orders) {
    const unrecorded = found.get(unrecordedName(order, ids));
    if (unrecorded) addUnrecorded(order, unrecorded);
  }
}

/** After a commit: remembers where each order is, and the message on those that it did not change. */
export async function cacheOrders(
  { orders }: Plan,
  results: ReadonlyMap<Write, Written>,
  { ids, cached }: Attempt,
): Promise<void> {
  const changed = new Map<string, CachedId[]>();
  const unrecorded = new Map<string, Unrecorded>();
  for (const planned of orders) {
    const { revision, unit } = planned;
    const { order, resource, ledger } = revision;
    if (unit.length === 0) unrecorded.set(unrecordedName(order, ids), unrecordedOf(order, ledger));

    const { written, task } = locationOf(planned, results);
    const reference = written?.reference ?? order.reference;
    for (const number of numbersOf(resource.identifier)) {
      const name = cacheNameOf(number, ids);
      const known = changed.get(name) ?? cached.get(name) ?? [];
      if (known.some((id) => id.reference === reference && id.task === task)) continue;
      const siblings = known.filter((id) => id.reference !== reference);
      changed.set(name, [...siblings, { reference, key: order.key, task }]);
    }
  }
  await Promise.all([ids.set(changed), ids.set(unrecorded, UNRECORDED_TTL)]);
}

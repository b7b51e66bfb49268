import type { OrderMessage } from '../../model/order-message.js';
import type { Attempt } from '../../resources/attempt.js';
import { keyIdentifier } from '../../resources/keys.js';
import { mayReachChildren } from '../merge/family.js';
import type { KnownOrder } from '../state/known-orders.js';
import { isUnlisted } from '../state/ledger.js';
import type { OrderFinder } from './finder.js';

/** Adds the parents and the children of the candidates, and theirs in turn. */
export async function loadFamilies(
  message: OrderMessage,
  finder: OrderFinder,
  { target, reader }: Attempt,
): Promise<void> {
  const { orders } = finder;
  // DSTU2 has no `basedOn` to search by.
  const needsAllChildren =
    target.release.name !== 'dstu2' && message.orders.some(({ event }) => mayReachChildren(event));
  const seen = new Set<KnownOrder>();
  for (
    let next = orders.all();
    next.length > 0;
    next = orders.all().filter((one) => !seen.has(one))
  ) {
    const parents = next.flatMap(({ parent }) => parent ?? []);
    const children = next.flatMap(({ ledger }) => ledger.children ?? []).map(keyIdentifier);
    const unlisted = next.filter(({ ledger }) => needsAllChildren && isUnlisted(ledger));
    for (const order of next) seen.add(order);

    for (const parent of parents) reader.wantRead(parent);
    finder.want(children.filter((key) => orders.withValueOf([key]).length === 0));
    for (const { native, reference } of unlisted) {
      if (native) reader.wantReferring(native.resourceType, 'based-on', reference);
    }
    await reader.load();
    finder.keep([
      ...parents.flatMap((one) => reader.loaded.read(one) ?? []),
      ...finder.found(children),
    ]);
    if (unlisted.length > 0) finder.keep(finder.everyLoaded(), (order) => !!orders.parentOf(order));
  }
}

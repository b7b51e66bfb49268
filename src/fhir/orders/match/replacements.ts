import type { OrderEvent } from '../../model/order-message.js';
import type { KnownOrder } from '../state/known-orders.js';
import { stops } from '../state/lifecycle.js';

/**
 * An order and its replacement may share a number. The filler's answer to the replacing is about
 * the one that was replaced, and most other messages are about the one that is in force.
 */
export function generationOf(event: OrderEvent, orders: readonly KnownOrder[]): KnownOrder[] {
  const isRevoked = ({ resource }: KnownOrder): boolean => resource.status === 'revoked';
  const follows = (later: KnownOrder, earlier: KnownOrder): boolean =>
    earlier.ledger.replacedBy?.includes(later.key) ?? false;

  if (event.code === 'RQ' || event.undoes === 'replace') {
    const replaced = orders.filter((order) => order.ledger.replacedBy);
    return replaced.filter((order) => !replaced.some((other) => follows(other, order)));
  }
  // A filler that reports a stop may mean either.
  if (stops(event) && !event.requested && event.action !== 'replace') return [...orders];

  const isPast = (order: KnownOrder): boolean =>
    orders.some((other) => follows(other, order) || (follows(order, other) && !isRevoked(other)));
  return orders.filter((order) => !isRevoked(order) || !isPast(order));
}

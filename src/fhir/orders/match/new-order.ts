import type { OrderDraft } from '../../model/order-message.js';
import { numbersOf } from '../../model/order-numbers.js';
import type { ApplyContext } from '../context.js';
import { ambiguous } from '../errors.js';
import type { KnownOrder } from '../state/known-orders.js';
import { carrying } from './by-number.js';
import { isOpen, isOwnPatient, refuseOthers } from './same-patient.js';
import { fits } from './siblings.js';

/** The order that a new order repeats, or undefined if it is the first of its kind or a sibling. */
export function matchNewOrder(
  draft: OrderDraft,
  orders: readonly KnownOrder[],
  context: ApplyContext,
): KnownOrder | undefined {
  const candidates = carrying(orders, numbersOf(draft.resource.identifier));
  const others = candidates.filter((order) => !isOwnPatient(order, context));
  refuseOthers(draft, others.filter(isOpen), context);

  const same = candidates.filter((order) => !others.includes(order) && fits(draft, order));
  if (same.length > 1) throw ambiguous(draft, same, 'it could repeat any of them');
  return same[0];
}

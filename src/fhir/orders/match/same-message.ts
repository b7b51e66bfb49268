import { isNamed } from '../../model/concepts.js';
import type { OrderDraft } from '../../model/order-message.js';
import { carries, contradicts, numbersOf } from '../../model/order-numbers.js';
import { ambiguous } from '../errors.js';
import type { KnownOrder } from '../state/known-orders.js';
import { hasValueOf } from './by-number.js';
import { differ, fits } from './siblings.js';

// Each order of a message is matched by itself, but two that differ cannot both be one order.

/** The drafts that have one of the order's numbers. */
export function claimantsOf(order: KnownOrder, drafts: readonly OrderDraft[]): OrderDraft[] {
  return drafts.filter(({ resource }) =>
    numbersOf(resource.identifier).some((number) => hasValueOf(order, number)),
  );
}

/** Whether an earlier update in the message has just created the order, as another test. */
export function isStandInForAnother(draft: OrderDraft, order: KnownOrder): boolean {
  const isJustMade = !order.native && order.ledger.origin?.standIn !== undefined;
  return isJustMade && isNamed(draft.resource.code) && !fits(draft, order);
}

/**
 * True if this XO adds a test. P1 is a CBC, and the message has XO P1 CBC and XO P1 glucose: the
 * first accounts for the stored order, so the glucose is an add-on. `tookIt` tells which drafts
 * have been matched to the order already.
 */
export function isAddOn(
  draft: OrderDraft,
  order: KnownOrder,
  drafts: readonly OrderDraft[],
  tookIt: (other: OrderDraft) => boolean,
): boolean {
  const isChange = ({ event }: OrderDraft): boolean => event.action === 'change';
  if (!isChange(draft) || !isNamed(draft.resource.code) || fits(draft, order)) return false;
  const others = claimantsOf(order, drafts).filter(
    (other) =>
      isNamed(other.resource.code) &&
      differ(draft, other) &&
      !contradicts(order.resource.identifier, numbersOf(other.resource.identifier)),
  );
  if (others.some((other) => fits(other, order))) return true;
  if (!others.some((other) => isChange(other) && tookIt(other))) return false;
  throw ambiguous(draft, [order], 'another order of the message changes it to something else');
}

/** Throws if the message gives the tests of one number a number each, and does not say which. */
export function checkNumbering(
  draft: OrderDraft,
  orders: KnownOrder[],
  drafts: readonly OrderDraft[],
): void {
  const numbers = numbersOf(draft.resource.identifier);
  const isContradicted = drafts.some(
    ({ resource: { code, identifier }, event }) =>
      event.action !== 'place' &&
      !isNamed(code) &&
      numbers.some((number) => carries(identifier, number)) &&
      contradicts(identifier, numbers),
  );
  const isNews = numbers.some((number) => !orders.every((order) => hasValueOf(order, number)));
  if (!isContradicted || !isNews) return;
  throw ambiguous(draft, orders, 'the message gives them several numbers, and names no service');
}

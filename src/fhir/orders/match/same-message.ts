import { isNamed } from '../../model/concepts.js';
import { isSame } from '../../model/json.js';
import type { OrderDraft } from '../../model/order-message.js';
import { carries, contradicts, numbersOf } from '../../model/order-numbers.js';
import type { Warn } from '../../resources/errors.js';
import { ambiguous, describeDraft } from '../errors.js';
import type { KnownOrder } from '../state/known-orders.js';
import { hasValueOf } from './by-number.js';
import { differ, fits } from './siblings.js';

// Each order of a message is matched by itself, but two that differ cannot both be one order.

/** Whether the draft has one of the order's numbers. */
export function isClaimant({ resource }: OrderDraft, order: KnownOrder): boolean {
  return numbersOf(resource.identifier).some((number) => hasValueOf(order, number));
}

export function claimantsOf(order: KnownOrder, drafts: readonly OrderDraft[]): OrderDraft[] {
  return drafts.filter((draft) => isClaimant(draft, order));
}

/** Two identical cancels for two identical orders mean both. Gives the order that is this draft's. */
export function shareOfTwins(
  draft: OrderDraft,
  orders: readonly KnownOrder[],
  drafts: readonly OrderDraft[],
): KnownOrder | undefined {
  const twins = drafts.filter(
    (other) =>
      isSame(other.event, draft.event) &&
      isSame(other.resource.identifier, draft.resource.identifier) &&
      isNamed(other.resource.code) &&
      !differ(draft, other),
  );
  if (twins.length !== orders.length) return undefined;
  return orders.toSorted((a, b) => a.key.localeCompare(b.key))[twins.indexOf(draft)];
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

/** Checks an update that names no service, and so is for all the tests of its number. */
export function checkUpdateOfAll(
  draft: OrderDraft,
  orders: KnownOrder[],
  drafts: readonly OrderDraft[],
  warn: Warn,
): void {
  checkNumbering(draft, orders, drafts);
  if (!orders.some((one) => fits(draft, one)) || orders.every((one) => fits(draft, one))) return;
  const text =
    `${describeDraft(draft)} names no service, so it was applied to all ${orders.length} ` +
    'orders with that number, though its time, specimen or body site fits only some';
  warn({ position: draft.position, text });
}

/** Throws if the message gives the tests of one number a number each, and does not say which. */
function checkNumbering(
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

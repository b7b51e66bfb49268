import type { OrderDraft } from '../../model/order-message.js';
import type { PatientMatch } from '../../patients/identity.js';
import type { ApplyContext } from '../context.js';
import { ambiguous, describeDraft, describeOrders, mismatch } from '../errors.js';
import type { KnownOrder } from '../state/known-orders.js';
import { lastEventOf, timeSince } from '../state/late.js';
import { isFinished } from '../state/lifecycle.js';
import { namesOnlyOthers } from './siblings.js';

// Numbers get reused, so a number can lead to another patient's order.

export function subjectOf(order: KnownOrder): string | undefined {
  return order.resource.subject?.reference;
}

export function isOpen(order: KnownOrder): boolean {
  return !isFinished(order.resource.status);
}

/** How the order's patient compares with the message's. */
export function compareWithPatient(order: KnownOrder, { identity }: ApplyContext): PatientMatch {
  return identity.compare(order.resource.subject);
}

export function isOwnPatient(order: KnownOrder, context: ApplyContext): boolean {
  return compareWithPatient(order, context) === 'same';
}

/** Whether nothing speaks against the order being for the message's patient. */
export function mayBeSamePatient(order: KnownOrder, context: ApplyContext): boolean {
  const match = compareWithPatient(order, context);
  return match === 'unrelated' ? isPaired(order, context) : match !== 'different';
}

/** Whether `matching.pairedSenders` pairs the message's sender with the one that made the order. */
export function isPaired({ ledger }: KnownOrder, { receipt, matching }: ApplyContext): boolean {
  const isSender = (name: string): boolean => receipt.sender.includes(name);
  const isPartner = (name: string): boolean =>
    !isSender(name) && (ledger.origin?.sender.includes(name) ?? false);
  return (
    matching?.pairedSenders?.some((pair) => pair.some(isSender) && pair.some(isPartner)) ?? false
  );
}

/** Fails the message if there are such orders of another patient, unless an operator confirmed it. */
export function refuseOthers(draft: OrderDraft, others: KnownOrder[], context: ApplyContext): void {
  if (others.length === 0 || context.confirmPatient) return;
  throw mismatch(draft, others, context.identity.describe());
}

const DEFAULT_REUSE_AFTER = 90 * 24 * 60 * 60 * 1000;

/** Whether `matching.reuseAfter` lies between the order's last event and the message. */
export function isLongPast(order: KnownOrder, context: ApplyContext): boolean {
  const reuseAfter = context.matching?.reuseAfter ?? DEFAULT_REUSE_AFTER;
  return timeSince(lastEventOf(order), context) >= reuseAfter;
}

/**
 * Passes over the orders of other patients that do not block the draft, and gives those that do.
 * `hasOwnOrder`: the draft's placer number has found an order of its own patient.
 */
export function blockingOrders(
  draft: OrderDraft,
  others: KnownOrder[],
  hasOwnOrder: boolean,
  context: ApplyContext,
): KnownOrder[] {
  return others.filter((order) => {
    const isOld = isLongPast(order, context);
    if (!isOld && !hasOwnOrder) return true;
    if (!isOpen(order)) return false;
    const text =
      `${describeDraft(draft)} shares a number with another patient's open order, ` +
      `${describeOrders([order])}, which was left untouched`;
    const { position } = draft;
    if (isOld) context.warn({ text, position });
    else {
      const doubt = { cause: 'number-in-use', once: true };
      context.warn({ text: `${text}; check that the number is right on both`, position, doubt });
    }
    return false;
  });
}

/** Narrows an update's candidates to those of one patient, or to none if it can mean none. */
export function ofOnePatient(
  draft: OrderDraft,
  found: KnownOrder[],
  hasOwnOrder: boolean,
  context: ApplyContext,
): KnownOrder[] {
  const own = found.filter((order) => mayBeSamePatient(order, context));
  const others = found.filter((order) => !own.includes(order));
  const blocking = blockingOrders(draft, others, hasOwnOrder, context);
  refuseOthers(draft, own.length > 0 ? blocking.filter(isOpen) : blocking, context);

  const candidates = own.length > 0 ? own : blocking;
  if (candidates.every((order) => isOwnPatient(order, context))) return candidates;
  if (new Set(candidates.map(subjectOf)).size === 1) return candidates;

  // The message does not say whose order it means, so it is the patient whose order is still open.
  const patients = new Set(candidates.filter(isOpen).map(subjectOf));
  const current = candidates.filter((order) => patients.has(subjectOf(order)));
  if (patients.size === 1 && !namesOnlyOthers(draft, current, candidates)) return current;
  throw ambiguous(draft, candidates, 'they are for different patients');
}

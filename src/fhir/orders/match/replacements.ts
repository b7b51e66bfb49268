import { isSameConcept } from '../../model/concepts.js';
import type { OrderEvent } from '../../model/order-message.js';
import { numbersOf } from '../../model/order-numbers.js';
import { keyIdentifier } from '../../resources/keys.js';
import { assignTo, derivedDraft, isSameArrival, type Assignment } from '../assignment.js';
import type { ApplyContext } from '../context.js';
import type { KnownOrder } from '../state/known-orders.js';
import { DAY, timeSince } from '../state/late.js';
import { isFinished, stops } from '../state/lifecycle.js';
import { hasOtherPlacerNumber } from './by-number.js';

/** Without the finished orders whose number one of the others has taken over. */
export function withoutSucceeded(orders: readonly KnownOrder[]): KnownOrder[] {
  const succeeded = new Set(orders.flatMap(({ ledger }) => ledger.origin?.succeeds ?? []));
  return orders.filter(({ key, resource }) => !succeeded.has(key) || !isFinished(resource.status));
}

/** Whether the order took over its number more than a day after the message in hand was sent. */
export function isPlacedLater({ ledger }: KnownOrder, context: ApplyContext): boolean {
  return ledger.origin?.succeeds !== undefined && timeSince(ledger.origin.sentAt, context) < -DAY;
}

/**
 * A lab keeps its accession when a cancelled test is ordered again under a new placer number. Work
 * under that accession alone is then for the new order, while a stop may still be about either.
 */
export function withoutReordered(event: OrderEvent, orders: KnownOrder[]): KnownOrder[] {
  if (stops(event) || event.action === 'undo') return orders;
  const isReordered = ({ resource }: KnownOrder): boolean =>
    resource.status === 'revoked' &&
    orders.some(
      (other) =>
        other.resource.status !== 'revoked' &&
        isSameConcept(other.resource.code, resource.code) &&
        hasOtherPlacerNumber(resource, numbersOf(other.resource.identifier)),
    );
  return orders.filter((order) => !isReordered(order));
}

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

/** The filler is unable to replace an order (UM), so the orders that were to replace it end. */
export function withdrawReplacements(
  assignments: Assignment[],
  context: ApplyContext,
): Assignment[] {
  return assignments
    .filter(({ draft }) => draft.event.undoes === 'replace')
    .filter(({ kind, order }) => kind !== 'repeat' || isSameArrival(order, context))
    .flatMap(({ draft, order, applied, speaker, turn }) => {
      const withdrawal = derivedDraft(draft, { code: draft.event.code, action: 'stop' });
      // A late refusal is not about the replacements that were made since.
      return context.orders
        .withValueOf((order.ledger.replacedBy ?? []).map(keyIdentifier))
        .filter(({ ledger }) => (ledger.origin?.sequence ?? 0) <= turn.sequence)
        .map((other) => {
          const kind = other.ledger.applied.includes(applied) ? 'repeat' : 'update';
          return assignTo(withdrawal, other, kind, context, speaker);
        });
    });
}

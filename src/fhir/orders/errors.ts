import { describeConcept } from '../model/concepts.js';
import { startOf } from '../model/occurrence.js';
import type { OrderDraft } from '../model/order-message.js';
import { describeIdentifiers, numbersOf } from '../model/order-numbers.js';
import { MatchError } from '../resources/errors.js';
import type { KnownOrder } from './state/known-orders.js';

// How errors and warnings name the orders of a message, and those on the server.

const MAX_DESCRIBED = 5;

/** For an operator who has to decide which order a message meant. */
export function describeOrders(orders: readonly KnownOrder[]): string {
  const described = orders.slice(0, MAX_DESCRIBED).map(({ reference, native, resource }) => {
    const facts = [
      describeConcept(resource.code),
      resource.status,
      startOf(resource),
      resource.subject?.reference && `for ${resource.subject.reference}`,
      describeIdentifiers(numbersOf(resource.identifier)),
    ];
    return `${native ? reference : 'an order in this message'} [${facts.filter(Boolean).join('; ')}]`;
  });
  const more = orders.length - described.length;
  return described.join(' and ') + (more > 0 ? ` and ${more} more` : '');
}

export function describeDraft({ position, event, resource }: OrderDraft): string {
  const service = describeConcept(resource.code);
  const numbers = describeIdentifiers(numbersOf(resource.identifier));
  return `order ${position} (${event.code}${service ? `, ${service}` : ''}) with ${numbers}`;
}

export function ambiguous(draft: OrderDraft, orders: KnownOrder[], reason: string): MatchError {
  const text = `${describeDraft(draft)} matches ${describeOrders(orders)}, and ${reason}`;
  return new MatchError('ambiguous-order', text, draft.position);
}

export function mismatch(draft: OrderDraft, orders: KnownOrder[], patient: string): MatchError {
  const text =
    `${describeDraft(draft)} is for ${patient}, but its number belongs to ` +
    `another patient's ${describeOrders(orders)}; correct the message, or retry it with the ` +
    'patient confirmed';
  return new MatchError('patient-mismatch', text, draft.position);
}

/** `near` are the stored orders that have the number's value in another system. */
export function notFound(draft: OrderDraft, near: KnownOrder[]): MatchError {
  if (draft.unnumbered) {
    const text =
      `Order ${draft.position} (${draft.event.code}) has no order, accession or group number, and ` +
      'no order has its patient, specimen id and service. Retry it once that order is there.';
    return new MatchError('order-not-found', text, draft.position);
  }
  const advice =
    near.length > 0
      ? ` The same value is on ${describeOrders(near)}; if that is the order, pair the senders ` +
        "under the feed's matching.pairedSenders."
      : '';
  const text =
    `No order was found for ${describeDraft(draft)}, and the message does not name both a ` +
    `patient and a service to create it from. It is applied by itself if that order arrives.${advice}`;
  return new MatchError('order-not-found', text, draft.position);
}

import type { Identifier } from 'fhir/r4.js';
import { isNamed } from '../../model/concepts.js';
import type { OrderDraft } from '../../model/order-message.js';
import { carries, contradicts, isSameValue } from '../../model/order-numbers.js';
import { numbersOf, respelled } from '../../model/order-numbers.js';
import type { ApplyContext } from '../context.js';
import type { KnownOrder } from '../state/known-orders.js';
import { compareWithPatient, isPaired, mayBeSamePatient, subjectOf } from './same-patient.js';
import { isSameService } from './siblings.js';

// Which orders the numbers in a message lead to.

/** The orders that carry one of the numbers in its own system, and no other in its place. */
export function carrying(orders: readonly KnownOrder[], numbers: Identifier[]): KnownOrder[] {
  return orders.filter(
    ({ resource: { identifier } }) =>
      numbers.some((number) => carries(identifier, number)) && !contradicts(identifier, numbers),
  );
}

/** Whether the order has the number's value, in the same system or with one of the two bare. */
export function hasValueOf(order: KnownOrder, number: Identifier): boolean {
  return (order.resource.identifier ?? []).some((own) => isSameValue(own, number));
}

/** The orders that an update's numbers lead to: in their own systems, or else as bare values. */
export function candidatesOf(
  draft: OrderDraft,
  orders: readonly KnownOrder[],
  context: ApplyContext,
): KnownOrder[] {
  const numbers = numbersOf(draft.resource.identifier);
  const exact = carrying(orders, numbers);
  if (exact.length === 0) return withBareValue(orders, numbers, context);
  const siblings = carrying(orders, numbersOfSiblings(draft, exact)).filter(
    (order) =>
      !exact.includes(order) &&
      exact.some((other) => subjectOf(other) === subjectOf(order)) &&
      !contradicts(order.resource.identifier, numbers),
  );
  return [...exact, ...siblings];
}

/**
 * The numbers under which to look for further tests. The hospital placed a CBC and a glucose as
 * bare P1, and the lab gave F1 to the CBC. When the lab reports on the glucose as P1 and F1, only
 * F1 matches exactly, and it leads to the CBC. The CBC's own P1 then leads to the glucose.
 */
export function numbersOfSiblings(draft: OrderDraft, exact: readonly KnownOrder[]): Identifier[] {
  const { code, identifier } = draft.resource;
  if (!isNamed(code) || exact.some((order) => isSameService(draft, order))) return [];
  return exact.flatMap(({ resource }) => respelled(resource.identifier, numbersOf(identifier)));
}

/** A bare number gets its sender's system, so the lab's echo of the hospital's P1 is in another. */
function withBareValue(
  orders: readonly KnownOrder[],
  numbers: Identifier[],
  context: ApplyContext,
): KnownOrder[] {
  return orders.filter(
    (order) =>
      numbers.some((number) => hasValueOf(order, number)) &&
      !contradicts(order.resource.identifier, numbers) &&
      mayBeSamePatient(order, context) &&
      (isPaired(order, context) || compareWithPatient(order, context) !== 'unnamed'),
  );
}

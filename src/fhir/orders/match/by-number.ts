import type { Identifier, ServiceRequest } from 'fhir/r4.js';
import { isNamed } from '../../model/concepts.js';
import { identifierType, isBare } from '../../model/identifiers.js';
import type { OrderDraft } from '../../model/order-message.js';
import {
  carries,
  contradicts,
  isSameValue,
  numbersOf,
  numbersOfType,
  realPlacerNumbers,
  respelled,
} from '../../model/order-numbers.js';
import { actOn } from '../assignment.js';
import type { ApplyContext } from '../context.js';
import { ambiguous, describeDraft, describeOrders } from '../errors.js';
import type { KnownOrder } from '../state/known-orders.js';
import { holds, stops } from '../state/lifecycle.js';
import { speakerOf } from '../state/roles.js';
import {
  compareWithPatient,
  isOpen,
  isOwnPatient,
  isPaired,
  mayBeSamePatient,
  subjectOf,
} from './same-patient.js';
import { isSameService } from './siblings.js';

// Which orders the numbers in a message lead to.

/** The orders that carry one of the numbers in its own system, and no other in its place. */
export function carrying(orders: readonly KnownOrder[], numbers: Identifier[]): KnownOrder[] {
  return orders.filter(
    (order) =>
      numbers.some((number) => carries(order.resource.identifier, number)) &&
      !isRuledOut(order, numbers),
  );
}

/** Whether the numbers cannot mean the order, although they share one with it. */
export function isRuledOut({ resource }: KnownOrder, numbers: Identifier[]): boolean {
  // A lab keeps its accession when a cancelled test is ordered again under a new placer number.
  const isStopped = resource.status === 'revoked' || resource.status === 'entered-in-error';
  if (isStopped && hasOtherPlacerNumber(resource, numbers)) return true;
  return contradicts(withoutCopies(resource.identifier), withoutCopies(numbers));
}

/** Whether the order and the numbers each have a placer number, and their values differ. */
export function hasOtherPlacerNumber(order: ServiceRequest, numbers: Identifier[]): boolean {
  const own = realPlacerNumbers(order).map(({ value }) => value);
  const given = realPlacerNumbers({ identifier: numbers });
  return own.length > 0 && given.length > 0 && !given.some(({ value }) => own.includes(value));
}

function withoutCopies(identifier: Identifier[] = []): Identifier[] {
  const real = realPlacerNumbers({ identifier });
  return identifier.filter((one) => identifierType(one) !== 'PLAC' || real.includes(one));
}

/**
 * Only the filler number ties the draft to this open order, and one of their two placer numbers is
 * bare. That may be the lab's own requisition number, or another order on the same accession.
 * Gives true after raising that doubt. A stop or hold is too much to risk on it.
 */
export function doubtBareNumber(
  draft: OrderDraft,
  order: KnownOrder,
  context: ApplyContext,
): boolean {
  const { resource, position } = draft;
  const isAnyBare = [resource, order.resource].flatMap(realPlacerNumbers).some(isBare);
  const isOther = hasOtherPlacerNumber(order.resource, numbersOf(resource.identifier));
  if (draft.target || !isOpen(order) || !isOther || !isAnyBare) return false;
  const act = actOn(draft, order, context);
  if (stops(act) || holds(act)) throw ambiguous(draft, [order], 'their placer numbers differ');
  const text =
    `${describeDraft(draft)} was applied to ${describeOrders([order])} by its filler number, ` +
    'though their placer numbers differ; check that the two are one order';
  context.warn({ text, position, doubt: { cause: 'other-placer-number' } });
  return true;
}

/** The patient's orders that the draft's placer number leads to, whatever their filler numbers. */
export function underPlacerNumber(
  draft: OrderDraft,
  orders: readonly KnownOrder[],
  context: ApplyContext,
): KnownOrder[] {
  const numbers = numbersOfType(draft.resource, 'PLAC');
  const own = orders.filter((order) => mayBeSamePatient(order, context));
  const exact = carrying(own, numbers);
  return exact.length > 0 ? exact : withBareValue(own, numbers, context);
}

/** A filler may stamp its own authority on the placer number that it echoes. */
export function underOtherAuthority(
  draft: OrderDraft,
  orders: readonly KnownOrder[],
  context: ApplyContext,
): KnownOrder[] {
  const values = numbersOfType(draft.resource, 'PLAC').map(({ value }) => value);
  return orders.filter(
    (order) =>
      numbersOfType(order.resource, 'PLAC').some(({ value }) => values.includes(value)) &&
      !isRuledOut(order, numbersOf(draft.resource.identifier)) &&
      ['same', 'alike'].includes(compareWithPatient(order, context)) &&
      speakerOf(draft, order, context).role === 'filler',
  );
}

/** A draft with no number at all can only be matched by its patient, specimen id and service. */
export function withSameSpecimen(draft: OrderDraft, context: ApplyContext): KnownOrder[] {
  const ids = draft.specimen?.ids ?? [];
  return context.orders
    .all()
    .filter(({ ledger }) => ledger.specimen?.ids.some((id) => ids.includes(id)))
    .filter((order) => isOwnPatient(order, context) && isSameService(draft, order));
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
      !isRuledOut(order, numbers),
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
export function withBareValue(
  orders: readonly KnownOrder[],
  numbers: Identifier[],
  context: ApplyContext,
): KnownOrder[] {
  return orders.filter(
    (order) =>
      numbers.some((number) => hasValueOf(order, number)) &&
      !isRuledOut(order, numbers) &&
      mayBeSamePatient(order, context) &&
      (isPaired(order, context) || compareWithPatient(order, context) !== 'unnamed'),
  );
}

import type { Identifier, ServiceRequest } from 'fhir/r4.js';
import { identifierType, isBare, spell } from '../../model/identifiers.js';
import type { OrderDraft } from '../../model/order-message.js';
import {
  carries,
  contradicts,
  isSameValue,
  numbersOf,
  numbersOfType,
  realPlacerNumbers,
} from '../../model/order-numbers.js';
import { actOn } from '../assignment.js';
import type { ApplyContext } from '../context.js';
import { ambiguous, describeDraft, describeOrders } from '../errors.js';
import type { KnownOrder } from '../state/known-orders.js';
import { specimenIdsIn } from '../state/ledger.js';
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

/**
 * The patient's orders that the draft's placer number leads to, whatever their filler numbers.
 * The lab may spell the number in its own system, which only one test of a requisition has so far,
 * or only a child. That order's own spelling then leads to the others.
 */
export function underPlacerNumber(
  draft: OrderDraft,
  orders: readonly KnownOrder[],
  context: ApplyContext,
): KnownOrder[] {
  const numbers = numbersOfType(draft.resource, 'PLAC');
  const own = orders.filter((order) => mayBeSamePatient(order, context));
  const spellingsIn = (order: KnownOrder | undefined): Identifier[] =>
    numbersOfType(order?.resource ?? {}, 'PLAC').filter(({ value }) =>
      numbers.some((one) => one.value === value),
    );
  const exact = [...carrying(own, numbers), ...carrying(own, numbersOf(draft.resource.identifier))];
  const found = new Set(exact.filter((order) => spellingsIn(order).length > 0));
  for (const order of found.size > 0 ? [] : withBareValue(own, numbers, context)) found.add(order);

  const spellings = new Map<string, Identifier>();
  for (const order of found) {
    for (const one of [order, context.orders.parentOf(order)].flatMap(spellingsIn))
      spellings.set(spell(one), one);
  }
  const subjects = new Set([...found].map(subjectOf));
  const others = carrying(own, [...spellings.values()]).filter((one) =>
    subjects.has(subjectOf(one)),
  );
  return [...new Set([...found, ...others])];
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
    .filter(({ ledger }) => specimenIdsIn(ledger).some((id) => ids.includes(id)))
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
  if (exact.length > 0) return exact;
  // A reflex test has only its parent's placer number, until the placer assigns it one by NA.
  const reflexes = orders.filter(({ ledger }) => ledger.child === 'reflex' && !ledger.placer);
  const assigned =
    draft.event.code === 'NA' ? carrying(reflexes, numbersOfType(draft.resource, 'FILL')) : [];
  return assigned.length > 0 ? assigned : withBareValue(orders, numbers, context);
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

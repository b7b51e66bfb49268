import type { Identifier } from 'fhir/r4.js';
import { identifierType } from '../../model/identifiers.js';
import type { OrderDraft } from '../../model/order-message.js';
import {
  compareDetails,
  describeConcept,
  differ,
  isNamed,
  isSameConcept,
} from '../../model/concepts.js';
import type { Details } from '../../model/concepts.js';
import { generationOf } from './replacements.js';
import { describeOrders, type KnownOrder } from '../state/known-orders.js';
import { holds, isFinished, stops } from '../state/lifecycle.js';
import {
  carries,
  contradicts,
  describeIdentifiers,
  isSameValue,
  numbersOf,
} from '../../model/order-numbers.js';
import { respelled } from '../../model/order-numbers.js';
import { OrderError } from '../../resources/errors.js';

/**
 * How an order's patient relates to the message's. `alike` is the same identifier value and birth
 * date under another authority; `unrelated` has nothing in common and nothing that contradicts.
 */
export type Kinship = 'same' | 'alike' | 'unrelated' | 'different' | 'unnamed';

export interface MatchRules {
  kinship: (order: KnownOrder) => Kinship;
  /** Whether config pairs the message's sender with the order's. */
  isPaired: (order: KnownOrder) => boolean;
  /** The message's patient, for errors. */
  describePatient: () => string;
  /** An operator has confirmed that a doubted patient is the right one. */
  confirmPatient?: boolean;
  stopOtherService?: boolean;
}

/** The orders that carry one of the numbers in its own system, and no other in its place. */
export function carrying(orders: readonly KnownOrder[], numbers: Identifier[]): KnownOrder[] {
  return orders.filter(
    ({ resource: { identifier } }) =>
      numbers.some((number) => carries(identifier, number)) && !contradicts(identifier, numbers),
  );
}

/** The order that a new order repeats, or undefined if it is the first of its kind or a sibling. */
export function matchNewOrder(
  draft: OrderDraft,
  orders: readonly KnownOrder[],
  rules: MatchRules,
): KnownOrder | undefined {
  const candidates = carrying(orders, numbersOf(draft.resource.identifier));
  const isOwn = (order: KnownOrder): boolean => rules.kinship(order) === 'same';
  const inUse = candidates.filter((order) => !isOwn(order) && !isFinished(order.resource.status));
  if (inUse.length > 0 && !rules.confirmPatient) throw mismatch(draft, inUse, rules);

  const same = candidates.filter((order) => isOwn(order) && fits(draft, order));
  if (same.length > 1) throw ambiguous(draft, same, 'it could repeat any of them');
  return same[0];
}

/** The orders that an update applies to. There are none if its order is not known. */
export function matchUpdate(
  draft: OrderDraft,
  orders: readonly KnownOrder[],
  rules: MatchRules,
): KnownOrder[] {
  const numbers = numbersOf(draft.resource.identifier);
  const exact = carrying(orders, numbers);
  const found =
    exact.length > 0
      ? [...exact, ...siblingsInOtherSystems(draft, exact, orders)]
      : inOtherSystems(orders, numbers, rules);
  if (found.length === 0) return [];

  const full = found.filter((order) => numbers.every((number) => hasValueOf(order, number)));
  // A filler may give one number to all tests of a requisition, and announce it test by test.
  const patients = ofOnePatient(draft, prefer(draft, full, found), rules);
  const candidates = prefer(draft, generationOf(draft.event, patients), patients);
  if (!isNamed(draft.resource.code)) return candidates;

  const order = pickOne(draft, candidates);
  if (order.compound) throw ambiguous(draft, [order], 'that resource holds several orders');
  const endsWork = stops(draft.event) || holds(draft.event);
  const sharesFillerNumber = numbers.some(
    (number) => identifierType(number) === 'FILL' && hasValueOf(order, number),
  );
  const namesOther = isSameConcept(draft.resource.code, order.resource.code) === false;
  if (endsWork && namesOther && !sharesFillerNumber && !rules.stopOtherService) {
    const reason =
      'it stops or holds another service than that; if this sender uses its own codes, map ' +
      "them or set the feed's matching.stopOtherService";
    throw ambiguous(draft, [order], reason);
  }
  return [order];
}

/** An order that is known to be meant is still not updated for another patient. */
export function checkPatient(draft: OrderDraft, order: KnownOrder, rules: MatchRules): KnownOrder {
  if (order.compound) throw ambiguous(draft, [order], 'that resource holds several orders');
  if (rules.kinship(order) !== 'different' || rules.confirmPatient) return order;
  throw mismatch(draft, [order], rules);
}

/** Whether the order has the number's value, in the same system or with one of the two bare. */
export function hasValueOf(order: KnownOrder, number: Identifier): boolean {
  return (order.resource.identifier ?? []).some((own) => isSameValue(own, number));
}

/** Whether the draft and the order agree in service and details, as far as both tell them. */
export function fits(draft: OrderDraft, order: KnownOrder): boolean {
  return !differ(draft, detailsOf(order));
}

/**
 * The lab's filler number leads to one test, yet it names another service. The hospital's bare
 * placer number, which the lab sends under its own name, then leads to the other tests.
 */
export function numbersOfSiblings(draft: OrderDraft, exact: readonly KnownOrder[]): Identifier[] {
  const { code, identifier } = draft.resource;
  if (!isNamed(code) || exact.some((order) => isSameService(draft, order))) return [];
  return exact.flatMap(({ resource }) => respelled(resource.identifier, numbersOf(identifier)));
}

function siblingsInOtherSystems(
  draft: OrderDraft,
  exact: KnownOrder[],
  orders: readonly KnownOrder[],
): KnownOrder[] {
  return carrying(orders, numbersOfSiblings(draft, exact)).filter(
    (order) =>
      !exact.includes(order) &&
      exact.some((other) => subjectOf(other) === subjectOf(order)) &&
      !contradicts(order.resource.identifier, numbersOf(draft.resource.identifier)),
  );
}

// The lab reporting on the hospital's bare number, which it sends under its own name.
function inOtherSystems(
  orders: readonly KnownOrder[],
  numbers: Identifier[],
  rules: MatchRules,
): KnownOrder[] {
  return orders.filter(
    (order) =>
      numbers.some((number) => hasValueOf(order, number)) &&
      !contradicts(order.resource.identifier, numbers) &&
      isSamePatient(order, rules) &&
      (rules.isPaired(order) || rules.kinship(order) !== 'unnamed'),
  );
}

function isSamePatient(order: KnownOrder, rules: MatchRules): boolean {
  const kinship = rules.kinship(order);
  return kinship === 'unrelated' ? rules.isPaired(order) : kinship !== 'different';
}

/** Some of the candidates, unless there are none, or only the others have the draft's service. */
function prefer(draft: OrderDraft, some: KnownOrder[], candidates: KnownOrder[]): KnownOrder[] {
  return some.length === 0 || namesOnlyOthers(draft, some, candidates) ? candidates : some;
}

function namesOnlyOthers(draft: OrderDraft, some: KnownOrder[], all: KnownOrder[]): boolean {
  const isMeant = (order: KnownOrder): boolean => isSameService(draft, order);
  return !some.some(isMeant) && all.some(isMeant);
}

function subjectOf(order: KnownOrder): string | undefined {
  return order.resource.subject?.reference;
}

function ofOnePatient(draft: OrderDraft, found: KnownOrder[], rules: MatchRules): KnownOrder[] {
  const isOpen = (order: KnownOrder): boolean => !isFinished(order.resource.status);
  const own = found.filter((order) => isSamePatient(order, rules));
  const others = found.filter((order) => !own.includes(order));

  const doubted = own.length > 0 ? others.filter(isOpen) : others;
  if (doubted.length > 0 && !rules.confirmPatient) throw mismatch(draft, doubted, rules);
  const candidates = own.length > 0 ? own : others;
  if (candidates.every((order) => rules.kinship(order) === 'same')) return candidates;
  if (new Set(candidates.map(subjectOf)).size === 1) return candidates;

  // The message does not say whose order it means. Numbers get reused, so it is the open one.
  const patients = new Set(candidates.filter(isOpen).map(subjectOf));
  const current = candidates.filter((order) => patients.has(subjectOf(order)));
  if (patients.size === 1 && !namesOnlyOthers(draft, current, candidates)) return current;
  throw ambiguous(draft, candidates, 'they are for different patients');
}

function pickOne(draft: OrderDraft, candidates: KnownOrder[]): KnownOrder {
  const only = (orders: KnownOrder[]): KnownOrder | undefined =>
    orders.length === 1 ? orders[0] : undefined;
  const byService = candidates.filter((order) => isSameService(draft, order));
  const pool = byService.length > 0 ? byService : candidates;
  const possible = pool.filter((order) => !agreement(draft, order).includes(false));
  const confirmed = possible.filter((order) => agreement(draft, order).includes(true));
  const order =
    only(pool) ?? only(confirmed) ?? (byService.length > 0 ? only(possible) : undefined);
  if (order) return order;
  throw ambiguous(draft, pool, 'service, start time, specimen and body site do not pick one');
}

function isSameService(draft: OrderDraft, order: KnownOrder): boolean {
  return isSameConcept(draft.resource.code, order.resource.code) === true;
}

function agreement(draft: OrderDraft, order: KnownOrder): (boolean | undefined)[] {
  return compareDetails(draft, detailsOf(order));
}

function detailsOf({ resource, ledger }: KnownOrder): Details {
  return { resource, specimen: ledger.specimen };
}

export function describeDraft({ position, event, resource }: OrderDraft): string {
  const service = describeConcept(resource.code);
  const numbers = describeIdentifiers(numbersOf(resource.identifier));
  return `order ${position} (${event.code}${service ? `, ${service}` : ''}) with ${numbers}`;
}

export function ambiguous(draft: OrderDraft, orders: KnownOrder[], reason: string): OrderError {
  const text = `${describeDraft(draft)} matches ${describeOrders(orders)}, and ${reason}`;
  return new OrderError('ambiguous-order', text, draft.position);
}

function mismatch(draft: OrderDraft, orders: KnownOrder[], rules: MatchRules): OrderError {
  const text =
    `${describeDraft(draft)} is for ${rules.describePatient()}, but its number belongs to ` +
    `another patient's ${describeOrders(orders)}; correct the message, or retry it with the ` +
    'patient confirmed';
  return new OrderError('patient-mismatch', text, draft.position);
}

import { isNamed, isSameConcept } from '../../model/concepts.js';
import { identifierType } from '../../model/identifiers.js';
import type { OrderDraft } from '../../model/order-message.js';
import { numbersOf } from '../../model/order-numbers.js';
import type { ApplyContext } from '../context.js';
import { ambiguous } from '../errors.js';
import type { KnownOrder } from '../state/known-orders.js';
import { holds, stops } from '../state/lifecycle.js';
import { candidatesOf, hasValueOf } from './by-number.js';
import { generationOf } from './replacements.js';
import { compareWithPatient, ofOnePatient, refuseOthers } from './same-patient.js';
import { agreement, isSameService, namesOnlyOthers } from './siblings.js';

/** The orders that an update applies to. There are none if its order is not known. */
export function matchUpdate(
  draft: OrderDraft,
  orders: readonly KnownOrder[],
  context: ApplyContext,
): KnownOrder[] {
  const found = candidatesOf(draft, orders, context);
  if (found.length === 0) return [];

  const numbers = numbersOf(draft.resource.identifier);
  const full = found.filter((order) => numbers.every((number) => hasValueOf(order, number)));
  const patients = ofOnePatient(draft, prefer(draft, full, found), context);
  const candidates = prefer(draft, generationOf(draft.event, patients), patients);
  if (!isNamed(draft.resource.code)) return candidates;

  const order = pickOne(draft, candidates);
  refuseCompound(draft, order);
  refuseStopOfOtherService(draft, order, context);
  return [order];
}

/** Checks an order that the draft is known to mean. It is still not updated for another patient. */
export function checkTarget(draft: OrderDraft, order: KnownOrder, context: ApplyContext): void {
  refuseCompound(draft, order);
  if (compareWithPatient(order, context) === 'different') refuseOthers(draft, [order], context);
}

/**
 * `some`, unless it is empty or only the other candidates have the draft's service. A filler may
 * give one number to all tests of a requisition, and announce it test by test.
 */
function prefer(draft: OrderDraft, some: KnownOrder[], candidates: KnownOrder[]): KnownOrder[] {
  return some.length === 0 || namesOnlyOthers(draft, some, candidates) ? candidates : some;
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

function refuseCompound(draft: OrderDraft, order: KnownOrder): void {
  if (order.compound) throw ambiguous(draft, [order], 'that resource holds several orders');
}

/** A cancel of a glucose must not stop the CBC that is the only order under that number. */
function refuseStopOfOtherService(draft: OrderDraft, order: KnownOrder, context: ApplyContext): void {
  const { event, resource } = draft;
  if ((!stops(event) && !holds(event)) || context.matching?.stopOtherService) return;
  const sharesFillerNumber = numbersOf(resource.identifier).some(
    (number) => identifierType(number) === 'FILL' && hasValueOf(order, number),
  );
  if (sharesFillerNumber || isSameConcept(resource.code, order.resource.code) !== false) return;
  const reason =
    'it stops or holds another service than that; if this sender uses its own codes, map ' +
    "them or set the feed's matching.stopOtherService";
  throw ambiguous(draft, [order], reason);
}

import { isNamed, isSameText } from '../../model/concepts.js';
import type { OrderDraft } from '../../model/order-message.js';
import { numbersOf, numbersOfType } from '../../model/order-numbers.js';
import { actOn, type Reading } from '../assignment.js';
import type { ApplyContext } from '../context.js';
import { ambiguous, describeDraft, describeOrders } from '../errors.js';
import type { KnownOrder } from '../state/known-orders.js';
import { holds, stops } from '../state/lifecycle.js';
import { speakerOf } from '../state/roles.js';
import {
  candidatesOf,
  carrying,
  doubtBareNumber,
  hasValueOf,
  isRuledOut,
  underOtherAuthority,
  underPlacerNumber,
} from './by-number.js';
import {
  childByService,
  hasOtherFillerNumber,
  markedChild,
  marksChild,
  occurrenceOf,
  parentOrChildren,
  plannedDrawOf,
  type NewChild,
} from './children.js';
import { recollectedOrder } from './recollection.js';
import { generationOf, withoutReordered, withoutSucceeded } from './replacements.js';
import { shareOfTwins } from './same-message.js';
import {
  blockingOrders,
  compareWithPatient,
  mayBeSamePatient,
  ofOnePatient,
  refuseOthers,
} from './same-patient.js';
import {
  agreement,
  hasOtherModifiers,
  isAnotherTestThan,
  isOtherService,
  isSameService,
  namesOnlyOthers,
  withServiceOf,
} from './siblings.js';

// Which order an update means. docs/life-cycle.md has the steps under "Which order a message means".

/** The orders that an update applies to, or the child that it creates. Neither, if it finds none. */
export interface UpdateMatch extends Reading {
  orders: KnownOrder[];
  child?: NewChild;
}

/** The orders that an update could mean. */
interface Reach {
  /** Those that none of its numbers contradicts. */
  candidates: KnownOrder[];
  /** Those under its placer number, also with another filler number. */
  placed: KnownOrder[];
}

/** `parent` is the order that the draft names as its parent, and `drafts` all of the message. */
export function matchUpdate(
  draft: OrderDraft,
  nearby: readonly KnownOrder[],
  parent: KnownOrder | undefined,
  drafts: readonly OrderDraft[],
  context: ApplyContext,
): UpdateMatch {
  const reach = reachOf(draft, nearby, context);
  const made = matchChildOrRecollection(draft, reach, parent, drafts, context);
  if (made) return made;

  const target = draft.target ? context.orders.get(draft.target) : undefined;
  const candidates = reach.candidates.length === 0 && target ? [target] : reach.candidates;
  if (candidates.length === 0) return { orders: [] };
  const orders = isNamed(draft.resource.code) ? [pickOne(draft, candidates, drafts)] : candidates;
  for (const order of isNamed(draft.resource.code) || target ? orders : []) {
    if (order.compound) throw ambiguous(draft, [order], 'that resource holds several orders');
    if (!target) refuseStopOfOtherService(draft, order, context);
  }
  const doubted = orders.filter((order) => doubtBareNumber(draft, order, context));
  return { orders, hasDoubtedNumber: doubted.length > 0 };
}

function reachOf(draft: OrderDraft, nearby: readonly KnownOrder[], context: ApplyContext): Reach {
  const target = draft.target && context.orders.get(draft.target);
  if (target) {
    // An order that is known to be meant is still not updated for another patient.
    if (compareWithPatient(target, context) === 'different') refuseOthers(draft, [target], context);
    const found = nearby.filter((order) => !hasOtherFillerNumber(draft, order));
    return { candidates: parentOrChildren(draft, found, context), placed: [...nearby] };
  }
  if (draft.unnumbered) return { candidates: [...nearby], placed: [] };

  const placed = underPlacerNumber(draft, nearby, context);
  const direct = candidatesOf(draft, nearby, context);
  if (placed.length === 0 && !direct.some((order) => mayBeSamePatient(order, context))) {
    placed.push(...matchOtherAuthority(draft, nearby, context));
  }
  const numbers = numbersOf(draft.resource.identifier);
  const found = [...new Set([...direct, ...placed.filter((order) => !isRuledOut(order, numbers))])];
  const ruledOut = nearby.filter((one) => !found.includes(one));
  if (placed.length > 0) noteSharedFillerNumber(draft, placed, ruledOut, context);
  return { candidates: narrow(draft, found, placed.length > 0, context), placed };
}

/** Warns once when a filler gives the order a number that another patient's open order has. */
function noteSharedFillerNumber(
  draft: OrderDraft,
  placed: readonly KnownOrder[],
  ruledOut: readonly KnownOrder[],
  context: ApplyContext,
): void {
  const added = numbersOfType(draft.resource, 'FILL').filter(
    (one) => !placed.some((order) => hasValueOf(order, one)),
  );
  const others = carrying(ruledOut, added).filter(
    (one) => compareWithPatient(one, context) === 'different',
  );
  blockingOrders(draft, others, true, context);
}

function matchOtherAuthority(
  draft: OrderDraft,
  nearby: readonly KnownOrder[],
  context: ApplyContext,
): KnownOrder[] {
  const orders = underOtherAuthority(draft, nearby, context);
  const text =
    `${describeDraft(draft)} was matched to ${describeOrders(orders)}, whose placer number has ` +
    "another authority; if the two are one, give them one system in the feed's identifierSystems";
  if (orders.length > 0) context.warn({ text, position: draft.position });
  return orders;
}

/** Prefers the orders that have every number given, of one patient, and in force. */
function narrow(
  draft: OrderDraft,
  found: KnownOrder[],
  hasOwnOrder: boolean,
  context: ApplyContext,
): KnownOrder[] {
  if (found.length === 0) return [];
  const numbers = numbersOf(draft.resource.identifier);
  const meant = parentOrChildren(draft, found, context);
  const full = meant.filter((order) => numbers.every((number) => hasValueOf(order, number)));
  const isOwn = (order: KnownOrder): boolean => mayBeSamePatient(order, context);
  // The filler has told that the orders with its number are other tests, so this may be a sibling.
  const isNoneOfThem =
    !stops(draft.event) &&
    draft.event.action !== 'change' &&
    full.every((one) => isAnotherTestThan(draft, one)) &&
    !marksChild(draft);
  const best =
    (hasOwnOrder && !full.some(isOwn)) || isNoneOfThem ? meant : prefer(draft, full, meant);
  const own = ofOnePatient(draft, best, hasOwnOrder, context);
  return prefer(
    draft,
    generationOf(draft.event, withoutReordered(draft.event, withoutSucceeded(own))),
    own,
  );
}

/**
 * `some`, unless it is empty or only the other candidates have the draft's service. A filler may
 * give one number to all tests of a requisition, and announce it test by test.
 */
function prefer(draft: OrderDraft, some: KnownOrder[], candidates: KnownOrder[]): KnownOrder[] {
  return some.length === 0 || namesOnlyOthers(draft, some, candidates) ? candidates : some;
}

function matchChildOrRecollection(
  draft: OrderDraft,
  { candidates, placed }: Reach,
  namedParent: KnownOrder | undefined,
  drafts: readonly OrderDraft[],
  context: ApplyContext,
): UpdateMatch | undefined {
  const tops = withoutSucceeded(placed).filter(
    (one) => !placed.some((top) => top.reference === one.parent),
  );
  const pool = candidates.length > 0 ? candidates : tops;
  const named = withServiceOf(draft, pool);
  const only = onlyOne(named.length > 0 ? named : pool);
  const mayMakeChild = (parent: KnownOrder | undefined): parent is KnownOrder =>
    parent !== undefined &&
    draft.event.action !== 'change' &&
    !draft.event.echo &&
    speakerOf(draft, parent, context).role === 'filler';

  const parent = namedParent ?? (draft.parent ? undefined : only);
  const planned = mayMakeChild(only) ? plannedDrawOf(draft, only, context) : undefined;
  if (planned) return { orders: [planned] };
  const child =
    (marksChild(draft) && mayMakeChild(parent) && markedChild(draft, parent, candidates)) ||
    (mayMakeChild(only) && occurrenceOf(draft, only, drafts, context));
  if (child) return { orders: [], child };

  // A reflex test under numbers that several orders share has no single parent, but is an order.
  if (
    draft.resource.intent === 'reflex-order' &&
    !only &&
    named.length === 0 &&
    mayMakeChild(pool[0])
  )
    return { orders: [] };

  const isFound = candidates.some((order) => isSameService(draft, order));
  const recollected = isFound ? undefined : recollectedOrder(draft, placed, context);
  if (recollected) return { orders: [recollected], isRecollection: true };

  const other = mayMakeChild(only) ? childByService(draft, only, drafts, context) : undefined;
  if (!other) return undefined;
  // With no NW seen yet, two services under one number are more likely siblings.
  return other.parent.ledger.origin?.standIn ? { orders: [] } : { orders: [], child: other };
}

function pickOne(
  draft: OrderDraft,
  candidates: KnownOrder[],
  drafts: readonly OrderDraft[],
): KnownOrder {
  const byService = withServiceOf(draft, candidates);
  const pool = byService.length > 0 ? byService : candidates;
  const possible = pool.filter((order) => !agreement(draft, order).includes(false));
  const confirmed = possible.filter((order) => agreement(draft, order).includes(true));
  const order =
    onlyOne(pool) ??
    onlyOne(confirmed) ??
    (byService.length > 0
      ? (onlyOne(possible) ?? shareOfTwins(draft, possible, drafts))
      : undefined);
  if (order) return order;
  const reason = 'service, time, specimen, body site, modifiers and steps do not pick one';
  throw ambiguous(draft, pool, reason);
}

function onlyOne(orders: readonly KnownOrder[]): KnownOrder | undefined {
  return orders.length === 1 ? orders[0] : undefined;
}

/** A cancel of a glucose must not stop the CBC that is the only order under that number. */
function refuseStopOfOtherService(
  draft: OrderDraft,
  order: KnownOrder,
  context: ApplyContext,
): void {
  const { event, resource } = draft;
  const act = actOn(draft, order, context);
  const sharesFillerNumber = numbersOfType(resource, 'FILL').some((one) => hasValueOf(order, one));
  if (!(stops(act) || holds(act)) || sharesFillerNumber) return;
  if (hasOtherModifiers(draft, order))
    throw ambiguous(draft, [order], 'it names another side or modifier');
  if (!isOtherService(draft, order)) return;
  const { fillerCode } = order.ledger;
  const isFirstWord =
    speakerOf(draft, order, context).role === 'filler' && (!fillerCode || fillerCode.stale);
  if (isFirstWord && (event.result || isSameText(resource.code, order.resource.code))) return;
  if (context.matching?.stopOtherService) return;
  const reason =
    'it stops or holds another service than that; if this sender uses its own codes, map ' +
    "them or set the feed's matching.stopOtherService";
  throw ambiguous(draft, [order], reason);
}

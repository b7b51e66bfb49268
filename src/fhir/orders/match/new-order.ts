import { isSameText } from '../../model/concepts.js';
import { isSameTime, startOf } from '../../model/occurrence.js';
import type { OrderDraft } from '../../model/order-message.js';
import { numbersOf, numbersOfType } from '../../model/order-numbers.js';
import { localReference } from '../../model/references.js';
import { identifiersOf } from '../../resources/loaded.js';
import type { Reading } from '../assignment.js';
import type { ApplyContext } from '../context.js';
import { ambiguous, describeDraft, describeOrders } from '../errors.js';
import type { KnownOrder } from '../state/known-orders.js';
import { DAY, endOf, lastEventOf, timeSince } from '../state/late.js';
import { hasPlacer, isSameSender, speakerOf } from '../state/roles.js';
import { carrying, doubtBareNumber, underPlacerNumber, withBareValue } from './by-number.js';
import { hasOtherFillerNumber } from './children.js';
import { withoutSucceeded } from './replacements.js';
import { blockingOrders, isLongPast, isOpen, isOwnPatient, refuseOthers } from './same-patient.js';
import { fits, fitsBesidesTime, hasOtherModifiers, isSameService } from './siblings.js';
import { doubtEarlierJoins, isDrawOf, standInToJoin } from './stand-in.js';

// Whether a new order is new: or a resend, the same order at its collection, or a reused number.

/** The order that a new order turns out to be, or how a truly new one relates to the others. */
export interface NewOrderMatch extends Reading {
  order?: KnownOrder;
  /** Finished orders whose number it takes over. */
  succeeds?: KnownOrder[];
  /** Stand-ins for draws of the series that it orders. */
  adopts?: KnownOrder[];
}

/** The keys that the draft's order has, if the draft created it. */
export interface Keys {
  key: string;
  /** In format 1. */
  plain: string;
}

/** `orders` lacks those that the message has taken already, and `relatives` cannot be the draft's. */
export function matchNewOrder(
  draft: OrderDraft,
  keys: Keys,
  orders: readonly KnownOrder[],
  relatives: readonly (KnownOrder | undefined)[],
  drafts: readonly OrderDraft[],
  context: ApplyContext,
): NewOrderMatch {
  const current = withoutSucceeded(orders);
  const isCreatedByIt = (order: KnownOrder): boolean =>
    order.key === keys.key ||
    (order.key === keys.plain &&
      order.ledger.origin?.format === 1 &&
      fitsBesidesTime(draft, order));
  const keyed = current.find(isCreatedByIt);
  const unrelated = current.filter((order) => !relatives.includes(order));
  const own = keyed ? [keyed] : ownCandidates(draft, unrelated, context);

  const adopts = own.filter((order) => isDrawOf(draft, order, drafts));
  if (adopts.length > 0) return { adopts };
  const order = keyed ?? findSame(draft, own, drafts, context);
  if (!order || isReused(draft, order, context)) {
    doubtEarlierJoins(draft, own, context);
    const placed = underPlacerNumber(draft, unrelated, context).filter((one) =>
      isOwnPatient(one, context),
    );
    return {
      succeeds: [...new Set([...own, ...placed])].filter((one) => isOver(draft, one, context)),
    };
  }
  const isJoin = !hasPlacer(order) && speakerOf(draft, order, context).role === 'placer';
  const isAtCollection = addsCollection(draft, order);
  return {
    order,
    restates: isJoin ? 'join' : isAtCollection ? 'collection' : undefined,
    hasDoubtedNumber: doubtBareNumber(draft, order, context),
  };
}

function ownCandidates(
  draft: OrderDraft,
  orders: KnownOrder[],
  context: ApplyContext,
): KnownOrder[] {
  const numbers = numbersOf(draft.resource.identifier);
  const candidates = carrying(orders, numbers);
  const own = candidates.filter((order) => isOwnPatient(order, context));
  const others = candidates.filter((order) => !own.includes(order) && isOpen(order));
  const hasOwnOrder = carrying(own, numbersOfType(draft.resource, 'PLAC')).some((one) =>
    fits(draft, one),
  );
  refuseOthers(draft, blockingOrders(draft, others, hasOwnOrder, context), context);

  // The filler's status came first, and gave a bare placer number the filler's own system.
  const waiting = orders.filter(
    (one) => (!hasPlacer(one) || one.ledger.child) && !candidates.includes(one),
  );
  return [...own, ...withBareValue(waiting, numbers, context)].filter((one) =>
    mayBeRepeated(one, context),
  );
}

/** A potassium that is ordered after a panel's potassium is done is a new test, and so is a new draw. */
function mayBeRepeated(order: KnownOrder, context: ApplyContext): boolean {
  const { child, filler } = order.ledger;
  if (!child || child === 'reflex' || isSameSender(filler, context.receipt)) return true;
  return child === 'component' && (isOpen(order) || timeSince(lastEventOf(order), context) <= 0);
}

function findSame(
  draft: OrderDraft,
  own: KnownOrder[],
  drafts: readonly OrderDraft[],
  context: ApplyContext,
): KnownOrder | undefined {
  const isFromPaper = (order: KnownOrder): boolean =>
    !hasPlacer(order) &&
    !order.ledger.origin?.standIn &&
    speakerOf(draft, order, context).role === 'placer';
  const tests: ((order: KnownOrder) => boolean)[] = [
    (order) => fits(draft, order),
    (order) =>
      fitsBesidesTime(draft, order) && (addsCollection(draft, order) || isFromPaper(order)),
    (order) =>
      isFromPaper(order) &&
      isSameText(draft.resource.code, order.resource.code) &&
      !hasOtherModifiers(draft, order),
  ];
  for (const isSameOrder of tests) {
    const same = own.filter(isSameOrder);
    if (same.length > 1) throw ambiguous(draft, same, 'it could repeat any of them');
    if (same[0]) return same[0];
  }
  return standInToJoin(draft, own, drafts, context);
}

/** Many EHRs send NW when a test is ordered, and again when its specimen is collected. */
function addsCollection({ collection, specimen }: OrderDraft, order: KnownOrder): boolean {
  const { placerCollection: first, origin, life } = order.ledger;
  if (life.status === 'revoked' || life.status === 'entered-in-error' || !origin) return false;
  if (isSameTime(collection?.at, first?.at) === false) return false;
  const hadTime = first?.at !== undefined || (origin.format === 1 && !!order.resource.specimen);
  return (
    (collection?.at !== undefined && !hadTime) ||
    (collection?.hasCollector === true && !first?.hasCollector && origin.format !== 1) ||
    (!!specimen?.ids.length && !order.ledger.specimen?.ids.length)
  );
}

function isLongFinished(order: KnownOrder, context: ApplyContext): boolean {
  return !isOpen(order) && timeSince(endOf(order), context) > DAY;
}

/** Whether later messages under the number are no longer about this order, but about the draft's. */
function isOver(draft: OrderDraft, order: KnownOrder, context: ApplyContext): boolean {
  // The lab cancels a clotted tube's order, and enters the test again under a new filler number.
  const isReordered =
    order.ledger.life.stoppedBy === 'filler' &&
    isSameService(draft, order) &&
    hasOtherFillerNumber(draft, order);
  return isReordered || isLongFinished(order, context);
}

/** Whether an NW that would repeat a finished order is a new one. A resend that late is a doubt. */
function isReused(draft: OrderDraft, order: KnownOrder, context: ApplyContext): boolean {
  if (!isLongFinished(order, context)) return false;
  const start = startOf(draft.resource) ?? draft.collection?.at;
  const isOwnStart = [startOf(order.resource), order.ledger.collectedAt].some((own) =>
    isSameTime(start, own),
  );
  const startsLater = start !== undefined && !isOwnStart && Date.parse(start) > (endOf(order) ?? 0);
  if (startsLater || namesOtherVisit(draft, order, context)) return true;

  // After a downtime, orders are often entered days after the work was done.
  if (!hasPlacer(order) && !isLongPast(order, context)) return false;
  const text =
    `${describeDraft(draft)} was taken as a resend of ${describeOrders([order])}, which ended over ` +
    'a day earlier; if it is a new order, place it again under a new number';
  context.warn({ text, position: draft.position, doubt: { cause: 'reused-number' } });
  return false;
}

function namesOtherVisit(draft: OrderDraft, order: KnownOrder, context: ApplyContext): boolean {
  const { loaded, visit } = context;
  const own = localReference(order.resource.encounter?.reference, loaded.serverUrl);
  if (!own || !visit || draft.resource.encounter?.reference !== visit.fullUrl) return false;
  const values = visit.identity.map(({ value }) => value);
  const stored = loaded.read(own);
  return stored !== undefined && !identifiersOf(stored).some(({ value }) => values.includes(value));
}

import type { ServiceRequest } from 'fhir/r4.js';
import { isSameText } from '../../model/concepts.js';
import { EXTENSION_BASE } from '../../model/names.js';
import { isSameTime, startOf } from '../../model/occurrence.js';
import type { OrderDraft } from '../../model/order-message.js';
import { numbersOf, numbersOfType } from '../../model/order-numbers.js';
import { localReference } from '../../model/references.js';
import { identifiersOf } from '../../resources/loaded.js';
import type { Reading } from '../assignment.js';
import type { ApplyContext } from '../context.js';
import { ambiguous, describeDraft, describeOrders } from '../errors.js';
import type { KnownOrder } from '../state/known-orders.js';
import { endOf, timeSince } from '../state/late.js';
import { hasPlacer, isSameSender, speakerOf } from '../state/roles.js';
import {
  carrying,
  doubtBareNumber,
  hasOtherPlacerNumber,
  underOtherAuthority,
  underPlacerNumber,
  withBareValue,
} from './by-number.js';
import { hasOtherFillerNumber } from './children.js';
import { withoutSucceeded } from './replacements.js';
import {
  blockingOrders,
  isLongPast,
  isOpen,
  isOwnPatient,
  mayBeSamePatient,
  refuseOthers,
} from './same-patient.js';
import { fits, fitsBesidesTime, isSameService } from './siblings.js';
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

const DAY = 24 * 60 * 60 * 1000;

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
  const waiting = orders.filter((order) => !hasPlacer(order) && !candidates.includes(order));
  const isOwnKind = ({ ledger }: KnownOrder): boolean =>
    ledger.child !== 'occurrence' || isSameSender(ledger.filler, context.receipt);
  return [...own.filter(isOwnKind), ...withBareValue(waiting, numbers, context)];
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

/** OBR-11, as the order's `specimen-action` extension has it: add this test to an existing specimen. */
function isAddOnTest({ extension }: ServiceRequest): boolean {
  const action = extension?.find(({ url }) => url === `${EXTENSION_BASE}specimen-action`);
  return action?.valueCodeableConcept?.coding?.[0]?.code === 'A';
}

/**
 * A filler's NW for an order that another placed, as in IHE's "procedure scheduled", is a status.
 * Gives the draft as that status, if it is one.
 */
export function asStatus(
  draft: OrderDraft,
  nearby: readonly KnownOrder[],
  context: ApplyContext,
): OrderDraft | undefined {
  const { event, resource } = draft;
  if ((event.code !== 'NW' && event.code !== 'PA') || nearby.length === 0) return undefined;
  const reached = new Set([
    ...carrying(nearby, numbersOf(resource.identifier)),
    ...underPlacerNumber(draft, nearby, context),
    ...underOtherAuthority(draft, nearby, context),
  ]);
  const isPlacedByAnother = (order: KnownOrder): boolean =>
    hasPlacer(order) &&
    !isSameSender(order.ledger.placer, context.receipt) &&
    mayBeSamePatient(order, context) &&
    !hasOtherPlacerNumber(order.resource, numbersOf(resource.identifier)) &&
    speakerOf(draft, order, context).role === 'filler';
  const placed = withoutSucceeded([...reached]).filter(isPlacedByAnother);
  const isNamedAmong = placed.some(
    (order) => isSameService(draft, order) || isSameText(resource.code, order.resource.code),
  );
  // Under another code it is the filler's name for the only order, or else a test that it adds.
  const isOnly = placed.filter(({ parent }) => !parent).length === 1 && !isAddOnTest(resource);
  if (!isNamedAmong && !isOnly) return undefined;
  return { ...draft, event: { ...event, action: 'accept', byFiller: true } };
}

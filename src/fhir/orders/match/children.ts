import type { Identifier } from 'fhir/r4.js';
import { isNamed, isSameConcept } from '../../model/concepts.js';
import { isSeries, repeats, startOf } from '../../model/occurrence.js';
import type { OrderDraft } from '../../model/order-message.js';
import { numbersOf, numbersOfType } from '../../model/order-numbers.js';
import { actOn } from '../assignment.js';
import type { ApplyContext } from '../context.js';
import type { KnownOrder } from '../state/known-orders.js';
import type { Ledger } from '../state/ledger.js';
import { stops } from '../state/lifecycle.js';
import { hasPlacer, speakerOf } from '../state/roles.js';
import { carrying, hasOtherPlacerNumber, hasValueOf, underPlacerNumber } from './by-number.js';
import { withoutSucceeded } from './replacements.js';
import { isClaimant } from './same-message.js';
import { isOpen, isOwnPatient } from './same-patient.js';
import {
  agreement,
  isAnotherTestThan,
  isOtherService,
  isSameService,
  withServiceOf,
} from './siblings.js';

// When a filler's message makes a child order, and when any message means a child and not its parent.

/** The child order that a draft creates. */
export interface NewChild {
  parent: KnownOrder;
  kind: NonNullable<Ledger['child']>;
  /** The child is a whole draw of its series, and so takes the parent's code. */
  isWholeDraw?: boolean;
}

/** Whether the draft says that it is a child: by OBR-11 G, or by naming a parent. */
export function marksChild({ parent, resource }: OrderDraft): boolean {
  return parent !== undefined || resource.intent === 'reflex-order';
}

/** Of a parent and its children, keeps the children that the draft singles out, else the parent. */
export function parentOrChildren(
  draft: OrderDraft,
  found: KnownOrder[],
  context: ApplyContext,
): KnownOrder[] {
  const { orders } = context;
  // A panel's components may have a filler number that the panel itself was never given.
  const namesNone =
    isNamed(draft.resource.code) && found.every((one) => isOtherService(draft, one));
  const panels = found.filter(({ ledger }) => namesNone && ledger.child === 'component');
  const family = new Set([...found, ...panels.flatMap((one) => orders.parentOf(one) ?? [])]);

  const [tops, meant]: [KnownOrder[], KnownOrder[]] = [[], []];
  for (const order of family) {
    const parent = orders.parentOf(order);
    if (!parent || !family.has(parent)) tops.push(order);
    else if (singlesOut(draft, order, parent, context)) meant.push(order);
  }
  if (meant.length === 0) return tops;
  return [...meant, ...tops.filter((top) => !meant.some(({ parent }) => parent === top.reference))];
}

function singlesOut(
  draft: OrderDraft,
  child: KnownOrder,
  parent: KnownOrder,
  context: ApplyContext,
): boolean {
  const namesParent = isSameService(draft, parent);
  if (isSameService(draft, child) && !namesParent) return true;
  if (isAnotherTestThan(draft, child) || (namesParent && isOtherService(draft, child)))
    return false;
  const isFillers = speakerOf(draft, parent, context).role === 'filler';
  // The placer takes the number that a panel's components share for the panel's.
  if (hasNumberOfOnly(draft, child, parent)) return isFillers || child.ledger.child !== 'component';

  // A placer cannot know the draws that the filler made, and quotes the series by its first time.
  const knowsChild = !child.ledger.child || isFillers;
  const details = agreement(draft, child);
  const isSingle = !repeats(draft.resource) && (namesParent || isSameService(draft, child));
  return knowsChild && isSingle && details.includes(true) && !details.includes(false);
}

function hasNumberOfOnly(draft: OrderDraft, order: KnownOrder, other: KnownOrder): boolean {
  return numbersOf(draft.resource.identifier).some(
    (number) => hasValueOf(order, number) && !hasValueOf(other, number),
  );
}

/** A marked draft is a new child if it has a service or a number of its own, and no order yet. */
export function markedChild(
  draft: OrderDraft,
  parent: KnownOrder,
  candidates: KnownOrder[],
): NewChild | undefined {
  const isKnown = (order: KnownOrder): boolean =>
    order !== parent &&
    (isSameService(draft, order) ||
      (hasNumberOfOnly(draft, order, parent) && !isAnotherTestThan(draft, order)));
  if (candidates.some(isKnown)) return undefined;

  const quoted = draft.parent?.numbers.map(({ value }) => value);
  const isOwnNumber = (number: Identifier): boolean =>
    !hasValueOf(parent, number) && !quoted?.includes(number.value);
  const hasOwnNumber = quoted
    ? !draft.unnumbered && numbersOf(draft.resource.identifier).some(isOwnNumber)
    : hasOtherFillerNumber(draft, parent);
  // An order that is itself a reflex is marked as one in every message about it.
  const isOwnMark =
    !quoted && parent.resource.intent === 'reflex-order' && !parent.ledger.fillerCode;
  if (isOwnMark || (!hasOwnNumber && !isOtherService(draft, parent))) return undefined;
  return { parent, kind: kindUnder(draft, parent) };
}

/** The kind of a child that names its parent, or that follows it as a CH. */
export function kindUnder(draft: OrderDraft, parent: KnownOrder): NewChild['kind'] {
  const { resource, event } = draft;
  if (resource.intent === 'reflex-order') return 'reflex';
  if (isSeries(parent.resource) && !isOtherService(draft, parent)) return 'occurrence';
  return event.code === 'SN' || !isOpen(parent) ? 'reflex' : 'component';
}

/** When the draft's draw is, if it is one: it has its own filler number and time, and no pattern. */
function drawTimeOf({ resource, collection }: OrderDraft, parent: KnownOrder): string | undefined {
  const hasOwnNumber = numbersOfType(resource, 'FILL').some((one) => !hasValueOf(parent, one));
  const isDraw = isSeries(parent.resource) && !isSeries(resource) && hasOwnNumber;
  return isDraw ? (collection?.at ?? startOf(resource)) : undefined;
}

const HALF_A_DAY = 12 * 60 * 60 * 1000;

/** A draw is seldom on the minute. It is the nearest one that the placer planned as a child, if any. */
export function plannedDrawOf(
  draft: OrderDraft,
  parent: KnownOrder,
  { orders }: ApplyContext,
): KnownOrder | undefined {
  const time = drawTimeOf(draft, parent);
  if (!time || isAnotherTestThan(draft, parent)) return undefined;
  const distance = ({ resource }: KnownOrder): number =>
    Math.abs(Date.parse(startOf(resource) ?? '') - Date.parse(time));
  const [nearest] = orders
    .childrenOf(parent)
    .filter((child) => !child.ledger.child && distance(child) < HALF_A_DAY)
    .filter((child) => isSameConcept(child.resource.code, parent.resource.code))
    .toSorted((a, b) => distance(a) - distance(b));
  const isFree = nearest && isOpen(nearest) && !hasOtherFillerNumber(draft, nearest);
  return isFree ? nearest : undefined;
}

/** The child that one draw of a series makes. */
export function occurrenceOf(
  draft: OrderDraft,
  parent: KnownOrder,
  drafts: readonly OrderDraft[],
  context: ApplyContext,
): NewChild | undefined {
  if (!drawTimeOf(draft, parent)) return undefined;
  const isOfKnownDraw = context.orders
    .childrenOf(parent)
    .some((one) => hasNumberOfOnly(draft, one, parent));
  if (isOfKnownDraw || namesSeveralServices(draft, parent, drafts, context))
    return { parent, kind: 'occurrence' };
  if (isAnotherTestThan(draft, parent)) return { parent, kind: 'reflex' };
  return { parent, kind: 'occurrence', isWholeDraw: true };
}

/** A filler's draft under another service is a child, unless that can be its name for the order. */
export function childByService(
  draft: OrderDraft,
  parent: KnownOrder,
  drafts: readonly OrderDraft[],
  context: ApplyContext,
): NewChild | undefined {
  if (!isOtherService(draft, parent)) return undefined;
  const { fillerCode, isReported } = parent.ledger;
  const hasComponents = context.orders
    .childrenOf(parent)
    .some((one) => one.ledger.child === 'component');
  const isPanel =
    (hasComponents && !isReported) || namesSeveralServices(draft, parent, drafts, context);
  const isAnotherTest =
    fillerCode !== undefined &&
    !fillerCode.stale &&
    (stops(actOn(draft, parent, context)) ||
      hasOtherFillerNumber(draft, parent) ||
      draft.event.code === 'NW');
  if (!isPanel && !isAnotherTest) return undefined;
  const isAdded = !isOpen(parent) || (!isPanel && !stops(actOn(draft, parent, context)));
  return { parent, kind: isAdded ? 'reflex' : 'component' };
}

function namesSeveralServices(
  draft: OrderDraft,
  order: KnownOrder,
  drafts: readonly OrderDraft[],
  { orders }: ApplyContext,
): boolean {
  const isForSibling = (other: OrderDraft): boolean => {
    const sharing = orders
      .withValueOf(numbersOf(other.resource.identifier))
      .filter(({ parent }) => !parent);
    const named = withServiceOf(other, sharing);
    return named.length > 0 && !named.includes(order);
  };
  return drafts.some(
    (other) =>
      isSameConcept(other.resource.code, draft.resource.code) === false &&
      other.event.action !== 'change' &&
      !marksChild(other) &&
      (other.target ? other.target === order.reference : isClaimant(other, order)) &&
      !hasOtherPlacerNumber(order.resource, numbersOf(other.resource.identifier)) &&
      !isForSibling(other),
  );
}

/** Whether the order and the draft each have a filler number, and not the same one. */
export function hasOtherFillerNumber({ resource }: OrderDraft, order: KnownOrder): boolean {
  const given = numbersOfType(resource, 'FILL');
  const hasOwn = numbersOfType(order.resource, 'FILL').length > 0;
  return hasOwn && given.length > 0 && !given.some((number) => hasValueOf(order, number));
}

/** What child a filler's SN, CH or NW is, of the parent that it names or whose number it shares. */
export function childOfNewOrder(
  draft: OrderDraft,
  named: KnownOrder | undefined,
  nearby: readonly KnownOrder[],
  drafts: readonly OrderDraft[],
  context: ApplyContext,
): NewChild | undefined {
  const isFillerOf = (order: KnownOrder): boolean =>
    speakerOf(draft, order, context).role === 'filler';
  if (named)
    return isFillerOf(named) ? { parent: named, kind: kindUnder(draft, named) } : undefined;
  if (draft.parent) return undefined;

  const placed = underPlacerNumber(draft, nearby, context);
  const sharing =
    placed.length > 0 ? placed : carrying(nearby, numbersOf(draft.resource.identifier));
  const [parent, ...others] = withoutSucceeded(sharing).filter(
    (order) => !order.parent && isOwnPatient(order, context),
  );
  if (!parent || others.length > 0 || !isFillerOf(parent)) return undefined;
  const isAnotherTest = isOtherService(draft, parent) && hasOtherFillerNumber(draft, parent);
  const isReflex =
    marksChild(draft) || (isAnotherTest && parent.ledger.fillerCode && hasPlacer(parent));
  return isReflex ? { parent, kind: 'reflex' } : occurrenceOf(draft, parent, drafts, context);
}

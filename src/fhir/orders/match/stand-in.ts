import { isNamed, isSameConcept } from '../../model/concepts.js';
import { identifierType } from '../../model/identifiers.js';
import { repeats, startOf } from '../../model/occurrence.js';
import type { OrderDraft } from '../../model/order-message.js';
import { carries, numbersOf, numbersOfType, realPlacerNumbers } from '../../model/order-numbers.js';
import { actOn } from '../assignment.js';
import type { ApplyContext } from '../context.js';
import { describeDraft, describeOrders } from '../errors.js';
import type { KnownOrder } from '../state/known-orders.js';
import { turnOf } from '../state/late.js';
import type { Origin, Role } from '../state/ledger.js';
import {
  advance,
  holds,
  isStoppedByPlacer,
  NEW_LIFE,
  stops,
  type Life,
} from '../state/lifecycle.js';
import { markForAll, missedRequests, type Marks } from '../state/watermarks.js';
import { isSameSender, speakerOf } from '../state/roles.js';
import { underPlacerNumber } from './by-number.js';
import { claimantsOf } from './same-message.js';
import { isOwnPatient } from './same-patient.js';
import { fits, fitsBesidesTime, isSameService } from './siblings.js';

// An update that comes before its new order creates a stand-in. When the new order does come, the
// two should end as if they had come in turn.

/** What kind of stand-in an order is, if this draft creates it and it is no child. */
export function standInBy({ event, resource }: OrderDraft, role: Role): Origin['standIn'] {
  if (event.action === 'place') {
    // A filler's NW under a placer's number tells of an order that was placed elsewhere.
    const isAnnouncement = role === 'filler' && event.code === 'NW';
    return isAnnouncement && realPlacerNumbers(resource).length > 0 ? 'report' : undefined;
  }
  if (stops(event) || holds(event)) return 'stop';
  return event.action === 'change' ? 'change' : 'report';
}

/**
 * The stand-in that a placer's new order joins, though its service or a detail differs. `own` are
 * the patient's orders under its number. Each side must name just one service there.
 */
export function standInToJoin(
  draft: OrderDraft,
  own: readonly KnownOrder[],
  drafts: readonly OrderDraft[],
  context: ApplyContext,
): KnownOrder | undefined {
  const isFree = (order: KnownOrder): boolean =>
    !claimantsOf(order, drafts).some((other) => other !== draft && fits(other, order));
  const standIns = own.filter(
    (order) => order.native && order.ledger.origin?.standIn && isFree(order),
  );
  const [order] = standIns;
  if (!order || speakerOf(draft, order, context).role !== 'placer') return undefined;

  const { origin, filler } = order.ledger;
  const { sequence } = turnOf(order.ledger, draft.event, 'placer', context);
  const isLate = sequence < (origin?.sequence ?? 0);
  const isFromFiller = origin !== undefined && isSameSender(filler, origin);
  const isAlone =
    own.filter((one) => !one.parent).length === 1 && claimantsOf(order, drafts).length === 1;
  const namesOther = isSameConcept(draft.resource.code, order.resource.code) === false;
  // A filler has its own codes and times, but a left knee is not a right one.
  const isSibling = !namesOther && !fitsBesidesTime(draft, order) && !isLate;
  const joins = isAlone && (isFromFiller || isLate) && !isSibling && !context.contested.has(order);

  const isStopped = order.resource.status === 'revoked';
  const isDoubt = joins ? namesOther && isStopped : !isSibling && (isFromFiller || isStopped);
  const outcome = joins ? 'is taken to be' : 'was created beside, and may duplicate,';
  const advice = isDoubt ? `; check whether the two are one order` : '';
  context.warn({
    position: draft.position,
    text: `${describeDraft(draft)} ${outcome} ${describeOrders(standIns)}, which an update created${advice}`,
    doubt: isDoubt ? { cause: 'stand-in' } : undefined,
  });
  return joins ? order : undefined;
}

/** A further service under the number shows that an earlier join may have picked the wrong one. */
export function doubtEarlierJoins(
  draft: OrderDraft,
  own: readonly KnownOrder[],
  context: ApplyContext,
): void {
  for (const order of own) {
    if (!order.ledger.origin?.joinedUnderOtherCode) continue;
    if (isSameConcept(draft.resource.code, order.resource.code) !== false) continue;
    const text =
      `${describeDraft(draft)} shares its number with ${describeOrders([order])}, which took a ` +
      'status that came first under another code; check which of the two that status was about';
    context.warn({ text, position: draft.position, doubt: { cause: 'stand-in' } });
  }
}

/** Whether the stand-in is one draw of the series that the draft orders, and not the series. */
export function isDrawOf(
  draft: OrderDraft,
  order: KnownOrder,
  drafts: readonly OrderDraft[],
): boolean {
  const { origin, filler, collectedAt } = order.ledger;
  return (
    repeats(draft.resource) &&
    !repeats(order.resource) &&
    origin?.standIn !== undefined &&
    isSameSender(filler, origin) &&
    (collectedAt ?? startOf(order.resource)) !== undefined &&
    numbersOfType(order.resource, 'FILL').some((one) => !carries(draft.resource.identifier, one)) &&
    (isSameService(draft, order) || claimantsOf(order, drafts).length === 1)
  );
}

/** Notes a stop or hold that is for every order of a placer number, also one that is yet to come. */
export function markIfForAll(
  marks: Marks,
  { resource, event }: OrderDraft,
  sequence: number,
): void {
  const numbers = numbersOf(resource.identifier);
  const isForAll =
    numbers.length > 0 &&
    numbers.every((number) => identifierType(number) !== 'FILL') &&
    !isNamed(resource.code);
  if (isForAll) markForAll(marks, event, sequence);
}

/** How a new order starts: stopped or held, if a newer message did that to all its siblings. */
export function firstLife(
  draft: OrderDraft,
  orders: readonly KnownOrder[],
  context: ApplyContext,
): Life {
  const missed = ({ ledger }: KnownOrder): ('stop' | 'hold')[] =>
    missedRequests(ledger.marks, turnOf(ledger, draft.event, 'placer', context).sequence);
  if (orders.length === 0) return NEW_LIFE;
  const shared = numbersOf(draft.resource.identifier).filter(
    (number) => identifierType(number) !== 'FILL',
  );
  const actions = orders
    .filter((order) => missed(order).length > 0)
    .filter(({ resource }) => shared.some((number) => carries(resource.identifier, number)))
    .filter((order) => isOwnPatient(order, context))
    .flatMap(missed);
  return (['hold', 'stop'] as const)
    .filter((action) => actions.includes(action))
    .reduce((life, action) => advance(life, { code: '', action, requested: true }).life, NEW_LIFE);
}

/** `near` are the stored orders that have the value of one of the draft's numbers. */
export function warnOfStandIn(draft: OrderDraft, near: KnownOrder[], context: ApplyContext): void {
  const also = near.length > 0 ? `; the same value is on ${describeOrders(near)}` : '';
  const text = `no order was found for ${describeDraft(draft)}, so it was created${also}`;
  // The filler may be working, under a new number, on a test that the placer has cancelled.
  const isDoubt = underPlacerNumber(draft, near, context).some(
    (order) =>
      isStoppedByPlacer(order.ledger.life) &&
      isSameService(draft, order) &&
      speakerOf(draft, order, context).role === 'filler' &&
      !stops(actOn(draft, order, context)),
  );
  const { position } = draft;
  if (!isDoubt) return context.warn({ text, position });
  const advice = ', which its placer stopped; check whether the test is still wanted';
  context.warn({ text: text + advice, position, doubt: { cause: 'work-after-stop' } });
}

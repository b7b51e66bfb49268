import { isNamed, isSameConcept } from '../../model/concepts.js';
import { identifierType } from '../../model/identifiers.js';
import type { OrderDraft, OrderEvent } from '../../model/order-message.js';
import { carries, numbersOf } from '../../model/order-numbers.js';
import type { ApplyContext } from '../context.js';
import type { KnownOrder } from '../state/known-orders.js';
import type { Origin } from '../state/ledger.js';
import { advance, holds, NEW_LIFE, stops, type Life } from '../state/lifecycle.js';
import { markForAll, missedRequests, type Marks } from '../state/out-of-order.js';
import { carrying } from './by-number.js';
import { isOwnPatient } from './same-patient.js';

// An update that comes before its new order creates a stand-in. When the new order does come, the
// two should end as if they had come in turn.

/** What kind of stand-in an order is, if this event creates it. */
export function standInBy(event: OrderEvent): Origin['standIn'] {
  if (event.action === 'place') return undefined;
  if (stops(event) || holds(event)) return 'stop';
  return event.action === 'change' ? 'change' : 'report';
}

/** The patient's order that an update created under the draft's number, if it is alone there. */
export function standInFor(
  draft: OrderDraft,
  orders: readonly KnownOrder[],
  context: ApplyContext,
): KnownOrder | undefined {
  const numbers = numbersOf(draft.resource.identifier);
  const [order, ...others] = carrying(orders, numbers).filter(
    (one) => isOwnPatient(one, context),
  );
  const standIn = order?.ledger.origin?.standIn;
  if (!order || !standIn || others.length > 0) return undefined;
  const namesOther = isSameConcept(draft.resource.code, order.resource.code) === false;
  return standIn === 'stop' && namesOther && !context.matching?.stopOtherService ? undefined : order;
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
  const { sequence } = context.receipt;
  if (orders.length === 0) return NEW_LIFE;
  const shared = numbersOf(draft.resource.identifier).filter(
    (number) => identifierType(number) !== 'FILL',
  );
  const actions = orders
    .filter(({ ledger }) => missedRequests(ledger.marks, sequence).length > 0)
    .filter(({ resource }) => shared.some((number) => carries(resource.identifier, number)))
    .filter((order) => isOwnPatient(order, context))
    .flatMap(({ ledger }) => missedRequests(ledger.marks, sequence));
  return (['hold', 'stop'] as const)
    .filter((action) => actions.includes(action))
    .reduce((life, action) => advance(life, { code: '', action, requested: true }).life, NEW_LIFE);
}

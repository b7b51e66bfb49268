// Applies one order message, or a filler's response, to the FHIR server.
import { deliverOrders, type DeliveryOptions } from '../../fhir/orders/index.js';
import type { Json, Outcome } from '../../queue/message.js';
import type { Message } from '../../v2/message.js';
import { takeResponse } from '../responses/index.js';
import { TakenOver } from '../runtime/outcomes.js';
import { fhirTarget, receiptOf, wasWoken, type Attempt, type DeliveryContext } from './attempt.js';
import type { InboundOrders } from './kinds.js';
import { numberKey, placedKey } from './ordering-keys.js';
import { awaitSearch, checkTurn, hasOtherNewOrder } from './ordering.js';

export async function deliverOrderMessage(
  inbound: InboundOrders,
  attempt: Attempt,
): Promise<Outcome> {
  const target = await fhirTarget(attempt.runtime);
  const { mapped, refusals } = await takeResponse(inbound, attempt);
  const options = deliveryOptions(attempt, inbound.message);
  const { orders, written, warnings } = await deliverOrders(mapped, target, options);

  const numbers = orders.flatMap((order) => order.numbers);
  const takesResults = [...attempt.settings.feeds.values()].some(({ results }) => results);
  return {
    status: 'delivered',
    result: { orders, written } as unknown as Json,
    orders: orders.map(({ reference }) => reference),
    warnings: [...refusals, ...warnings.map(({ text }) => text)].map((text) => ({ text })),
    provides: [...numbers.map(numberKey), ...(takesResults ? numbers.map(placedKey) : [])],
  };
}

/** How an order message or a result is applied to its orders. */
export function deliveryOptions(attempt: Attempt, message: Message): DeliveryOptions {
  const { stored, feed, hold, runtime } = attempt;
  const { attention } = runtime.queue;
  const context: DeliveryContext = stored.context;
  return {
    receipt: receiptOf(attempt, message),
    role: feed.role,
    changes: feed.changes,
    results: feed.results,
    patients: feed.patients,
    matching: feed.matching,
    retried: stored.retried || context.sequence !== undefined,
    woken: wasWoken(attempt),
    remap: context.remap,
    confirmPatient: context.confirmPatient,
    async beforeWrite(numbers) {
      await checkTurn(attempt, numbers);
      if (!(await hold.isHeld())) throw new TakenOver();
    },
    onOrderMissed: () => awaitSearch(attempt),
    onDoubts: (doubts) =>
      attention.raise(doubts.map((doubt) => ({ ...doubt, kind: 'doubt', messageId: stored.id }))),
    onDoubtsEnded: (doubts) =>
      attention.close(doubts.map((doubt) => ({ ...doubt, kind: 'doubt' }))),
    hasOtherNewOrder: (numbers, before) => hasOtherNewOrder(attempt, numbers, before),
  };
}

// Applies one order message, or a filler's response, to the FHIR server.
import { deliverOrders } from '../../fhir/orders/index.js';
import type { Json, Outcome } from '../../queue/message.js';
import { takeResponse } from '../responses/index.js';
import { TakenOver } from '../runtime/outcomes.js';
import { fhirTarget, receiptOf, type Attempt, type DeliveryContext } from './attempt.js';
import type { InboundOrders } from './kinds.js';
import { numberKey } from './ordering-keys.js';
import { checkTurn, hasOtherNewOrder } from './ordering.js';

export async function deliverOrderMessage(
  inbound: InboundOrders,
  attempt: Attempt,
): Promise<Outcome> {
  const { stored, feed, hold, runtime } = attempt;
  const context: DeliveryContext = stored.context;
  const target = await fhirTarget(runtime);
  const { mapped, refusals } = await takeResponse(inbound, attempt);

  const { orders, written, warnings } = await deliverOrders(mapped, target, {
    receipt: receiptOf(attempt, inbound.message),
    patients: feed.patients,
    matching: feed.matching,
    retried: stored.retried || context.sequence !== undefined,
    remap: context.remap,
    confirmPatient: context.confirmPatient,
    async beforeWrite(numbers) {
      await checkTurn(attempt, numbers);
      if (!(await hold.isHeld())) throw new TakenOver();
    },
    hasOtherNewOrder: (numbers, before) => hasOtherNewOrder(attempt, numbers, before),
  });
  return {
    status: 'delivered',
    result: { orders, written } as unknown as Json,
    orders: orders.map(({ reference }) => reference),
    warnings: [...refusals, ...warnings.map(({ text }) => text)].map((text) => ({ text })),
    provides: orders.flatMap(({ numbers }) => numbers.map(numberKey)),
  };
}

// Applies one ORU or OUL to its orders and its reports.
import { deliverResults } from '../../fhir/reports/index.js';
import type { Json, Outcome } from '../../queue/message.js';
import { takeResponse } from '../responses/index.js';
import { fhirTarget, type Attempt } from './attempt.js';
import { deliveryOptions } from './deliver-orders.js';
import type { InboundResults } from './kinds.js';
import { numberKey, numbersOfResult, placedKey } from './ordering-keys.js';

export async function deliverResultMessage(
  { message, mapped }: InboundResults,
  attempt: Attempt,
): Promise<Outcome> {
  const target = await fhirTarget(attempt.runtime);
  // A result may name its order by a placer number that export made for it.
  const aimed = await takeResponse({ kind: 'orders', message, mapped }, attempt);
  const { orders, written, warnings, withoutOrder } = await deliverResults(
    { ...mapped, orders: aimed.mapped.orders },
    target,
    deliveryOptions(attempt, message),
  );
  return {
    status: 'delivered',
    result: { orders, written } as unknown as Json,
    orders: orders.map(({ reference }) => reference),
    warnings: warnings.map(({ text }) => ({ text })),
    provides: orders.flatMap(({ numbers }) => numbers.map(numberKey)),
    awaits: withoutOrder.flatMap(numbersOfResult).map(placedKey),
  };
}

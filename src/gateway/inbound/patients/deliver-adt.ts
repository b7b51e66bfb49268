// Applies one ADT message to the FHIR server.
import { deliverAdt, type MovedOrder } from '../../../fhir/adt/index.js';
import { describeConcept } from '../../../fhir/model/concepts.js';
import type { MessageSource } from '../../../fhir/model/order-message.js';
import { numbersOf } from '../../../fhir/model/order-numbers.js';
import { isFinished } from '../../../fhir/orders/index.js';
import type { NewAttentionItem } from '../../../queue/attention/item.js';
import type { Json, Outcome } from '../../../queue/message.js';
import { TakenOver } from '../../runtime/outcomes.js';
import { fhirTarget, type Attempt } from '../attempt.js';
import { releaseFailed } from './confirmations.js';
import { deliveryOptions } from '../deliver-orders.js';
import type { InboundAdt } from '../kinds.js';
import { awaitSearch, checkTurn } from '../ordering.js';

/** A merge may move thousands of orders and results. Its stored message lists only so many. */
const MOST_LISTED = 200;

export async function deliverAdtMessage(
  { message, mapped }: InboundAdt,
  attempt: Attempt,
): Promise<Outcome> {
  const { stored, hold, runtime } = attempt;
  // What a merge or a move does not find stays with the wrong patient.
  if (mapped.events.some(({ merges, renumbers, moves }) => merges ?? renumbers ?? moves))
    awaitSearch(attempt);
  const raise = async (items: Omit<NewAttentionItem, 'kind'>[]): Promise<void> => {
    const messageId = stored.id;
    await runtime.queue.attention.raise(
      items.map((item) => ({ ...item, kind: 'doubt', messageId })),
    );
  };
  const { receipt, patients, retried, remap, confirmPatient } = deliveryOptions(attempt, message);
  const delivery = await deliverAdt(mapped, await fhirTarget(runtime), {
    ...{ receipt, patients, retried, remap, confirmPatient },
    async beforeWrite(numbers) {
      await checkTurn(attempt, numbers, 'patient');
      if (!(await hold.isHeld())) throw new TakenOver();
    },
    beforeMove: (moved) => raise(moved.filter(isOpen).map((one) => movedDoubt(one, mapped.source))),
  });
  const { written, warnings, moved, corrected } = delivery;
  await raise(
    warnings.flatMap(({ text, doubt }) =>
      doubt ? { subject: stored.id, ...doubt, numbers: [], text } : [],
    ),
  );
  for (const patient of corrected) await releaseFailed(patient, 'ADT', attempt);

  const listed = [...moved.filter(isOpen), ...moved.filter((one) => !isOpen(one))];
  const orders = listed.slice(0, MOST_LISTED).map((one) => effectOf(one, mapped.source));
  return {
    status: 'delivered',
    result: { orders, written: written.slice(0, MOST_LISTED) } as unknown as Json,
    orders: orders.map(({ reference }) => reference),
    warnings: warnings.map(({ text }) => ({ text })),
  };
}

function isOpen({ order }: MovedOrder): boolean {
  return !isFinished(order.status);
}

function movedDoubt(
  { reference, order, to }: MovedOrder,
  { type }: MessageSource,
): Omit<NewAttentionItem, 'kind'> {
  const from = order.subject.display ?? order.subject.reference;
  return {
    cause: 'patient-moved',
    subject: reference,
    order: reference,
    numbers: numbersOf(order.identifier).flatMap(({ value }) => value ?? []),
    text:
      `${type} moved the open order ${describeConcept(order.code) ?? reference} from ${from} to ` +
      `${to}. Check that its filler has the right patient. Its diagnoses, allergies and insurance ` +
      'stay with the first one.',
  };
}

/** What the console shows of the order, as it does for an order message. */
function effectOf(
  { reference, order, to }: MovedOrder,
  { type }: MessageSource,
): { reference: string } & Record<string, unknown> {
  return {
    reference,
    control: type,
    outcome: 'changed',
    status: order.status,
    service: describeConcept(order.code),
    changes: [{ element: 'subject', from: order.subject.display ?? order.subject.reference, to }],
  };
}

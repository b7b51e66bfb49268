// Keeps one order's messages in arrival order where their ordering keys alone cannot.
import type { OrderDraft } from '../../fhir/model/order-message.js';
import { MatchError } from '../../fhir/resources/errors.js';
import type { MessageFilter } from '../../queue/index.js';
import { OutOfTurn } from '../runtime/outcomes.js';
import type { Attempt } from './attempt.js';
import type { Inbound } from './kinds.js';
import { mapMessage } from './map.js';
import { numberKey, orderNumbers } from './ordering-keys.js';

/**
 * Throws `OutOfTurn` if an earlier message is queued under another of the order's numbers. An XO
 * with only P1 and a CA with only F1 share no key; only the stored order shows that they are one.
 * The same holds for a patient's record numbers.
 */
export async function checkTurn(
  { stored, runtime }: Attempt,
  numbers: string[],
  of: 'order' | 'patient' = 'order',
): Promise<void> {
  const own = new Set(of === 'order' ? stored.terms.numbers : stored.terms.patients);
  for (const number of new Set(numbers.filter((one) => !own.has(one)))) {
    const { items } = await runtime.queue.messages.search({
      ...(of === 'order' ? { number } : { patient: number }),
      direction: 'in',
      state: 'queued',
      oldestFirst: true,
      limit: 5,
    });
    const earlier = items.find(({ sequence }) => sequence < stored.sequence);
    if (earlier) throw new OutOfTurn(`It waits for ${earlier.id}, which is for the same ${of}.`);
  }
}

/** Whether another undelivered message, from before `before`, may place one of these numbers. */
export async function hasOtherNewOrder(
  { stored: own, settings, runtime: { queue } }: Attempt,
  numbers: string[],
  before: number,
): Promise<boolean> {
  for (const number of numbers) {
    const filter: MessageFilter = {
      number,
      direction: 'in',
      state: ['queued', 'failed', 'rejected'],
    };
    for await (const { id, sequence } of queue.messages.walk(filter)) {
      if (id === own.id || id === own.originalId || sequence >= before) continue;
      const other = await queue.messages.get(id);
      const feed = other && settings.feeds.get(other.channel);
      const inbound = feed && (await mapMessage(other.raw, feed).catch(() => undefined));
      // A message that cannot be mapped yet may hold anything.
      if (!inbound) return true;
      const isNew = (order: OrderDraft): boolean =>
        order.event.action === 'place' && orderNumbers(order).includes(number);
      if (inbound.kind === 'orders' && inbound.mapped.orders.some(isNew)) return true;
    }
  }
  return false;
}

/** An update that came before its order is queued again when one of these keys is delivered. */
export function awaitedKeys(error: unknown, inbound: Inbound): string[] | undefined {
  if (!(error instanceof MatchError) || error.code !== 'order-not-found') return undefined;
  if (inbound.kind !== 'orders' && inbound.kind !== 'results') return undefined;
  const missing = inbound.mapped.orders.filter(({ position }) => position === error.position);
  return missing.flatMap(orderNumbers).map(numberKey);
}

/** Throws `OutOfTurn` while a search may still miss what was written before the message came. */
export function awaitSearch({ stored, runtime }: Pick<Attempt, 'stored' | 'runtime'>): void {
  const { searchLag } = runtime.config.fhir;
  // The history's times are Redis's, as `receivedAt` is, and that clock may be ahead of this one.
  const { at = 0, lastAt = at } = stored.history.at(-1) ?? {};
  if (!searchLag || Math.max(Date.now(), lastAt) >= stored.receivedAt + searchLag) return;
  throw new OutOfTurn("It waits for the FHIR server's search to catch up; see fhir.searchLag.");
}

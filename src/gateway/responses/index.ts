// A filler's ORR, ORL or ACK: load what was sent, correlate, and store what that changes.
import { isOnServer } from '../../fhir/model/order-graph.js';
import type { MappedMessage } from '../../mapping/to-fhir/index.js';
import type { StateValues } from '../../queue/index.js';
import { Records } from '../export/records.js';
import type { Attempt } from '../inbound/attempt.js';
import type { InboundOrders } from '../inbound/kinds.js';
import { correlate, mention } from './correlate.js';
import { loadResponseFacts } from './load.js';

/**
 * The message, aimed at the exported orders that it means. A refusal is noted on the message that it
 * answers, and if it names no order, it means that message's orders.
 */
export async function takeResponse(
  inbound: InboundOrders,
  attempt: Attempt,
): Promise<{ mapped: MappedMessage; refusals: string[] }> {
  const { messages, state } = attempt.runtime.queue;
  const facts = await loadResponseFacts(inbound, attempt);
  const { mapped, kept } = correlate(inbound.mapped, facts);
  for (const { destination, key } of kept) await reopenReplaced(state, destination, key);

  const { answers, source } = mapped;
  if (!answers || source.refusal === undefined) return { mapped, refusals: [] };
  const refusal =
    `${source.sender} answered the message ${answers.controlId} with ${answers.code}` +
    (source.refusal ? `: ${source.refusal}` : '');
  const { answered } = facts;
  if (answered && !answered.history.some(({ note }) => note === refusal)) {
    await messages.annotate(answered.id, { note: refusal });
  }
  if (!answered || mapped.orders.length > 0) return { mapped, refusals: [refusal] };
  const orders = answered.orders
    .filter(isOnServer)
    .map((target, index) => mention(target, index, { code: answers.code, action: 'report' }));
  return { mapped: { ...mapped, orders }, refusals: [refusal] };
}

async function reopenReplaced(
  values: StateValues,
  destination: string,
  key: string,
): Promise<void> {
  for (;;) {
    const records = await new Records(values, destination).load([key]);
    const record = records.all.get(key);
    if (record?.state !== 'replaced') return;
    const state = record.seen?.outline?.state === 'on-hold' ? 'on-hold' : 'active';
    if (await values.change([records.put(key, { ...record, state }, undefined)])) return;
  }
}

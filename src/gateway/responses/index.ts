// A filler's ORR, ORL or ACK: load what was sent, correlate, and store what that changes.
import { isOnServer } from '../../fhir/model/order-graph.js';
import type { MappedMessage } from '../../mapping/to-fhir/index.js';
import { amendRecord, type ExportRecord } from '../export/records.js';
import { sentAfter } from '../export/rules/sent-orders.js';
import type { Attempt } from '../inbound/attempt.js';
import type { InboundOrders } from '../inbound/kinds.js';
import { correlate, mention } from './correlate.js';
import { withoutEchoes } from './echo.js';
import { takeLateRefusal } from './late-refusal.js';
import { loadResponseFacts } from './load.js';

/**
 * The message, aimed at the exported orders that it means. A refusal is noted on the message that it
 * answers, and if it names no order, it means that message's orders.
 */
export async function takeResponse(
  inbound: InboundOrders,
  attempt: Attempt,
): Promise<{ mapped: MappedMessage; refusals: string[] }> {
  const { queue } = attempt.runtime;
  const { messages } = queue;
  const facts = await loadResponseFacts(inbound, attempt);
  const { mapped: aimed, kept } = correlate(inbound.mapped, facts);
  const { drafts, actedOn } = withoutEchoes(aimed.orders, facts.told);
  const mapped = { ...aimed, orders: drafts };
  for (const { destination, key } of kept) await amendRecord(queue, destination, key, reopened);
  for (const key of actedOn) await amendRecord(queue, facts.sender ?? '', key, afterOwnAct);

  const { answers, source } = mapped;
  if (!answers || source.refusal === undefined) return { mapped, refusals: [] };
  const refusal =
    `${source.sender} answered the message ${answers.controlId} with ${answers.code}` +
    (source.refusal ? `: ${source.refusal}` : '');
  const { answered } = facts;
  if (answered && !answered.history.some(({ note }) => note === refusal)) {
    await messages.annotate(answered.id, { note: refusal });
  }
  if (answered?.direction === 'out') {
    await takeLateRefusal(answered, { code: answers.code, reason: source.refusal }, attempt);
  }
  if (!answered || mapped.orders.length > 0) return { mapped, refusals: [refusal] };
  const orders = answered.orders
    .filter((key) => isOnServer(key) && !facts.records.get(key)?.displaced)
    .map((target, index) => mention(target, index, { code: answers.code, action: 'report' }));
  return { mapped: { ...mapped, orders }, refusals: [refusal] };
}

/** The filler keeps the order that it was asked to replace. */
function reopened(record: ExportRecord): ExportRecord | undefined {
  if (record.state !== 'replaced') return undefined;
  return { ...record, state: record.seen?.outline?.state === 'on-hold' ? 'on-hold' : 'active' };
}

/** From now on, nothing that the destination was told so far is one that it can echo. */
function afterOwnAct(record: ExportRecord): ExportRecord | undefined {
  const actedAfter = sentAfter(record.lastSent).at(-1)?.[1];
  return actedAfter === record.actedAfter ? undefined : { ...record, actedAfter };
}

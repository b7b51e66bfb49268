// Reads what the gateway sent that an inbound message may answer.
import type { MessageStore } from '../../queue/index.js';
import type { MessageSummary, StoredMessage } from '../../queue/message.js';
import { isOwnFeed } from '../../mapping/to-v2/own-feed.js';
import { orderOfPlacer, Records } from '../export/records.js';
import { ordersIn } from '../export/rules/sent-orders.js';
import { SentLog } from '../export/load/sent-log.js';
import type { Attempt } from '../inbound/attempt.js';
import type { InboundOrders } from '../inbound/kinds.js';
import { needsSentLog, placerIn, type NumberFacts, type ResponseFacts } from './correlate.js';

/** Enough for the message that is answered, which came just before, to be delivered. */
const ANSWERED_PATIENCE = 10_000;
const SAME_CONTROL_ID = 20;

export interface Loaded extends ResponseFacts {
  /** The message that MSA-2 names: an outgoing one, or a placer's that an engine relayed. */
  answered?: MessageSummary;
}

export async function loadResponseFacts(
  inbound: InboundOrders,
  { stored, settings: { destinations }, runtime: { queue } }: Attempt,
): Promise<Loaded> {
  const { source, orders } = inbound.mapped;
  const mayMatter = source.refusal !== undefined || destinations.size > 0;
  const answered = mayMatter ? await findAnswered(stored, inbound, queue.messages) : undefined;
  const own = [...destinations.values()].find((one) => isOwnFeed(stored.channel, one));

  const byNumber = new Map<string, NumberFacts>();
  for (const draft of destinations.size > 0 ? orders : []) {
    const number = placerIn(draft)?.value;
    if (!number || byNumber.get(number)?.messages.length) continue;
    const made = await orderOfPlacer(queue.state, number);
    if (!own || !needsSentLog(draft, made)) {
      byNumber.set(number, { made, messages: [], records: new Map() });
      continue;
    }
    const messages = await new SentLog(queue.messages, own.name).underNumber(number);
    const keys = new Set([made ?? [], ordersIn(...messages).map(({ key }) => key)].flat());
    const records = await new Records(queue.state, own.name).load([...keys]);
    byNumber.set(number, { made, messages, records: records.all });
  }
  const request = answered?.direction === 'out' ? answered : undefined;
  return { answered, request, isFromDestination: own !== undefined, byNumber };
}

async function findAnswered(
  { sequence }: StoredMessage,
  { message, mapped }: InboundOrders,
  messages: MessageStore,
): Promise<MessageSummary | undefined> {
  const controlId = mapped.answers?.controlId;
  if (!controlId) return undefined;
  const { items } = await messages.search({ controlId, limit: SAME_CONTROL_ID });
  const sent = items.find((item) => item.direction === 'out' && item.controlId === controlId);
  if (sent || mapped.source.refusal === undefined) return sent;

  // Other senders' control ids repeat, so the response must be addressed to that sender.
  const receiver = [5, 6].map((field) => message.header.peek(field)).filter(Boolean);
  const [relayed, ...others] = items.filter(
    (item) =>
      item.sequence < sequence &&
      item.state !== 'rejected' &&
      receiver.length > 0 &&
      receiver.every((name) => item.sender.includes(name)),
  );
  if (!relayed || others.length > 0) return undefined;
  if (relayed.state !== 'queued') return relayed;
  return messages.waitForOutcome(relayed.id, ANSWERED_PATIENCE);
}

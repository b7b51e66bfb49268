import type { MessageStore } from '../../queue/index.js';
import type { MessageSummary, StoredMessage } from '../../queue/message.js';
import { isOnServer, mention, pinExportedOrders } from './correlate.js';
import type { Services } from '../services.js';
import type { Translation } from '../inbound/map.js';

/** Enough for the message that is answered, which came just before, to be delivered. */
const ANSWERED_PATIENCE = 10_000;
const SAME_CONTROL_ID = 20;

/**
 * Ties a message to the one that it answers, if any. A refusal is noted on that message, and if it
 * names no order, it is made to mean that message's orders. Gives warnings.
 */
export async function takeAnswer(
  stored: StoredMessage,
  translation: Translation,
  services: Pick<Services, 'queue' | 'destinations'>,
): Promise<string[]> {
  const { messages } = services.queue;
  const { mapped } = translation;
  const { answers, source } = mapped;
  const mayMatter = source.refusal !== undefined || services.destinations.size > 0;
  const answered = mayMatter ? await findAnswered(stored, translation, messages) : undefined;
  await pinExportedOrders(mapped, stored.channel, answered, services);
  if (!answers || source.refusal === undefined) return [];
  const refusal =
    `${source.sender} answered the message ${answers.controlId} with ${answers.code}` +
    (source.refusal ? `: ${source.refusal}` : '');

  if (!answered) return [refusal];
  if (!answered.history.some(({ note }) => note === refusal)) {
    await messages.annotate(answered.id, { note: refusal });
  }
  if (mapped.orders.length === 0) {
    mapped.orders = answered.orders
      .filter(isOnServer)
      .map((target, index) => mention(target, index, { code: answers.code, action: 'report' }));
  }
  return [refusal];
}

async function findAnswered(
  { sequence }: StoredMessage,
  { message, mapped }: Translation,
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

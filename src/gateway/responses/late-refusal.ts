// A negative answer counts the same whenever it comes, also long after a commit ACK.
import type { MessageError, MessageSummary } from '../../queue/message.js';
import type { Attempt } from '../inbound/attempt.js';

/** What the sender leaves on a reply that it has acted on itself. */
export type ReplyContext = { isImmediate?: boolean };

/** The answer can overtake the end of the sender's own wait for an application ACK. */
const SENDER_PATIENCE = 10_000;
/** A late "try again" has no backoff, so it is obeyed only so often. */
const MOST_RESENDS = 3;
const ACTOR = 'gateway';

export function refusalError(destination: string, code: string, reason?: string): MessageError {
  const text = `${destination} answered ${code}${reason ? `: ${reason}` : ''}`;
  return { code: `destination-${code.toLowerCase()}`, text };
}

/** Fails a message that had counted as delivered, or sends it again for a code in `ack.retryOn`. */
export async function takeLateRefusal(
  request: MessageSummary,
  { code, reason }: { code: string; reason: string },
  { stored, settings, runtime: { queue, log } }: Attempt,
): Promise<void> {
  if ((stored.context as ReplyContext).isImmediate) return;
  const { id, channel } = request;
  const isInHand = request.state === 'queued' && !request.error;
  const sent = isInHand ? await queue.messages.waitForOutcome(id, SENDER_PATIENCE) : request;
  const retries = sent?.history.filter(({ event }) => event === 'retried') ?? [];
  // The message was sent again after this answer came, and that attempt has its own.
  if (sent?.state !== 'delivered' || retries.some(({ at }) => at >= stored.receivedAt)) return;

  const error = refusalError(channel, code, reason);
  const isPassing = settings.destinations.get(channel)?.ack.retryOn.some((one) => one === code);
  if (isPassing && retries.filter(({ actor }) => actor === ACTOR).length < MOST_RESENDS) {
    await queue.messages.retry(id, { actor: ACTOR, note: error.text });
  } else if ((await queue.messages.fail(id, error)).ok) {
    log.error({ destination: channel, id, code: error.code }, 'message failed');
  }
}

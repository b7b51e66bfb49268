import type { Change, MessageFilter } from '../../queue/index.js';
import type { JsonObject, MessageError } from '../../queue/message.js';
import type { DeliveryContext } from '../inbound/attempt.js';
import { asFrame, type Received } from '../inbound/intake.js';
import type { Services } from '../services.js';
import { validate, validateOversized } from '../inbound/validate.js';

export interface Retry {
  actor: string;
  /** The operator vouches for a patient match that was doubted. */
  confirmPatient?: boolean;
}

/**
 * `refused`: with today's config too, the message is not one to deliver. `replaced`: a copy has
 * taken its place, and delivering both would undo the edit or act on a second order.
 */
export type Refusal = { ok: false; reason: 'refused' | 'replaced'; error: MessageError };

type Resubmission = Exclude<Change, { ok: true }> | Refusal | ({ ok: true } & Received);
type Parts = Pick<Services, 'queue' | 'settings' | 'intake'>;

/**
 * Queues a finished message again, in its first place in line. An inbound one is mapped with
 * today's config; if it had been delivered, what that changes is merged into its orders.
 */
export async function retryMessage(
  { queue, settings }: Pick<Services, 'queue' | 'settings'>,
  id: string,
  { actor, confirmPatient }: Retry,
): Promise<Change | Refusal> {
  const stored = await queue.messages.get(id);
  if (!stored) return { ok: false, reason: 'not-found' };
  if (stored.direction === 'out') return queue.messages.retry(id, { actor });
  if (stored.resubmittedAs) return replaced(stored.resubmittedAs);

  const feed = settings().feeds.get(stored.channel);
  if (!feed) return unknownFeed(stored.channel);
  const cutShort = stored.history.find(({ error }) => error?.code === 'too-large')?.error;
  if (cutShort) return { ok: false, reason: 'refused', error: cutShort };
  const { state, error, ordering, warnings } = await validate(stored.raw, feed);
  if (state !== 'queued') {
    const ignored = { code: 'ignored', text: 'The feed ignores this kind of message.' };
    return { ok: false, reason: 'refused', error: error ?? ignored };
  }

  const context = {
    remap: stored.history.some(({ event }) => event === 'delivered'),
    confirmPatient: confirmPatient ?? false,
  } satisfies DeliveryContext;
  const note = confirmPatient ? 'The patient match was confirmed.' : undefined;
  return queue.messages.retry(id, { actor, note, ...ordering, warnings, context });
}

/** Applies a change to every match, oldest first, so that they keep their first order. */
export async function changeAll(
  { queue }: Pick<Services, 'queue'>,
  filter: MessageFilter,
  change: (id: string) => Promise<{ ok: boolean }>,
): Promise<{ changed: number; unchanged: number }> {
  const counts = { changed: 0, unchanged: 0 };
  for await (const { id } of queue.messages.walk(filter)) {
    counts[(await change(id)).ok ? 'changed' : 'unchanged']++;
  }
  return counts;
}

/** Stores an edited copy of a finished inbound message. The original is kept, and linked to it. */
export function resubmitMessage(
  services: Parts,
  id: string,
  bytes: Buffer,
  retry: Retry,
): Promise<Resubmission> {
  // Two operators may be editing the same failure, and only one copy may replace it.
  return services.queue.locks.withLock([`resubmit ${id}`], () =>
    storeCopy(services, id, bytes, retry),
  );
}

async function storeCopy(
  { queue, settings, intake }: Parts,
  id: string,
  bytes: Buffer,
  { actor, confirmPatient }: Retry,
): Promise<Resubmission> {
  const original = await queue.messages.summary(id);
  if (!original) return { ok: false, reason: 'not-found' };
  const { state, direction, channel } = original;
  if (original.resubmittedAs) return replaced(original.resubmittedAs);
  if (state === 'queued') return { ok: false, reason: 'wrong-state', state };
  if (direction === 'out') {
    const text = 'An outgoing message is mended by changing its order on the FHIR server.';
    return { ok: false, reason: 'refused', error: { code: 'outgoing', text } };
  }
  const feed = settings().feeds.get(channel);
  if (!feed) return unknownFeed(channel);

  // An edit that is still wrong goes back to the operator, and is not stored.
  const frame = asFrame(bytes, feed);
  const { error } = frame.oversized
    ? validateOversized(frame.bytes, frame.size, feed)
    : await validate(bytes, feed);
  if (error) return { ok: false, reason: 'refused', error };
  const sequence = (original.context as DeliveryContext).sequence ?? original.sequence;
  const context: JsonObject = { sequence, confirmPatient, editedBy: actor };
  const arrival = { originalId: id, context, isAnswered: false };
  const received = await intake.receive(frame, feed, arrival);
  if (received.id && state !== 'delivered') {
    await queue.messages.skip(id, { actor, note: `Resubmitted as ${received.id}.` });
  }
  return { ok: true, ...received };
}

function replaced(copyId: string): Refusal {
  const text = `The message was replaced by ${copyId}; retry or edit that one.`;
  return { ok: false, reason: 'replaced', error: { code: 'replaced', text } };
}

function unknownFeed(name: string): Refusal {
  const text = `The config has no feed named ${name}.`;
  return { ok: false, reason: 'refused', error: { code: 'unknown-feed', text } };
}

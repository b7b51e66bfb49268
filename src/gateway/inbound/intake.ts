import { describeSource } from '../../mapping/to-fhir/index.js';
import { QueueError } from '../../queue/errors.js';
import type { IntakeResult, MessageState, NewMessage } from '../../queue/message.js';
import { ackRequest } from '../../v2/ack/policy.js';
import { decodeMessage } from '../../v2/decode.js';
import { fingerprint } from '../../v2/fingerprint.js';
import type { Frame } from '../../v2/mllp/framer.js';
import { queueApplicationAck } from './application-acks.js';
import type { IntakeOutcome } from '../runtime/events.js';
import type { Feed } from '../channels/settings.js';
import { intakeReply, notStoredReply, outcomeReply } from './acks.js';
import type { Services } from '../services.js';
import { judge, judgeOversized, type Verdict } from './validate.js';

/** What became of a frame. */
export interface Received {
  outcome: IntakeOutcome;
  /** Absent if it was not stored. Of a resend, these are the first message's. */
  id?: string;
  state?: MessageState;
  verdict: Verdict;
  /** Absent if the sender wants none. */
  reply?: Buffer;
}

/** How a message came, if not from its sender. One with an original is never taken for a resend. */
export interface Arrival extends Pick<NewMessage, 'originalId' | 'context'> {
  /** False if nobody waits for its ACK. */
  isAnswered?: boolean;
}

interface Storing {
  verdict: Verdict;
  reply: Buffer | undefined;
  stored: Promise<IntakeResult>;
}

/** Judges, stores and answers the messages of every feed. */
export class Intake {
  /** A hook can take its time, and a feed's next message must not be stored meanwhile. */
  readonly #turns = new Map<Feed, Promise<unknown>>();
  readonly #closing = new AbortController();

  constructor(private readonly services: Omit<Services, 'intake'>) {}

  async receive(frame: Frame, feed: Feed, arrival: Arrival = {}): Promise<Received> {
    const started = performance.now();
    const storing = (this.#turns.get(feed) ?? Promise.resolve()).then(() =>
      this.#store(frame, feed, arrival),
    );
    this.#turns.set(
      feed,
      storing.catch(() => undefined),
    );
    const answered = await this.#answer(await storing, feed);
    const received = arrival.isAnswered === false ? answered : await this.#held(answered, feed);
    this.#report(received, feed, performance.now() - started);
    return received;
  }

  /** ACKs that are held for the FHIR server's answer leave now. */
  release(): void {
    this.#closing.abort();
  }

  async #store(frame: Frame, feed: Feed, arrival: Arrival): Promise<Storing> {
    const { bytes, oversized, size } = frame;
    const verdict = oversized ? judgeOversized(bytes, size, feed) : await judge(bytes, feed);
    const { state, message, filing, warnings, error } = verdict;
    const source = verdict.source ?? (message && describeSource(message, feed.mapping));
    const reply = intakeReply(verdict, feed);
    const stored = this.services.queue.messages.intake({
      direction: 'in',
      channel: feed.name,
      raw: bytes,
      state,
      // Feeds differ in what they make of a message, so it is a resend only on its own feed.
      fingerprint: arrival.originalId ? undefined : `${feed.name} ${fingerprint(bytes)}`,
      type: source?.type,
      controlId: source?.controlId,
      sender: source?.sender,
      terms: filing.terms,
      keys: filing.keys,
      stat: filing.stat,
      ack: reply && arrival.isAnswered !== false ? textOf(reply, feed) : undefined,
      warnings,
      error,
      originalId: arrival.originalId,
      context: arrival.context,
    });
    return { verdict, reply, stored };
  }

  async #answer({ verdict, reply, stored }: Storing, feed: Feed): Promise<Received> {
    let result: IntakeResult;
    try {
      result = await stored;
      if (result.status === 'conflict') throw new Error('Intake changes no state values');
      if (verdict.state === 'ignored' && verdict.message) {
        await queueApplicationAck(this.services, feed, result.id, verdict.message, verdict);
      }
    } catch (error) {
      if (!(error instanceof QueueError)) throw error;
      this.services.log.error({ feed: feed.name, code: error.code }, error.message);
      return { outcome: 'not-stored', verdict, reply: notStoredReply(verdict.message, feed) };
    }

    const { id } = result;
    if (result.status === 'stored') {
      const { state } = verdict;
      return { outcome: state, id, state, verdict, reply };
    }
    const { state } = result.message;
    // Today's config may refuse what was accepted the first time. The first answer stands.
    if (verdict.state === 'rejected' && state !== 'rejected' && !result.message.error) {
      verdict = { ...verdict, state: 'queued', problem: undefined, error: undefined };
      reply = intakeReply(verdict, feed);
    }
    return { outcome: 'duplicate', id, state, verdict, reply };
  }

  /** With `ack.waitForFhir`, the reply tells the outcome if that is known in time. */
  async #held(received: Received, feed: Feed): Promise<Received> {
    const { waitForFhir, mode } = feed.ack;
    const { state, message, warnings } = received.verdict;
    if (!waitForFhir || state !== 'queued' || !message || !received.id) return received;
    if (ackRequest(message, mode).enhanced) return received;

    const { messages } = this.services.queue;
    const ending = await messages.waitForOutcome(received.id, waitForFhir, this.#closing.signal);
    const reply = ending && outcomeReply(message, ending, feed, warnings);
    if (!reply) return received;
    // The sender is owed its reply even if Redis has just gone away.
    await messages.annotate(received.id, { ack: textOf(reply, feed) }).catch(() => false);
    return { ...received, state: ending.state, reply };
  }

  #report({ outcome, id, verdict }: Received, { name: feed }: Feed, duration: number): void {
    const { log, events } = this.services;
    events.emit('received', { feed, outcome, duration });
    if (outcome === 'rejected') {
      log.warn({ feed, id, code: verdict.error?.code }, 'message refused');
    } else if (outcome !== 'not-stored') {
      log.debug({ feed, id, outcome, warnings: verdict.warnings.length }, 'message received');
    }
  }
}

/** A whole message that did not come over MLLP. */
export function asFrame(bytes: Buffer, { limits }: Feed): Frame {
  const size = bytes.length;
  const oversized = size > limits.frameSize;
  return { bytes: oversized ? bytes.subarray(0, 8192) : bytes, oversized, size };
}

function textOf(reply: Buffer, { charset }: Feed): string {
  return decodeMessage(reply, charset).text;
}

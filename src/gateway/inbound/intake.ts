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
import type { Runtime } from '../runtime/runtime.js';
import { Resends } from './resends.js';
import { isLarge } from '../subprocess/large.js';
import { keysOfUnmapped } from './ordering-keys.js';
import { Turns } from '../subprocess/turns.js';
import { readWhatParses, validate, validateOversized, type Validation } from './validate.js';

/** What became of a frame. */
export interface Received {
  outcome: IntakeOutcome;
  /** Absent if it was not stored. Of a resend, these are the first message's. */
  id?: string;
  state?: MessageState;
  validation: Validation;
  /** Absent if the sender wants none. */
  reply?: Buffer;
}

/** How a message came. An edited copy, which has an `originalId`, never counts as a resend. */
export interface Arrival extends Pick<NewMessage, 'originalId' | 'context'> {
  /** Absent if it did not come over a feed's port. */
  connection?: object;
  /** False if nobody waits for its ACK. */
  isAnswered?: boolean;
}

interface Storing {
  validation: Validation;
  reply: Buffer | undefined;
  stored: Promise<IntakeResult>;
}

/** Validates, stores and answers the messages of every feed. */
export class Intake {
  /** By feed. */
  readonly #turns = new Map<string, Turns>();
  readonly #closing = new AbortController();

  readonly #resends: Resends;

  constructor(private readonly runtime: Runtime) {
    this.#resends = new Resends(runtime, this.#closing.signal);
  }

  async receive(frame: Frame, feed: Feed, arrival: Arrival = {}): Promise<Received> {
    const started = performance.now();
    const turns = this.#turns.get(feed.name) ?? new Turns();
    this.#turns.set(feed.name, turns);
    const keysOf = (): unknown[] => [
      arrival.connection,
      ...keysOfUnmapped(readWhatParses(frame.bytes, feed), feed.mapping).keys,
    ];
    const isSlow = feed.hookPool !== undefined || isLarge(frame.bytes);
    const storing = turns.take(isSlow, keysOf, () => this.#store(frame, feed, arrival));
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
    const validation = oversized
      ? validateOversized(bytes, size, feed)
      : await validate(bytes, feed);
    const { state, message, ordering, warnings, error } = validation;
    const source = validation.source ?? (message && describeSource(message, feed.mapping));
    const reply = intakeReply(validation, feed);
    const stored = this.runtime.queue.messages.intake({
      direction: 'in',
      channel: feed.name,
      raw: bytes,
      state,
      // Feeds differ in what they make of a message, so it is a resend only on its own feed.
      fingerprint: arrival.originalId ? undefined : `${feed.name} ${fingerprint(bytes)}`,
      type: source?.type,
      controlId: source?.controlId,
      sender: source?.sender,
      terms: ordering.terms,
      keys: ordering.keys,
      stat: ordering.stat,
      ack: reply && arrival.isAnswered !== false ? textOf(reply, feed) : undefined,
      warnings,
      error,
      originalId: arrival.originalId,
      context: arrival.context,
    });
    return { validation, reply, stored };
  }

  async #answer({ validation, reply, stored }: Storing, feed: Feed): Promise<Received> {
    let result: IntakeResult;
    try {
      result = await stored;
      if (result.status === 'conflict') throw new Error('Intake changes no state values');
      if (validation.state === 'ignored' && validation.message) {
        await queueApplicationAck(this.runtime, feed, result.id, validation.message, validation);
      }
    } catch (error) {
      if (!(error instanceof QueueError)) throw error;
      this.runtime.log.error({ feed: feed.name, code: error.code }, error.message);
      return { outcome: 'not-stored', validation, reply: notStoredReply(validation.message, feed) };
    }

    const { id } = result;
    if (result.status === 'stored') {
      const { state } = validation;
      return { outcome: state, id, state, validation, reply };
    }
    const { state } = result.message;
    if (state === 'delivered') this.#resends.check(id);
    // Today's config may refuse what was accepted the first time. The first answer stands.
    if (validation.state === 'rejected' && state !== 'rejected' && !result.message.error) {
      validation = { ...validation, state: 'queued', problem: undefined, error: undefined };
      reply = intakeReply(validation, feed);
    }
    return { outcome: 'duplicate', id, state, validation, reply };
  }

  /** With `ack.waitForFhir`, the reply tells the outcome if that is known in time. */
  async #held(received: Received, feed: Feed): Promise<Received> {
    const { waitForFhir, mode } = feed.ack;
    const { state, message, warnings } = received.validation;
    if (!waitForFhir || state !== 'queued' || !message || !received.id) return received;
    if (ackRequest(message, mode).enhanced) return received;

    const { messages } = this.runtime.queue;
    const ending = await messages.waitForOutcome(received.id, waitForFhir, this.#closing.signal);
    const reply = ending && outcomeReply(message, ending, feed, warnings);
    if (!reply) return received;
    // The sender is owed its reply even if Redis has just gone away.
    await messages.annotate(received.id, { ack: textOf(reply, feed) }).catch(() => false);
    return { ...received, state: ending.state, reply };
  }

  #report({ outcome, id, validation }: Received, { name: feed }: Feed, duration: number): void {
    const { log, events } = this.runtime;
    events.emit('received', { feed, outcome, duration });
    if (outcome === 'rejected') {
      log.warn({ feed, id, code: validation.error?.code }, 'message refused');
    } else if (outcome !== 'not-stored') {
      log.debug({ feed, id, outcome, warnings: validation.warnings.length }, 'message received');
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

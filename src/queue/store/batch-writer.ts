import type { IntakeResult, NewMessage } from '../message.js';
import type { Argument, Connection } from '../redis/connection.js';
import { FORMAT_VERSION } from '../redis/suitability.js';
import { encodeStateChanges } from '../shared/state.js';
import { sequenceOf } from './id.js';
import { decodeSummary, encodeNewMessage, type SummaryReply } from './record.js';

interface Arrival {
  args: Argument[];
  size: number;
  resolve(result: IntakeResult): void;
  reject(error: unknown): void;
}

type IntakeReply = string | 0 | SummaryReply;

const BATCH_MESSAGES = 128;
const BATCH_BYTES = 1024 * 1024;

/**
 * Stores messages with one script call under way at a time. Those that arrive meanwhile share the
 * next call and its write to disk. So none can overtake another, not even when Redis has lost its
 * scripts and a call must be repeated.
 */
export class BatchWriter {
  private waiting: Arrival[] = [];
  private storing?: Promise<void>;

  constructor(
    private readonly connection: Connection,
    /** Is told the sequence of each batch's newest message, before any of them is acknowledged. */
    private readonly onStored: (sequence: number) => void,
  ) {}

  add(message: NewMessage): Promise<IntakeResult> {
    return new Promise((resolve, reject) => {
      const { record, body } = encodeNewMessage(message);
      const changes = message.stateChanges ?? [];
      const args = [record, body, changes.length, ...encodeStateChanges(changes)];
      this.waiting.push({ args, size: body.length, resolve, reject });
      this.storing ??= this.storeWaiting();
    });
  }

  /** Resolves when every message handed in so far has its answer. */
  async settled(): Promise<void> {
    await this.storing;
  }

  private async storeWaiting(): Promise<void> {
    while (this.waiting.length > 0) {
      const batch = this.nextBatch();
      try {
        const replies = await this.store(batch);
        replies.forEach((reply, index) => batch[index]?.resolve(toResult(reply)));
      } catch (error) {
        // Those behind fail too: they would else be stored ahead of these, or wait a second timeout.
        for (const arrival of batch.concat(this.waiting.splice(0))) arrival.reject(error);
      }
    }
    this.storing = undefined;
  }

  private nextBatch(): Arrival[] {
    let count = 0;
    let bytes = 0;
    for (const { size } of this.waiting) {
      bytes += size;
      if (count === BATCH_MESSAGES || (count > 0 && bytes > BATCH_BYTES)) break;
      count++;
    }
    return this.waiting.splice(0, count);
  }

  private async store(batch: Arrival[]): Promise<IntakeReply[]> {
    const args: Argument[] = [FORMAT_VERSION];
    for (const arrival of batch) args.push(...arrival.args);
    const replies = await this.connection.script<IntakeReply[]>('intake', args);
    // Counting a resend is a write as well, so this also vouches for the message that it repeats.
    const { waitForReplicas } = this.connection.settings;
    if (waitForReplicas) await this.connection.replicate(waitForReplicas);
    const newest = replies.findLast((reply) => typeof reply === 'string');
    if (newest) this.onStored(sequenceOf(newest));
    return replies;
  }
}

function toResult(reply: IntakeReply): IntakeResult {
  if (reply === 0) return { status: 'conflict' };
  if (typeof reply === 'string')
    return { status: 'stored', id: reply, sequence: sequenceOf(reply) };
  return { status: 'duplicate', id: reply[0], message: decodeSummary(reply) };
}

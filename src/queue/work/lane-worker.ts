import { setMaxListeners } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { QueueError, type NoticeListener } from '../errors.js';
import { WORKER_KILLED, type MessageState, type Outcome, type StoredMessage } from '../message.js';
import type { Connection } from '../redis/connection.js';
import type { Subscriptions } from '../redis/subscriptions.js';
import { decodeMessage } from '../store/record.js';
import { Dispatcher } from './dispatcher.js';
import { Jobs, type LockedJob } from './jobs.js';
import { Solo } from './solo.js';
import {
  encodeOutcome,
  outcomeOfThrow,
  type EncodedOutcome,
  type RetrySettings,
} from './outcome.js';

export interface Hold {
  /** False once the message may have gone to another worker. Ask before a write to the peer. */
  isHeld(): Promise<boolean>;
  /** Aborted when the worker is closing and its grace has run out. */
  signal: AbortSignal;
}

export type Handler = (message: StoredMessage, hold: Hold) => Outcome | Promise<Outcome>;

export interface OutcomeReport {
  /** As the handler was given it. */
  message: StoredMessage;
  outcome: Outcome;
  state: MessageState;
  /** The handler's time, in milliseconds. */
  duration: number;
}

export interface WorkOptions {
  /** Messages at once in this process. */
  concurrency?: number;
  retry?: { minDelay?: number; maxDelay?: number };
  /** How often a suspect may fail again, each time after others have passed. */
  suspectLimit?: number;
  /** How soon the messages of a worker that died go to another. */
  recoveryTime?: number;
  /** Called once an outcome is stored. */
  onOutcome?: (report: OutcomeReport) => void;
}

const REDIS_RETRY_DELAY = 200;
/** How often a worker may die with a message alone in hand, before the message is set aside. */
const MOST_CRASHES = 2;

/** Runs a handler on a lane's messages, each when it is first under all of its keys. */
export class LaneWorker {
  private readonly jobs: Jobs;
  private readonly dispatcher: Dispatcher;
  private readonly retry: RetrySettings;
  private readonly inHand = new Set<Promise<void>>();
  private readonly abandon = new AbortController();
  private readonly solo = new Solo();
  /** Those that take back a crash which was counted in advance, should the worker be closed first. */
  private readonly pardons = new Set<() => Promise<unknown>>();
  private closing?: Promise<void>;

  constructor(
    private readonly redis: Connection,
    subscriptions: Subscriptions,
    private readonly lane: string,
    private readonly handler: Handler,
    private readonly options: WorkOptions,
    private readonly onNotice?: NoticeListener,
  ) {
    const { concurrency = 8, recoveryTime = 10_000, suspectLimit = 5, retry } = options;
    this.retry = {
      minDelay: retry?.minDelay ?? 500,
      maxDelay: retry?.maxDelay ?? 30_000,
      suspectLimit,
    };
    setMaxListeners(0, this.abandon.signal);
    const settings = { concurrency, recoveryTime };
    this.jobs = new Jobs(redis, lane, settings, (job) => this.take(job));
    this.dispatcher = new Dispatcher(redis, subscriptions, lane, this.jobs, settings);
  }

  /** Finishes the messages in hand. Any that outlast the grace stay queued for another worker. */
  close(grace = 20_000): Promise<void> {
    this.closing ??= this.shutDown(grace);
    return this.closing;
  }

  private async shutDown(grace: number): Promise<void> {
    const deadline = setTimeout(() => this.abandon.abort(), grace);
    const finished = Promise.all(this.inHand).then(() => clearTimeout(deadline));
    await Promise.all([this.jobs.close(finished), this.dispatcher.close(finished)]);
    await Promise.allSettled([...this.pardons].map((pardon) => pardon()));
  }

  /** Resolves when the job is done with, or abandoned. */
  private take(job: LockedJob): Promise<void> {
    if (this.closing) return Promise.resolve();
    const { signal } = this.abandon;
    const taken = new Promise<void>((resolve) => {
      const end = (): void => {
        signal.removeEventListener('abort', end);
        this.inHand.delete(taken);
        this.dispatcher.wake();
        resolve();
      };
      signal.addEventListener('abort', end);
      this.process(job)
        .catch((error: unknown) => this.reportFault(error))
        .finally(end);
    });
    this.inHand.add(taken);
    return taken;
  }

  private async process({ dispatch: [id, ticket], lock, token }: LockedJob): Promise<void> {
    const values = await this.persist(() =>
      this.redis.scriptBytes<Buffer[] | null>('claim', [this.lane, id, ticket, lock, token]),
    );
    const message = values && decodeMessage(id, values);
    if (!message) return;

    // Any of the messages that a dead worker had in hand may have killed it. Alone, only one can.
    if (message.crashes === undefined) {
      return this.solo.together(() => this.attempt(message, token, this.handler));
    }
    const { crashes } = message;
    if (crashes >= MOST_CRASHES) return this.attempt(message, token, setAside);
    const count = (total: number): Promise<unknown> =>
      this.redis.script('alone', [id, token, total]);
    const pardon = (): Promise<unknown> => count(crashes);
    return this.solo.alone(async () => {
      if (this.closing) return;
      const text = `Message ${id} was in hand when a worker stopped, and is tried alone.`;
      this.onNotice?.({ level: 'info', code: 'message-interrupted', text });
      this.pardons.add(pardon);
      await this.persist(() => count(crashes + 1));
      await this.attempt(message, token, this.handler);
      if (!this.abandon.signal.aborted) this.pardons.delete(pardon);
    });
  }

  private async attempt(message: StoredMessage, token: string, handler: Handler): Promise<void> {
    const { id } = message;
    const started = performance.now();
    const { outcome, script, args } = await this.handle(message, token, handler);
    const duration = performance.now() - started;

    const state = await this.persist(() =>
      this.redis.script<MessageState | null>(script, [id, token, ...args]),
    );
    if (state) {
      this.options.onOutcome?.({ message, outcome, state, duration });
    } else if (!this.abandon.signal.aborted) {
      const text = `Message ${id} was no longer this worker's, so its outcome here was dropped.`;
      this.onNotice?.({ level: 'warn', code: 'message-taken-over', text });
    }
  }

  private async handle(
    message: StoredMessage,
    token: string,
    handler: Handler,
  ): Promise<EncodedOutcome> {
    const hold: Hold = {
      signal: this.abandon.signal,
      isHeld: async () =>
        (await this.persist(() => this.redis.script('holds', [message.id, token]))) === 1,
    };
    try {
      return encodeOutcome(await handler(message, hold), this.retry);
    } catch (error) {
      return encodeOutcome(outcomeOfThrow(error), this.retry);
    }
  }

  /** Repeats a call for as long as Redis is away. Undefined if the worker has given up. */
  private async persist<T>(call: () => Promise<T>): Promise<T | undefined> {
    while (!this.abandon.signal.aborted) {
      try {
        return await call();
      } catch (error) {
        if (!(error instanceof QueueError && error.transient)) throw error;
        await sleep(REDIS_RETRY_DELAY);
      }
    }
    return undefined;
  }

  /** If the outcome was not stored, the message is still dispatched and the sweep finds it. */
  private reportFault(error: unknown): void {
    const cause = error instanceof QueueError ? error.message : (error as Error).name;
    const text = `A worker of the lane ${this.lane} met a fault: ${cause}`;
    this.onNotice?.({ level: 'error', code: 'worker-fault', text });
  }
}

function setAside(): Outcome {
  const text =
    `A worker died ${MOST_CRASHES} times with only this message in hand, so it was set aside. ` +
    'Look in the log for the cause, such as too little memory, and then retry or skip it.';
  return { status: 'failed', error: { code: WORKER_KILLED, text } };
}

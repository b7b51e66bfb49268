import { setMaxListeners } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { QueueError, type NoticeListener } from '../errors.js';
import type { MessageState, Outcome, StoredMessage } from '../message.js';
import type { Connection } from '../redis/connection.js';
import type { Subscriptions } from '../redis/subscriptions.js';
import { decodeMessage } from '../store/record.js';
import { Dispatcher } from './dispatcher.js';
import { Jobs, type LockedJob } from './jobs.js';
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

/** Runs a handler on a lane's messages, each when it is first under all of its keys. */
export class LaneWorker {
  private readonly jobs: Jobs;
  private readonly dispatcher: Dispatcher;
  private readonly retry: RetrySettings;
  private readonly inHand = new Set<Promise<void>>();
  private readonly abandon = new AbortController();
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

    const started = performance.now();
    const { outcome, script, args } = await this.handle(message, token);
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

  private async handle(message: StoredMessage, token: string): Promise<EncodedOutcome> {
    const hold: Hold = {
      signal: this.abandon.signal,
      isHeld: async () =>
        (await this.persist(() => this.redis.script('holds', [message.id, token]))) === 1,
    };
    try {
      return encodeOutcome(await this.handler(message, hold), this.retry);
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

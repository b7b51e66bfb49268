import type {
  IntakeResult,
  JsonObject,
  MessageError,
  MessageState,
  MessageSummary,
  MessageWarning,
  NewMessage,
  StoredMessage,
  Terms,
} from '../message.js';
import type { Connection } from '../redis/connection.js';
import type { Subscriptions } from '../redis/subscriptions.js';
import { readContents, type Content } from './contents.js';
import { keyDigests, termDigests } from './digest.js';
import { groupCode } from './group.js';
import { isId, sequenceOf } from './id.js';
import type { BatchWriter } from './batch-writer.js';
import { readOverview, readTraffic, type Overview, type TrafficMinute } from './overview.js';
import {
  decodeAmendable,
  decodeMessage,
  decodeSummary,
  encodeDetail,
  encodeOrders,
  type Amendments,
  type SummaryReply,
} from './record.js';
import {
  search,
  searchIds,
  summaries,
  walk,
  type MessageFilter,
  type MessageQuery,
  type Page,
} from './search.js';

export interface OperatorAction {
  actor?: string;
  note?: string;
}

/** What is given replaces what the message has, but for `context`, which is merged into it. */
export interface RetryOptions extends OperatorAction {
  keys?: string[];
  terms?: Terms;
  stat?: boolean;
  context?: JsonObject;
  warnings?: MessageWarning[];
}

export interface Annotation extends OperatorAction {
  ack?: string;
  orders?: string[];
}

export type Change =
  | { ok: true }
  | { ok: false; reason: 'not-found' }
  | { ok: false; reason: 'wrong-state' | 'in-progress'; state: MessageState };

export type Waiting =
  | { reason: 'earlier-messages'; ids: string[] }
  | { reason: 'in-progress' | 'paused' | 'no-worker' | 'awaited-message' }
  | { reason: 'retry'; at: number }
  | { reason: 'outage'; at: number; code?: string }
  | { reason: 'turn'; ahead: number };

type ChangeReply = ['ok'] | ['not-found'] | ['wrong-state' | 'in-progress', MessageState];

/** Few enough for one step not to delay an ACK noticeably. */
const EXPIRY_STEP = 100;
/** Publications are lost while a connection is down, so a waiter also looks for itself. */
const OUTCOME_POLL = 1000;

/** The messages of both directions. */
export class MessageStore {
  constructor(
    private readonly redis: Connection,
    private readonly arrivals: BatchWriter,
    private readonly subscriptions: Subscriptions,
  ) {}

  /** Resolves once the message is stored. Messages are stored in the order of the calls. */
  intake(message: NewMessage): Promise<IntakeResult> {
    return this.arrivals.add(message);
  }

  async get(id: string): Promise<StoredMessage | undefined> {
    const keys = ['m', 'b', 'r'].map((kind) => `${this.redis.base}${kind}:${id}`);
    return decodeMessage(id, await this.redis.run((client) => client.mgetBuffer(keys)));
  }

  async summary(id: string): Promise<MessageSummary | undefined> {
    const [reply] = await this.redis.script<SummaryReply[]>('summaries', [id]);
    return reply && decodeSummary(reply);
  }

  /** Tells an id that retention has removed from one that is mistyped or from another store. */
  async hasExpired(id: string): Promise<boolean> {
    if (!isId(id) || (await this.summary(id))) return false;
    const [first, last] = await this.redis.run((client) =>
      client.hmget(`${this.redis.base}meta`, 'first', 'expiredThrough'),
    );
    return sequenceOf(id) >= Number(first) && sequenceOf(id) <= Number(last);
  }

  /** Queues a finished message again. It keeps its sequence, and with it its place in line. */
  async retry(id: string, options: RetryOptions = {}): Promise<Change> {
    const [reply] = await this.redis.script<SummaryReply[]>('summaries', [id]);
    if (!reply) return { ok: false, reason: 'not-found' };
    const change = {
      detail: encodeDetail(options),
      keys: options.keys && keyDigests(options.keys),
      terms: options.terms && termDigests(options.terms, decodeSummary(reply).controlId),
      stat: options.stat,
      amendments: amend(decodeAmendable(reply), options),
    };
    return toChange(await this.redis.script('retry', [id, JSON.stringify(change)]));
  }

  async skip(id: string, action: OperatorAction = {}): Promise<Change> {
    return toChange(await this.redis.script('skip', [id, encodeDetail(action)]));
  }

  /** Fails a delivered message, whose receiver has refused it after all. */
  async fail(id: string, error: MessageError): Promise<Change> {
    const args = [id, groupCode(error.code), encodeDetail({ error })];
    return toChange(await this.redis.script('fail', args));
  }

  async annotate(id: string, annotation: Annotation): Promise<boolean> {
    const change = {
      ack: annotation.ack && JSON.stringify(annotation.ack),
      detail: annotation.note && encodeDetail(annotation),
      orders: encodeOrders(annotation.orders),
    };
    return (await this.redis.script('annotate', [id, JSON.stringify(change)])) === 1;
  }

  /** The message once it is no longer queued; undefined if that is not seen in time. */
  waitForOutcome(
    id: string,
    timeout: number,
    signal?: AbortSignal,
  ): Promise<StoredMessage | undefined> {
    if (signal?.aborted) return Promise.resolve(undefined);
    return new Promise((resolve) => {
      const end = (message?: StoredMessage): void => {
        clearTimeout(deadline);
        clearInterval(poll);
        subscription.cancel();
        signal?.removeEventListener('abort', giveUp);
        resolve(message);
      };
      const giveUp = (): void => end();
      const look = (): void => {
        this.finished(id).then(
          (message) => message && end(message),
          () => undefined,
        );
      };
      const deadline = setTimeout(giveUp, timeout);
      const poll = setInterval(look, OUTCOME_POLL);
      const subscription = this.subscriptions.subscribe(`${this.redis.base}outcome:${id}`, look, {
        orPoll: true,
      });
      signal?.addEventListener('abort', giveUp);
      void subscription.active.then(look);
    });
  }

  async waitingFor(id: string): Promise<Waiting | undefined> {
    const text = await this.redis.script<string | null>('waiting', [id]);
    if (text === null) return undefined;
    const waiting = JSON.parse(text) as Waiting;
    return 'ids' in waiting ? { ...waiting, ids: [...new Set(waiting.ids)].sort() } : waiting;
  }

  search(query: MessageQuery = {}): Promise<Page<MessageSummary>> {
    return search(this.redis, query);
  }

  searchIds(query: Omit<MessageQuery, 'content'>): Promise<Page<string>> {
    return searchIds(this.redis, query);
  }

  summaries(ids: readonly string[]): Promise<MessageSummary[]> {
    return summaries(this.redis, ids);
  }

  /** The first `length` bytes of each message that still exists, a few messages at a time. */
  contents(ids: readonly string[], length?: number): AsyncGenerator<Content[]> {
    return readContents(this.redis, ids, length);
  }

  walk(filter: MessageFilter = {}): AsyncGenerator<MessageSummary> {
    return walk(this.redis, filter);
  }

  overview(): Promise<Overview> {
    return readOverview(this.redis);
  }

  traffic(minutes = 60): Promise<TrafficMinute[]> {
    return readTraffic(this.redis, minutes);
  }

  /** Removes what finished longer ago than the retention, and tells how many that was. */
  async expire(retention: number): Promise<number> {
    let total = 0;
    for (;;) {
      const removed = await this.redis.script<number>('expire', [retention, EXPIRY_STEP]);
      total += removed;
      if (removed < EXPIRY_STEP) return total;
    }
  }

  private async finished(id: string): Promise<StoredMessage | undefined> {
    if ((await this.summary(id))?.state === 'queued') return undefined;
    const message = await this.get(id);
    return message?.state === 'queued' ? undefined : message;
  }
}

function amend(
  current: Amendments,
  { terms, warnings, context }: RetryOptions,
): string | undefined {
  if (!terms && !warnings && !context) return undefined;
  return JSON.stringify({
    terms: terms ? { numbers: terms.numbers ?? [], patients: terms.patients ?? [] } : current.terms,
    warnings: warnings ?? current.warnings,
    context: { ...current.context, ...context },
  } satisfies Amendments);
}

function toChange(reply: ChangeReply): Change {
  if (reply[0] === 'ok') return { ok: true };
  if (reply[0] === 'not-found') return { ok: false, reason: 'not-found' };
  return { ok: false, reason: reply[0], state: reply[1] };
}

import { hash } from 'node:crypto';
import { QueueError } from '../errors.js';
import type { Connection } from '../redis/connection.js';
import { toPairs } from '../redis/replies.js';
import { FORMAT_VERSION } from '../redis/suitability.js';
import { keyDigests, termDigest } from '../store/digest.js';
import type { OperatorAction } from '../store/message-store.js';
import { pageSize, type Page } from '../store/search.js';
import {
  ATTENTION_KINDS,
  decodeItem,
  type AttentionIdentity,
  type AttentionItem,
  type AttentionKind,
  type NewAttentionItem,
} from './item.js';

/** An item must meet all that is given. Texts match whole, in either case. */
export interface AttentionQuery {
  kind?: AttentionKind;
  number?: string;
  order?: string;
  limit?: number;
  cursor?: string;
}

/** With no `cause`, it means every item of that kind on the order. */
export type AttentionSelector = Omit<AttentionIdentity, 'cause'> & { cause?: string };

export type Dismissal = 'ok' | 'not-found' | 'closed';

/** Few enough for one script call not to delay an ACK noticeably. */
const STEP = 100;
const ID_LENGTH = 20;
const CURSOR = /^[0-9a-f]{33}$/;

const EVERY_ITEM = keyDigests(['every item']);
const kindTerm = (kind: AttentionKind): string => keyDigests([`kind ${kind}`]);
const subjectTerm = ({ kind, subject }: AttentionSelector): string =>
  keyDigests([`subject ${kind} ${subject}`]);

/** The orders that a person should look at. An open item never expires. */
export class AttentionStore {
  constructor(
    private readonly redis: Connection,
    private readonly replicated: () => Promise<void>,
  ) {}

  /**
   * Opens each item, or brings an open one up to date, and gives those that it opened. A closed
   * item opens again for a message that has not raised it before. Raised by no message, as by a
   * poll, it opens again only if its cause had gone meanwhile.
   */
  async raise(items: readonly NewAttentionItem[]): Promise<AttentionItem[]> {
    const opened: AttentionItem[] = [];
    for (const step of inSteps(items)) {
      const args = [FORMAT_VERSION, ...step.map(encodeItem)];
      opened.push(...(await this.redis.script<string[][]>('attention-raise', args)).map(toItem));
    }
    // Also if nothing changed: an earlier call may have stored an item and failed at this point.
    if (items.length > 0) await this.replicated();
    return opened;
  }

  /** Closes the items whose cause is gone, and tells how many of them were open. */
  async close(selectors: readonly AttentionSelector[]): Promise<number> {
    let closed = 0;
    for (const step of inSteps(selectors)) {
      const args = step.flatMap((selector) => [subjectTerm(selector), selector.cause ?? '']);
      closed += await this.redis.script<number>('attention-close', args);
    }
    return closed;
  }

  dismiss(id: string, { actor = '', note = '' }: OperatorAction = {}): Promise<Dismissal> {
    return this.redis.script('attention-dismiss', [id, actor, note]);
  }

  /** Open or closed. */
  async get(id: string): Promise<AttentionItem | undefined> {
    const key = `${this.redis.base}attention:item:${id}`;
    const fields = await this.redis.run((client) => client.hgetall(key));
    return fields.state ? decodeItem(id, fields) : undefined;
  }

  /** The open items, newest first. */
  async list(query: AttentionQuery = {}): Promise<Page<AttentionItem>> {
    const { kind, number, order, limit, cursor } = query;
    if (cursor && !CURSOR.test(cursor)) {
      throw new QueueError('bad-cursor', 'The cursor is not one that a page gave.');
    }
    // The script walks the entries of the first term, so the rarest leads.
    const terms = [
      number && termDigest('number', number),
      order && termDigest('order', order),
      kind ? kindTerm(kind) : EVERY_ITEM,
    ];
    const args = [terms.filter(Boolean).join(''), cursor ?? '', pageSize(limit)];
    const [next, ...found] = await this.redis.script<[string, ...string[][]]>(
      'attention-list',
      args,
    );
    return { items: found.map(toItem), next: next || undefined };
  }

  /** How many items of each kind are open. */
  async counts(): Promise<Record<AttentionKind, number>> {
    const index = `${this.redis.base}attention:open`;
    const count = async (kind: AttentionKind): Promise<[AttentionKind, number]> => {
      const term = kindTerm(kind);
      return [
        kind,
        await this.redis.run((redis) => redis.zlexcount(index, `(${term}`, `(${term}~`)),
      ];
    };
    const counts = await Promise.all(ATTENTION_KINDS.map(count));
    return Object.fromEntries(counts) as Record<AttentionKind, number>;
  }

  /** Removes the items that closed longer ago than the retention. */
  async expire(retention: number): Promise<void> {
    let seen = STEP;
    while (seen === STEP) seen = await this.redis.script('attention-expire', [retention, STEP]);
  }
}

function* inSteps<T>(items: readonly T[]): Generator<T[]> {
  for (let start = 0; start < items.length; start += STEP) yield items.slice(start, start + STEP);
}

function encodeItem(item: NewAttentionItem): string {
  const { kind, cause, subject, text, order, messageId, once } = item;
  const numbers = [...new Set(item.numbers)].filter(Boolean);
  return JSON.stringify({
    id: hash('sha256', JSON.stringify([kind, cause, subject]), 'hex').slice(0, ID_LENGTH),
    kind,
    cause,
    // Redis cannot read JSON with half a surrogate pair, as text that was cut short may have.
    text: Buffer.from(text).toString(),
    numbers: JSON.stringify(numbers),
    order,
    messageId,
    once,
    subject: subjectTerm(item),
    terms: [EVERY_ITEM, kindTerm(kind), ...numbers.map((n) => termDigest('number', n))].join(''),
    orderTerm: order && termDigest('order', order),
  });
}

function toItem([id = '', ...fields]: string[]): AttentionItem {
  return decodeItem(id, Object.fromEntries(toPairs(fields)));
}

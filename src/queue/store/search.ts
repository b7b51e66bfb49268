import { QueueError } from '../errors.js';
import type { Direction, MessageState, MessageSummary } from '../message.js';
import type { Connection } from '../redis/connection.js';
import { readContents, type Content } from './contents.js';
import { termDigest } from './digest.js';
import { groupCode } from './group.js';
import { idBoundary, isId } from './id.js';
import { decodeSummary, type SummaryReply } from './record.js';

/** Tells for each message whether it is wanted. */
export type ContentTest = (contents: Content[]) => Promise<boolean[]>;

/** A message must meet all that is given. Texts match whole, in either case. */
export interface MessageFilter {
  number?: string;
  patient?: string;
  controlId?: string;
  order?: string;
  state?: MessageState | MessageState[];
  channel?: string;
  direction?: Direction;
  /** Of a failed or rejected message. */
  errorCode?: string;
  /** Received at or after. */
  since?: number;
  /** Received before. */
  until?: number;
  /** No index serves it: each message that meets the rest is read, and put to this test. */
  content?: ContentTest;
}

export interface MessageQuery extends MessageFilter {
  oldestFirst?: boolean;
  limit?: number;
  cursor?: string;
  /** With `content`: the milliseconds after which a page ends, even if it is not full. */
  timeLimit?: number;
}

export interface Page<T> {
  items: T[];
  /** The cursor of the next page. */
  next?: string;
}

const TERM_KINDS = ['number', 'patient', 'controlId', 'order'] as const;
const DEFAULT_PAGE = 50;
const LARGEST_PAGE = 500;
const TIME_LIMIT = 5000;
/** Few enough for one script call not to delay an ACK noticeably. */
const STEP = 100;

export function pageSize(limit: number | undefined): number {
  return Math.min(Math.max(Math.floor(limit || DEFAULT_PAGE), 1), LARGEST_PAGE);
}

export async function search(
  redis: Connection,
  query: MessageQuery,
): Promise<Page<MessageSummary>> {
  if (query.content) return searchContents(redis, query, query.content);
  const { items, next } = await find<SummaryReply>(redis, query, false);
  return { items: items.map(decodeSummary), next };
}

/** As `search`, for the ids alone. */
export function searchIds(
  redis: Connection,
  query: Omit<MessageQuery, 'content'>,
): Promise<Page<string>> {
  return find(redis, query, true);
}

/** Those of the messages that still exist. */
export async function summaries(
  redis: Connection,
  ids: readonly string[],
): Promise<MessageSummary[]> {
  const found: MessageSummary[] = [];
  for (let start = 0; start < ids.length; start += STEP) {
    const step = ids.slice(start, start + STEP);
    found.push(...(await redis.script<SummaryReply[]>('summaries', step)).map(decodeSummary));
  }
  return found;
}

async function searchContents(
  redis: Connection,
  query: MessageQuery,
  test: ContentTest,
): Promise<Page<MessageSummary>> {
  const deadline = performance.now() + (query.timeLimit ?? TIME_LIMIT);
  const limit = pageSize(query.limit);
  const found: string[] = [];
  const page = async (next: string | undefined): Promise<Page<MessageSummary>> => {
    return { items: await summaries(redis, found.slice(0, limit)), next };
  };
  let { cursor } = query;
  do {
    const { items, next } = await searchIds(redis, { ...query, cursor, limit: STEP });
    for await (const contents of readContents(redis, items)) {
      const verdicts = await test(contents);
      found.push(...contents.filter((_, index) => verdicts[index]).map(({ id }) => id));
      if (found.length > limit) return page(found[limit - 1]);
      const last = contents.at(-1)?.id;
      if (last !== items.at(-1) && performance.now() >= deadline) return page(last);
    }
    cursor = next;
  } while (cursor && performance.now() < deadline);
  return page(cursor);
}

async function find<T>(redis: Connection, query: MessageQuery, idsOnly: boolean): Promise<Page<T>> {
  const states = [query.state ?? []].flat();
  const request = {
    ...idRange(query),
    states: states.length > 0 ? states : undefined,
    code: query.errorCode ? groupCode(query.errorCode) : undefined,
    direction: query.direction,
    channel: query.channel || undefined,
    terms: TERM_KINDS.map((kind) => (query[kind] ? termDigest(kind, query[kind]) : '')).join(''),
    oldestFirst: query.oldestFirst,
    limit: pageSize(query.limit),
    idsOnly,
  };
  const [next, ...items] = await redis.script<[string, ...T[]]>('search', [
    JSON.stringify(request),
  ]);
  return { items, next: next || undefined };
}

/** Every match, oldest first. It ends, as it leaves out what is received after it began. */
export async function* walk(
  redis: Connection,
  filter: MessageFilter,
): AsyncGenerator<MessageSummary> {
  const last = Number(await redis.run((client) => client.hget(`${redis.base}meta`, 'sequence')));
  const lastId = `${last.toString(16).padStart(13, '0')}~`;
  let cursor: string | undefined;
  do {
    const page = await search(redis, { ...filter, oldestFirst: true, limit: 200, cursor });
    for (const message of page.items) {
      if (message.id > lastId) return;
      yield message;
    }
    cursor = page.next;
  } while (cursor);
}

function idRange({ since, until, cursor, oldestFirst }: MessageQuery): {
  after: string;
  before: string;
} {
  const after = idBoundary(since ?? 0);
  const before = idBoundary(until ?? Infinity);
  if (!cursor) return { after, before };
  if (!isId(cursor)) throw new QueueError('bad-cursor', 'The cursor is not one that a page gave.');
  if (oldestFirst) return { after: cursor > after ? cursor : after, before };
  return { after, before: cursor < before ? cursor : before };
}

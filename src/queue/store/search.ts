import { QueueError } from '../errors.js';
import type { Direction, MessageState, MessageSummary } from '../message.js';
import type { Connection } from '../redis/connection.js';
import { termDigest } from './digest.js';
import { groupCode } from './group.js';
import { idBoundary, isId } from './id.js';
import { decodeSummary, type SummaryReply } from './record.js';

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
}

export interface MessageQuery extends MessageFilter {
  oldestFirst?: boolean;
  limit?: number;
  cursor?: string;
}

export interface Page<T> {
  items: T[];
  /** The cursor of the next page. */
  next?: string;
}

type SearchReply = [next: string, ...found: SummaryReply[]];

const TERM_KINDS = ['number', 'patient', 'controlId', 'order'] as const;
const DEFAULT_PAGE = 50;
const LARGEST_PAGE = 500;

export function pageSize(limit: number | undefined): number {
  return Math.min(Math.max(Math.floor(limit || DEFAULT_PAGE), 1), LARGEST_PAGE);
}

export async function search(
  redis: Connection,
  query: MessageQuery,
): Promise<Page<MessageSummary>> {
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
  };
  const [next, ...replies] = await redis.script<SearchReply>('search', [JSON.stringify(request)]);
  return { items: replies.map(decodeSummary), next: next || undefined };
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

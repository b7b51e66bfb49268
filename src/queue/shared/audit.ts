import { QueueError } from '../errors.js';
import type { JsonObject } from '../message.js';
import type { Connection } from '../redis/connection.js';
import { longDigest } from '../store/digest.js';
import { pageSize, type Page } from '../store/search.js';

export interface AuditEvent {
  actor: string;
  action: string;
  messageId?: string;
  detail?: JsonObject;
}

export interface AuditEntry extends AuditEvent {
  id: string;
  at: number;
}

export interface AuditQuery {
  /** Leaves out the entries of read-only tokens. */
  operatorsOnly?: boolean;
  limit?: number;
  cursor?: string;
}

/** Where an entry stands among all streams. Two streams can give out the same id. */
interface Place {
  time: number;
  sequence: number;
  stream: string;
}

/** In each stream. */
export const ENTRIES_KEPT = 100_000;

const OPERATORS = 'audit';
const READERS = 'audit:readers';
const CURSOR = /^(\d{1,15})-(\d{1,15})(?:\.([\w-]{1,64}))?$/;

const keyOf = (stream: string): string => (stream ? `audit:reader:${stream}` : OPERATORS);

/** Who did what. The oldest entries of a stream make room for its new ones. */
export class AuditLog {
  constructor(private readonly redis: Connection) {}

  record(event: AuditEvent): Promise<void> {
    return this.append('', event);
  }

  /**
   * Each action of each read-only token has a stream of its own. So a flood of searches pushes out
   * no operator's entry, no other reader's, and not the record of the messages that it opened.
   */
  async recordReader(event: AuditEvent): Promise<void> {
    const stream = longDigest(JSON.stringify([event.actor, event.action]));
    await this.redis.script('write', ['SADD', 1, READERS, stream]);
    await this.append(stream, event);
  }

  /** Newest first. */
  async list({ operatorsOnly, limit, cursor }: AuditQuery = {}): Promise<Page<AuditEntry>> {
    const start = cursor ? parseCursor(cursor) : undefined;
    const size = pageSize(limit);
    const { base } = this.redis;
    const readers = operatorsOnly
      ? []
      : await this.redis.run((client) => client.smembers(base + READERS));
    const read = async (stream: string): Promise<(Place & { event: string })[]> => {
      // One more tells whether there is a next page, and the first may lie before the cursor.
      const entries = await this.redis.run((client) =>
        client.xrevrange(base + keyOf(stream), start ? idOf(start) : '+', '-', 'COUNT', size + 2),
      );
      return entries.map(([id, [, event = '{}']]) => ({ ...parseCursor(id), stream, event }));
    };
    const entries = (await Promise.all(['', ...readers].map(read)))
      .flat()
      .filter((entry) => !start || newestFirst(start, entry) <= 0)
      .sort(newestFirst);
    const items = entries.slice(0, size).map((entry) => ({
      ...(JSON.parse(entry.event) as AuditEvent),
      id: cursorOf(entry),
      at: entry.time,
    }));
    const next = entries[size];
    return { items, next: next && cursorOf(next) };
  }

  private async append(stream: string, event: AuditEvent): Promise<void> {
    const args = ['MAXLEN', '~', ENTRIES_KEPT, '*', 'event', JSON.stringify(event)];
    await this.redis.script('write', ['XADD', args.length, keyOf(stream), ...args]);
  }
}

function newestFirst(a: Place, b: Place): number {
  const byStream = Number(a.stream > b.stream) - Number(a.stream < b.stream);
  return b.time - a.time || b.sequence - a.sequence || byStream;
}

function idOf({ time, sequence }: Place): string {
  return `${time}-${sequence}`;
}

function cursorOf(place: Place): string {
  return place.stream ? `${idOf(place)}.${place.stream}` : idOf(place);
}

function parseCursor(cursor: string): Place {
  const [, time, sequence, stream = ''] = CURSOR.exec(cursor) ?? [];
  if (!time) throw new QueueError('bad-cursor', 'The cursor is not one that a page gave.');
  return { time: Number(time), sequence: Number(sequence), stream };
}

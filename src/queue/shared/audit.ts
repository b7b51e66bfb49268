import { QueueError } from '../errors.js';
import type { JsonObject } from '../message.js';
import type { Connection } from '../redis/connection.js';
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

const ENTRIES_KEPT = 100_000;

/** Who did what. The oldest entries make room for new ones. */
export class AuditLog {
  constructor(private readonly redis: Connection) {}

  async record(event: AuditEvent): Promise<void> {
    const args = ['MAXLEN', '~', ENTRIES_KEPT, '*', 'event', JSON.stringify(event)];
    await this.redis.script('write', ['XADD', args.length, 'audit', ...args]);
  }

  /** Newest first. */
  async list({ limit, cursor }: { limit?: number; cursor?: string } = {}): Promise<
    Page<AuditEntry>
  > {
    if (cursor && !/^\d{1,15}-\d{1,15}$/.test(cursor)) {
      throw new QueueError('bad-cursor', 'The cursor is not one that a page gave.');
    }
    const size = pageSize(limit);
    const entries = await this.redis.run((client) =>
      client.xrevrange(`${this.redis.base}audit`, cursor || '+', '-', 'COUNT', size + 1),
    );
    const items = entries.slice(0, size).map(([id, [, event = '{}']]) => ({
      ...(JSON.parse(event) as AuditEvent),
      id,
      at: parseInt(id),
    }));
    return { items, next: entries[size]?.[0] };
  }
}

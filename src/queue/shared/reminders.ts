import type { Connection } from '../redis/connection.js';

/** Names that fall due at a time. Asking costs as much as is due, however many are waiting. */
export class Reminders {
  constructor(private readonly redis: Connection) {}

  /** A name that is waiting already gets the new time. */
  async set(names: readonly string[], at: number): Promise<void> {
    const args = names.flatMap((name) => ['reminders', Math.ceil(at), name]);
    if (args.length > 0) await this.redis.script('write', ['ZADD', 2, ...args]);
  }

  /** Oldest first. They stay until they are removed. */
  due(now: number, limit: number): Promise<string[]> {
    const key = `${this.redis.base}reminders`;
    return this.redis.run((client) => client.zrangebyscore(key, '-inf', now, 'LIMIT', 0, limit));
  }

  async remove(names: readonly string[]): Promise<void> {
    const args = names.flatMap((name) => ['reminders', name]);
    if (args.length > 0) await this.redis.script('write', ['ZREM', 1, ...args]);
  }
}

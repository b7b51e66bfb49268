import type { Connection } from '../redis/connection.js';
import { longDigest } from '../store/digest.js';

/** Values that are worth remembering for a while, and can be found again if they are gone. */
export class Cache {
  constructor(private readonly redis: Connection) {}

  async get(name: string): Promise<string | undefined> {
    return (await this.getMany([name]))[0];
  }

  async getMany(names: readonly string[]): Promise<(string | undefined)[]> {
    if (names.length === 0) return [];
    const keys = names.map((name) => this.redis.base + keyOf(name));
    const values = await this.redis.run((client) => client.mget(keys));
    return values.map((value) => value ?? undefined);
  }

  set(name: string, value: string, ttl: number): Promise<void> {
    return this.setMany([[name, value]], ttl);
  }

  async setMany(entries: Iterable<readonly [string, string]>, ttl: number): Promise<void> {
    const args = [...entries].flatMap(([name, value]) => [keyOf(name), Math.ceil(ttl), value]);
    if (args.length > 0) await this.redis.script('write', ['PSETEX', 2, ...args]);
  }

  async delete(...names: string[]): Promise<void> {
    if (names.length > 0) await this.redis.script('write', ['DEL', 0, ...names.map(keyOf)]);
  }
}

function keyOf(name: string): string {
  return `memory:${longDigest(name)}`;
}

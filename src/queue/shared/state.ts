import type { StateChange } from '../message.js';
import type { Connection } from '../redis/connection.js';
import { toPairs } from '../redis/replies.js';

/** Values that never expire. Intake can change them in the same step that stores a message. */
export class StateValues {
  private readonly key: string;

  constructor(private readonly redis: Connection) {
    this.key = `${redis.base}state`;
  }

  async get(name: string): Promise<string | undefined> {
    return (await this.getMany([name]))[0];
  }

  async getMany(names: readonly string[]): Promise<(string | undefined)[]> {
    if (names.length === 0) return [];
    const values = await this.redis.run((client) => client.hmget(this.key, ...names));
    return values.map((value) => value ?? undefined);
  }

  async set(name: string, value: string): Promise<void> {
    await this.redis.script('write', ['HSET', 2, 'state', name, value]);
  }

  async delete(name: string): Promise<void> {
    await this.redis.run((client) => client.hdel(this.key, name));
  }

  /** Makes all of the changes, or none if a value is not as expected. */
  async change(changes: readonly StateChange[]): Promise<boolean> {
    return (await this.redis.script('change-state', encodeStateChanges(changes))) === 1;
  }

  /** In no order. A value may be given more than once. */
  async *entries(prefix: string): AsyncGenerator<[name: string, value: string]> {
    const pattern = `${prefix.replace(/[\\*?[\]]/g, '\\$&')}*`;
    let cursor = '0';
    do {
      const [next, fields] = await this.redis.run((client) =>
        client.hscan(this.key, cursor, 'MATCH', pattern, 'COUNT', 500),
      );
      yield* toPairs(fields);
      cursor = next;
    } while (cursor !== '0');
  }
}

/** The form that lua/include/state.lua reads. */
export function encodeStateChanges(changes: readonly StateChange[]): string[] {
  const encode = (value: string | undefined): string => (value === undefined ? '' : `=${value}`);
  return changes.flatMap(({ name, expected, value }) => [name, encode(expected), encode(value)]);
}

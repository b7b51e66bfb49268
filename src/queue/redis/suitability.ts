import type { Redis } from 'ioredis';
import { QueueError, type Notice } from '../errors.js';

/** The version of the layout of keys that docs/storage.md describes. */
export const FORMAT_VERSION = 1;

export interface RedisStatus {
  version: string;
  /** INFO does not tell whether snapshots are scheduled, only whether there has been one. */
  persistence: 'aof' | 'snapshots' | 'unknown';
  usedMemory: number;
  /** 0 for no limit. */
  maxMemory: number;
  full: boolean;
  replicas: number;
}

export const NOT_PERSISTENT: Notice = {
  level: 'warn',
  code: 'redis-not-persistent',
  text: 'Redis keeps no append-only file, so a crash of Redis loses acknowledged messages. Set appendonly yes and appendfsync always.',
};

/** Throws if messages are not safe in this Redis. It asks INFO, as hosted servers block CONFIG. */
export async function inspectRedis(server: Redis, base: string): Promise<RedisStatus> {
  const [text, format] = await Promise.all([server.info(), server.hget(`${base}meta`, 'format')]);
  const info = (name: string): string => new RegExp(`^${name}:(.*)`, 'm').exec(text)?.[1] ?? '';

  if (Number(format) > FORMAT_VERSION) {
    throw new QueueError(
      'newer-format',
      `The data in Redis has format ${format}, and this release reads up to ${FORMAT_VERSION}. Upgrade ordergate, or choose another redis.prefix.`,
    );
  }
  // The volatile policies would drop locks, on which the order of messages rests.
  const policy = info('maxmemory_policy');
  if (policy !== '' && policy !== 'noeviction') {
    throw new QueueError(
      'redis-evicts',
      `Redis may evict keys (its maxmemory-policy is ${policy}), which would lose messages. Set it to noeviction.`,
    );
  }

  const usedMemory = Number(info('used_memory'));
  const maxMemory = Number(info('maxmemory'));
  const withoutLog = Number(info('rdb_saves')) > 0 ? 'snapshots' : 'unknown';
  return {
    version: info('valkey_version') || info('redis_version'),
    persistence: info('aof_enabled') === '1' ? 'aof' : withoutLog,
    usedMemory,
    maxMemory,
    full: maxMemory > 0 && usedMemory - Number(info('mem_not_counted_for_evict')) >= maxMemory,
    replicas: Number(info('connected_slaves')),
  };
}

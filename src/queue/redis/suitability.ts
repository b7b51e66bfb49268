import type { Redis } from 'ioredis';
import { QueueError, type Notice } from '../errors.js';
import { toPairs } from './replies.js';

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
  /** What in the server's settings weakens a guarantee, or slows the gateway. */
  cautions: Notice[];
}

const BREAKS = 'That breaks the guarantee "acknowledged means stored".';

/** Throws if messages are not safe in this Redis. `format` is that of the data in it. */
export async function inspectRedis(
  server: Redis,
  base: string,
  format: string | null,
): Promise<RedisStatus> {
  const [text, settings, mayPublish] = await Promise.all([
    server.info(),
    // Hosted servers block CONFIG, so all else is read from INFO.
    unlessRefused(server.config('GET', '*appendfsync*')),
    unlessRefused(server.publish(`${base}check`, '')),
  ]);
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
      `Redis may evict keys (its maxmemory-policy is ${policy}). That breaks the guarantees "acknowledged means stored" and "in order", as messages and locks would be lost. Set it to noeviction.`,
    );
  }

  const usedMemory = Number(info('used_memory'));
  const maxMemory = Number(info('maxmemory'));
  const withoutLog = Number(info('rdb_saves')) > 0 ? 'snapshots' : 'unknown';
  const hasLog = info('aof_enabled') === '1';
  const syncing = settings && new Map(toPairs(settings));
  return {
    cautions: [
      ...cautionsOfDisk(hasLog, syncing),
      ...(mayPublish === undefined ? [noChannels(base)] : []),
    ],
    version: info('valkey_version') || info('redis_version'),
    persistence: hasLog ? 'aof' : withoutLog,
    usedMemory,
    maxMemory,
    full: maxMemory > 0 && usedMemory - Number(info('mem_not_counted_for_evict')) >= maxMemory,
    replicas: Number(info('connected_slaves')),
  };
}

function cautionsOfDisk(hasLog: boolean, settings: Map<string, string> | undefined): Notice[] {
  const caution = (code: string, text: string): Notice[] => [{ level: 'warn', code, text }];
  if (!hasLog) {
    return caution(
      'redis-not-persistent',
      `Redis keeps no append-only file, so a crash of Redis loses acknowledged messages. ${BREAKS} Set appendonly yes and appendfsync always.`,
    );
  }
  const sync = settings?.get('appendfsync');
  if (sync === undefined) {
    return caution(
      'redis-sync-unknown',
      'Redis does not show its settings to this user. See that it has appendfsync always: its default, everysec, breaks the guarantee "acknowledged means stored".',
    );
  }
  const [setting, cure] =
    sync === 'always' ? ['no-appendfsync-on-rewrite', 'no'] : ['appendfsync', 'always'];
  const value = settings?.get(setting) ?? cure;
  if (value === cure) return [];
  return caution(
    'redis-not-synced',
    `Redis has ${setting} ${value}, so a power cut loses the messages that were acknowledged just before it. ${BREAKS} Set ${setting} ${cure}.`,
  );
}

function noChannels(base: string): Notice {
  return {
    level: 'warn',
    code: 'redis-no-channels',
    text: `The Redis user may not use channels, so workers poll, and a message can wait a tenth of a second longer. Allow them with: ACL SETUSER NAME &${base}* +publish +subscribe +unsubscribe`,
  };
}

function unlessRefused<T>(reply: Promise<T>): Promise<T | undefined> {
  return reply.catch((error: Error) => {
    if (error.name !== 'ReplyError') throw error;
    return undefined;
  });
}

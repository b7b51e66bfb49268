import { isIP } from 'node:net';
import type { ConnectionOptions } from 'node:tls';
import { Cluster, Redis, type RedisOptions } from 'ioredis';

export interface RedisSettings {
  /** `redis://`, `rediss://` or `unix://`. */
  url?: string;
  /** PEM text. */
  tls?: { ca?: string; cert?: string; key?: string; passphrase?: string; servername?: string };
  sentinel?: { name: string; nodes: string[]; password?: string };
  cluster?: string[];
  username?: string;
  password?: string;
  prefix?: string;
  /** How many replicas must have a message before it counts as stored. */
  waitForReplicas?: number;
}

export type RedisClient = Redis | Cluster;

/**
 * What a command does when there is no connection: `fail`, and never be sent later behind the
 * caller's back; or `wait` for as long as it takes, as BullMQ and subscriptions expect.
 */
export type WhenAway = 'fail' | 'wait';

const DEFAULT_PORT = 6379;
const DEFAULT_SENTINEL_PORT = 26379;

/** Longer than BullMQ's longest blocking read. */
const WAITING_SOCKET_TIMEOUT = 30_000;

/** What all keys start with. The braces keep them in one slot of a Cluster. */
export function keyBase(settings: RedisSettings): string {
  return `{${settings.prefix ?? 'ordergate'}}:`;
}

export function createClient(
  settings: RedisSettings,
  whenAway: WhenAway,
  timeout: number,
): RedisClient {
  const client = connect(settings, whenAway, timeout);
  // It reconnects by itself, and callers hear of trouble from their own commands.
  client.on('error', () => {});
  return client;
}

function connect(settings: RedisSettings, whenAway: WhenAway, timeout: number): RedisClient {
  const waits = whenAway === 'wait';
  const options = {
    protocol: 2,
    username: settings.username,
    password: settings.password,
    tls: tlsOptions(settings),
    connectTimeout: timeout,
    disconnectTimeout: 100,
    keepAlive: 10_000,
    socketTimeout: waits ? WAITING_SOCKET_TIMEOUT : timeout * 2,
    maxRetriesPerRequest: waits ? null : 0,
    autoResendUnfulfilledCommands: waits,
  } satisfies RedisOptions;

  if (settings.cluster) {
    return new Cluster(
      settings.cluster.map((node) => parseAddress(node, DEFAULT_PORT)),
      {
        redisOptions: options,
        enableOfflineQueue: waits,
        clusterRetryStrategy: reconnectDelay,
        slotsRefreshInterval: 5000,
        retryDelayOnFailover: waits ? 100 : 0,
        // A certificate names the host, not its address.
        ...(settings.tls && { dnsLookup: (host, done) => done(null, host) }),
      },
    );
  }

  const single = {
    ...options,
    enableOfflineQueue: waits,
    retryStrategy: reconnectDelay,
    // A primary that was demoted keeps its connections open.
    reconnectOnError: (error) => error.message.includes('READONLY'),
  } satisfies RedisOptions;

  if (settings.sentinel) {
    return new Redis({
      ...single,
      name: settings.sentinel.name,
      sentinels: settings.sentinel.nodes.map((node) => parseAddress(node, DEFAULT_SENTINEL_PORT)),
      sentinelPassword: settings.sentinel.password,
      sentinelTLS: options.tls,
      enableTLSForSentinelMode: options.tls !== undefined,
      sentinelRetryStrategy: reconnectDelay,
      sentinelCommandTimeout: timeout,
      failoverDetector: true,
    });
  }

  const url = settings.url ?? 'redis://127.0.0.1';
  if (url.startsWith('unix://')) return new Redis({ ...single, path: url.slice('unix://'.length) });
  return new Redis(url, single);
}

function tlsOptions({ tls, url }: RedisSettings): ConnectionOptions | undefined {
  if (!tls && !url?.startsWith('rediss:')) return undefined;
  // Node sends no server name unless told to, and hosted servers route by it.
  const host = url && URL.canParse(url) ? new URL(url).hostname.replace(/^\[|\]$/g, '') : '';
  return { ...tls, servername: tls?.servername ?? (host && !isIP(host) ? host : undefined) };
}

function reconnectDelay(attempt: number): number {
  return Math.min(attempt * 50, 500);
}

function parseAddress(address: string, defaultPort: number): { host: string; port: number } {
  const [, host = address, port] = /^\[?(.+?)\]?(?::(\d+))?$/.exec(address) ?? [];
  return { host, port: port ? Number(port) : defaultPort };
}

import { spawn, type ChildProcess } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { existsSync, mkdtempSync, readdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { createServer, type AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Redis } from 'ioredis';
import { openQueue, type QueueOptions } from '../../src/queue/index.js';
import { findRedisExecutable } from '../../src/queue/local/executable.js';
import { until } from './until.js';

export { until };

export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await new Promise((resolve) => server.close(resolve));
  return port;
}

interface ServerOptions {
  args?: string[];
  /** PEM text. The server then speaks only TLS, and asks for no client certificate. */
  tls?: { ca: string; cert: string; key: string };
  /** The text of a configuration file, which a Sentinel needs. */
  config?: string;
  /** Whether the test may set the server's clock. Needs libfaketime. */
  hasOwnClock?: boolean;
}

function faketimeLibrary() {
  const found = readdirSync('/usr/lib')
    .map((folder) => `/usr/lib/${folder}/faketime/libfaketimeMT.so.1`)
    .find(existsSync);
  if (!found) throw new Error('Install libfaketime: apt-get install libfaketime');
  return found;
}

const running = new Set<TestRedis>();
process.once('exit', () => running.forEach((server) => server.discard()));

/** A real Redis on loopback that a test may kill, freeze and restart. */
export class TestRedis {
  readonly folder = mkdtempSync(join(tmpdir(), 'ordergate-redis-'));
  private readonly socket = join(this.folder, 'control.sock');
  private child!: ChildProcess;

  constructor(
    readonly port: number,
    private readonly options: ServerOptions,
  ) {
    writeFileSync(join(this.folder, 'redis.conf'), options.config ?? '');
    for (const [name, pem] of Object.entries(options.tls ?? {})) {
      writeFileSync(join(this.folder, `${name}.pem`), pem);
    }
    writeFileSync(join(this.folder, 'clock'), '+0\n');
    running.add(this);
  }

  /** Puts the clock this many seconds from the true time. */
  async setClock(seconds: number) {
    writeFileSync(join(this.folder, 'next-clock'), `${seconds < 0 ? '' : '+'}${seconds}\n`);
    renameSync(join(this.folder, 'next-clock'), join(this.folder, 'clock'));
    await until(
      async () => Math.abs((await this.call('TIME'))[0] - Date.now() / 1000 - seconds) < 5,
    );
  }

  get url() {
    return `${this.options.tls ? 'rediss' : 'redis'}://127.0.0.1:${this.port}`;
  }

  get pid() {
    return this.child.pid!;
  }

  private get alive() {
    return this.child?.exitCode === null && this.child.signalCode === null;
  }

  /** Runs one command on a connection of its own. */
  async call(command: string, ...args: (string | number)[]): Promise<any> {
    const client = new Redis({
      path: this.socket,
      protocol: 2,
      lazyConnect: true,
      enableReadyCheck: false,
      retryStrategy: () => null,
    });
    client.on('error', () => {});
    try {
      await client.connect();
      return await client.call(command, ...args);
    } finally {
      if (client.status !== 'end') client.disconnect();
    }
  }

  /** Starts it on the same port and data, after a `kill -9` if it is running. */
  async restart(moreArgs: string[] = []) {
    await this.kill();
    const { path, env } = await findRedisExecutable();
    const listen = this.options.tls
      ? `--port 0 --tls-port ${this.port} --tls-auth-clients no --tls-ca-cert-file ca.pem --tls-cert-file cert.pem --tls-key-file key.pem`
      : `--port ${this.port}`;
    const args = [
      join(this.folder, 'redis.conf'),
      ...`${listen} --bind 127.0.0.1 --appendonly yes --appendfsync always`.split(' '),
      ...['--save', '', '--repl-diskless-sync-delay', '0', '--unixsocket', this.socket],
      ...(this.options.args ?? []),
      ...moreArgs,
    ];
    const clock = this.options.hasOwnClock && {
      // libfaketime and jemalloc wait for each other at the start, so the C library allocates.
      LD_PRELOAD: `${faketimeLibrary()} libc.so.6`,
      FAKETIME_TIMESTAMP_FILE: join(this.folder, 'clock'),
      FAKETIME_CACHE_DURATION: '1',
      FAKETIME_DONT_FAKE_MONOTONIC: '1',
    };
    this.child = spawn(path, args, {
      cwd: this.folder,
      env: { ...env, ...clock },
      stdio: 'ignore',
    });
    this.child.unref();
    await until(() => {
      if (!this.alive) throw new Error(`Redis exited: ${args.join(' ')}`);
      return this.call('PING').catch((error) => /NOAUTH/.test(error.message));
    });
  }

  async kill() {
    if (!this.alive) return;
    this.child.ref();
    this.child.kill('SIGKILL');
    await once(this.child, 'exit');
  }

  freeze() {
    this.child.kill('SIGSTOP');
  }

  thaw() {
    this.child.kill('SIGCONT');
  }

  async close() {
    await this.kill();
    this.discard();
  }

  discard() {
    this.child?.kill('SIGKILL');
    rmSync(this.folder, { recursive: true, force: true, maxRetries: 3 });
    running.delete(this);
  }
}

export async function startRedis(options: ServerOptions = {}) {
  const server = new TestRedis(await freePort(), options);
  await server.restart();
  return server;
}

let shared: Promise<TestRedis> | undefined;

/** The one server of the test run. It is never killed, so it need not wait for the disk. */
export function sharedRedis() {
  return (shared ??= startRedis({ args: ['--appendfsync', 'no'] }));
}

/** Settings for the shared server, with a prefix that no other test has. */
export async function redisSettings() {
  return { url: (await sharedRedis()).url, prefix: `test-${randomUUID().slice(0, 8)}` };
}

export async function openTestQueue(options?: QueueOptions) {
  return openQueue(await redisSettings(), options);
}

/** Its role is in its config file, which a failover rewrites. */
export async function startReplica(primary: TestRedis, options?: ServerOptions) {
  const replica = await startRedis({ ...options, config: `replicaof 127.0.0.1 ${primary.port}` });
  await until(async () => /master_link_status:up/.test(await replica.call('INFO', 'replication')));
  return replica;
}

/** A primary, its replica and one Sentinel that fails over quickly. */
export async function startSentinel(options?: ServerOptions) {
  const name = 'orders';
  const primary = await startRedis(options);
  const replica = await startReplica(primary, options);
  const sentinel = await startRedis({
    args: ['--appendonly', 'no', '--sentinel'],
    config: [
      `sentinel monitor ${name} 127.0.0.1 ${primary.port} 1`,
      `sentinel down-after-milliseconds ${name} 500`,
      `sentinel failover-timeout ${name} 2000`,
    ].join('\n'),
  });
  await until(async () => {
    const [known] = await sentinel.call('SENTINEL', 'REPLICAS', name);
    return known?.[known.indexOf('master-link-status') + 1] === 'ok';
  });
  return {
    settings: { sentinel: { name, nodes: [`127.0.0.1:${sentinel.port}`] } },
    primary,
    replica,
    sentinel,
    close: () => Promise.all([sentinel, replica, primary].map((server) => server.close())),
  };
}

/** A Cluster of two primaries, each with half of the slots. */
export async function startCluster() {
  const nodes: TestRedis[] = [];
  for (const firstSlot of [0, 8192]) {
    const busPort = await freePort();
    const args = ['--cluster-enabled', 'yes', '--cluster-port', String(busPort)];
    const node = await startRedis({ args });
    await node.call('CLUSTER', 'ADDSLOTSRANGE', firstSlot, firstSlot + 8191);
    await nodes[0]?.call('CLUSTER', 'MEET', '127.0.0.1', node.port, busPort);
    nodes.push(node);
  }
  for (const node of nodes) {
    await until(async () => /cluster_state:ok/.test(await node.call('CLUSTER', 'INFO')));
  }
  return {
    settings: { cluster: nodes.map((node) => `127.0.0.1:${node.port}`) },
    nodes,
    close: () => Promise.all(nodes.map((node) => node.close())),
  };
}

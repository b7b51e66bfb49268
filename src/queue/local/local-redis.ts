import { spawn } from 'node:child_process';
import { closeSync, existsSync, openSync, readFileSync, renameSync } from 'node:fs';
import type { Socket } from 'node:net';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { QueueError, type NoticeListener } from '../errors.js';
import { adviceOnDamage, adviceOnManifest } from './append-only.js';
import { isDiskFull, prepareDataFolder, redisFolder, shortPathTo } from './data-folder.js';
import { findRedisExecutable } from './executable.js';
import { ownFolder } from './ownership.js';
import { ask, connectIfListening, isListening } from './unix-socket.js';

export interface LocalRedis {
  url: string;
  close(): Promise<void>;
}

export interface LocalRedisOptions {
  dataDir: string;
  /** Bytes beyond which Redis refuses new messages. No limit unless given. */
  maxMemory?: number;
  onNotice?: NoticeListener;
}

const SOCKET = 'redis.sock';
const ANSWER_TIME = 10_000;
const RESTART_DELAY = 1000;

/** Runs a Redis that is private to the data folder, or adopts the one that a killed run left. */
export async function startLocalRedis(options: LocalRedisOptions): Promise<LocalRedis> {
  await prepareDataFolder(options.dataDir);
  const short = await shortPathTo(redisFolder(options.dataDir));
  let disown: (() => Promise<void>) | undefined;
  const release = async (): Promise<void> => {
    await disown?.();
    await short.release();
  };
  try {
    disown = await ownFolder(short.path, options.dataDir);
    const socketPath = join(short.path, SOCKET);
    const server = new SupervisedServer(socketPath, options);
    await server.start();
    let closed: Promise<void> | undefined;
    return {
      url: `unix://${socketPath}`,
      close: () => (closed ??= server.stop().finally(release)),
    };
  } catch (error) {
    await release();
    throw asFolderError(error, options.dataDir);
  }
}

/** Finds the Redis that is running on a data folder. Closing the result leaves it running. */
export async function joinLocalRedis(dataDir: string): Promise<LocalRedis | undefined> {
  const short = await shortPathTo(redisFolder(dataDir));
  const socketPath = join(short.path, SOCKET);
  let running = false;
  try {
    running = await isListening(socketPath);
  } catch (error) {
    throw asFolderError(error, dataDir);
  } finally {
    if (!running) await short.release();
  }
  return running ? { url: `unix://${socketPath}`, close: () => short.release() } : undefined;
}

function asFolderError(error: unknown, dataDir: string): QueueError {
  if (error instanceof QueueError) return error;
  const text = `The data folder ${dataDir} cannot be used: ${(error as Error).message}`;
  return new QueueError('data-folder-unusable', text);
}

class SupervisedServer {
  private readonly folder: string;
  private stopping = false;
  private restarting?: Promise<void>;
  private restartedAt = -Infinity;
  /** An idle connection, whose end tells of the server's end even if it is not our child. */
  private watch?: Socket;

  constructor(
    private readonly socketPath: string,
    private readonly options: LocalRedisOptions,
  ) {
    this.folder = redisFolder(options.dataDir);
  }

  async start(): Promise<void> {
    if (await isListening(this.socketPath)) await this.adopt();
    else await this.launch();
    // A crash report would quote the command in hand, and with it patient data. This is no start
    // argument because Redis 6.0, which Ubuntu 22.04 ships, would refuse to start with it.
    await ask(this.socketPath, 'CONFIG SET crash-log-enabled no', ANSWER_TIME);

    this.watch = await connectIfListening(this.socketPath);
    if (!this.watch) throw this.didNotStart(`it stopped at once${this.cause()}`);
    this.watch.unref().resume();
    this.watch.once('close', () => {
      if (!this.stopping) this.restarting = this.restart();
    });
  }

  async stop(): Promise<void> {
    this.stopping = true;
    await this.restarting;
    this.watch?.destroy();
    // Redis answers a SHUTDOWN by closing the connection, after its last write to disk.
    await ask(this.socketPath, 'SHUTDOWN', ANSWER_TIME).catch(() => undefined);
  }

  private async adopt(): Promise<void> {
    let answer = await ask(this.socketPath, 'PING', ANSWER_TIME);
    while (answer?.startsWith('-LOADING')) {
      await sleep(50);
      answer = await ask(this.socketPath, 'PING', ANSWER_TIME);
    }
    if (answer === undefined) {
      // It may have been on its way out.
      if (!(await isListening(this.socketPath))) return this.launch();
      const pidFile = join(this.folder, 'redis.pid');
      throw this.didNotStart(`an earlier one does not answer; end the process in ${pidFile}`);
    }
    await ask(this.socketPath, `CONFIG SET maxmemory ${this.options.maxMemory ?? 0}`, ANSWER_TIME);
    this.options.onNotice?.({
      level: 'info',
      code: 'redis-adopted',
      text: 'Carrying on with the Redis that an earlier run left in the data folder.',
    });
  }

  private async launch(): Promise<void> {
    const lostManifest = adviceOnManifest(this.folder);
    if (lostManifest) throw this.didNotStart(lostManifest);
    const { path, env } = await findRedisExecutable(this.options.onNotice);
    const logPath = join(this.folder, 'redis.log');
    if (existsSync(logPath)) renameSync(logPath, join(this.folder, 'redis.previous.log'));
    const log = openSync(logPath, 'a', 0o600);
    // Detached, so that Ctrl-C reaches only the gateway, which still has messages to finish.
    const child = spawn(path, this.serverArguments(), {
      cwd: this.folder,
      env,
      detached: true,
      stdio: ['ignore', log, log],
    });
    closeSync(log);
    child.unref();

    let failure: string | undefined;
    child.once('error', (error) => (failure = error.message));
    child.once('exit', () => (failure = 'it exited'));
    while (!(await ask(this.socketPath, 'PING', ANSWER_TIME))?.startsWith('+PONG')) {
      if (failure) {
        const text = readFileSync(logPath, 'utf8');
        const advice = this.cause() ? undefined : adviceOnDamage(this.folder, text);
        const lastLine = `The last line of ${logPath} is: ${text.trim().split('\n').at(-1)}`;
        throw this.didNotStart(
          [`${failure}${this.cause()}.`, advice, lastLine].filter(Boolean).join(' '),
        );
      }
      await sleep(15);
    }
    if (readFileSync(logPath, 'utf8').includes('short read while loading')) {
      this.options.onNotice?.({
        level: 'warn',
        code: 'redis-log-cut',
        text: 'The append-only file ended in the middle of a write, which Redis left out. After a crash that loses nothing acknowledged. If the file was copied or cut, the newest messages are missing.',
      });
    }
  }

  private serverArguments(): string[] {
    const settings = {
      port: '0',
      unixsocket: SOCKET,
      unixsocketperm: '600',
      pidfile: 'redis.pid',
      appendonly: 'yes',
      appendfsync: 'always',
      save: '',
      maxmemory: String(this.options.maxMemory ?? 0),
      'maxmemory-policy': 'noeviction',
    };
    return Object.entries(settings).flatMap(([name, value]) => [`--${name}`, value]);
  }

  private async restart(): Promise<void> {
    const notify = this.options.onNotice;
    const text = `The local Redis stopped${this.cause()}; starting it again.`;
    notify?.({ level: 'error', code: 'redis-stopped', text });
    // One that cannot write starts well and stops at once, over and over.
    await sleep(Math.max(this.restartedAt + RESTART_DELAY - performance.now(), 0));
    this.restartedAt = performance.now();
    while (!this.stopping) {
      try {
        return await this.start();
      } catch (error) {
        notify?.({ level: 'error', code: 'redis-did-not-start', text: (error as Error).message });
        await sleep(RESTART_DELAY);
      }
    }
  }

  private cause(): string {
    return isDiskFull(this.folder) ? `, as the disk of ${this.options.dataDir} is full` : '';
  }

  private didNotStart(reason: string): QueueError {
    return new QueueError('redis-did-not-start', `The local Redis did not start: ${reason}`);
  }
}

import { setTimeout as sleep } from 'node:timers/promises';
import { Cluster, type Redis } from 'ioredis';
import { QueueError, type NoticeListener } from '../errors.js';
import { createClient, keyBase, type RedisClient, type RedisSettings } from './client.js';
import { isMoving, toQueueError, unavailable } from './failures.js';
import { lacksRights, NEEDED_CALLS } from './rights.js';
import { loadScript, type ScriptName } from './scripts.js';
import { inspectRedis, type RedisStatus } from './suitability.js';

export type Argument = string | number | Buffer;

/** How long a call waits while a Cluster moves the gateway's slot. Senders wait about 30 s for an ACK. */
const MOVE_PATIENCE = 20_000;

/** One connection, on which every call ends in bounded time, in a result or a `QueueError`. */
export class Connection {
  readonly base: string;
  private readonly client: RedisClient;
  /** Whether the server now at the other end has been found suitable. */
  private verified = false;
  private verifying?: Promise<RedisStatus>;
  private connectError?: Error;
  /** The code of the trouble that was last reported, until it is over. */
  private trouble?: string;
  private closed = false;
  private calls = 0;
  private slot?: number;

  constructor(
    readonly settings: RedisSettings,
    readonly timeout: number,
    private readonly onNotice?: NoticeListener,
    /** Runs at each check of the server, and so before the first call on a new connection. */
    private readonly onCheck?: (client: RedisClient) => Promise<void>,
  ) {
    this.base = keyBase(settings);
    this.client = createClient(settings, 'fail', timeout);
    this.client.on('error', (error: Error) => (this.connectError = error));
    this.client.on('close', () => (this.verified = false));
    this.client.on('ready', () => (this.connectError = undefined));
  }

  /** Checks the server afresh. */
  inspect(): Promise<RedisStatus> {
    return this.inTime(this.verify());
  }

  run<T>(action: (client: RedisClient) => Promise<T>): Promise<T> {
    if (this.client instanceof Cluster) return this.runThroughMove(action);
    return this.runOnce(action);
  }

  script<T>(name: ScriptName, args: Argument[] = []): Promise<T> {
    return this.run((client) => this.evaluate(client, 'call', name, args) as Promise<T>);
  }

  /** Like `script`, for an answer whose strings are to stay bytes. */
  scriptBytes<T>(name: ScriptName, args: Argument[]): Promise<T> {
    return this.run((client) => this.evaluate(client, 'callBuffer', name, args) as Promise<T>);
  }

  /** Waits until enough replicas have all that this connection has written. */
  async replicate(wanted: number): Promise<void> {
    // Not through `run`: on a new connection, which has written nothing, WAIT would pass at once.
    if (!this.verified) throw unavailable('the connection was lost');
    const wait = this.primary().wait(wanted, Math.ceil(this.timeout / 2));
    const reached = await this.inTime(wait);
    if (reached < wanted) {
      throw new QueueError(
        'redis-not-replicated',
        `${reached} of the ${wanted} replicas that redis.waitForReplicas asks for confirmed in time.`,
      );
    }
  }

  close(): void {
    this.closed = true;
    this.verified = false;
    this.client.disconnect();
  }

  private runOnce<T>(action: (client: RedisClient) => Promise<T>): Promise<T> {
    if (this.verified) return this.inTime(action(this.client));
    return this.inTime(this.verify().then(() => action(this.client)));
  }

  private async runThroughMove<T>(action: (client: RedisClient) => Promise<T>): Promise<T> {
    const deadline = performance.now() + MOVE_PATIENCE;
    for (;;) {
      const answer = await this.runOnce((client) =>
        action(client).then(
          (value) => ({ value }),
          (error: unknown) => {
            if (!isMoving(error) || performance.now() > deadline) throw error;
          },
        ),
      );
      if (answer) return answer.value;
      await sleep(50);
    }
  }

  private async evaluate(
    client: RedisClient,
    method: 'call' | 'callBuffer',
    name: ScriptName,
    args: Argument[],
  ): Promise<unknown> {
    const { sha, source } = loadScript(name);
    // A script finds its keys as it goes, such as that of the next message in line. While a Cluster
    // moves the slot, it runs no script that declares two keys of which one is missing. These two
    // never exist, so a script sees all of its data on one node, or does not run.
    const keys = [2, this.base, `${this.base}nothing`];
    try {
      return await client[method]('evalsha', [sha, ...keys, ...args]);
    } catch (error) {
      if (!(error as Error).message.startsWith('NOSCRIPT')) throw error;
      return client[method]('eval', [source, ...keys, ...args]);
    }
  }

  private inTime<T>(work: Promise<T>): Promise<T> {
    this.calls++;
    return new Promise((resolve, reject) => {
      let settled = false;
      const fail = (error: unknown): void => {
        if (settled) return;
        settled = true;
        clearTimeout(timer);
        const failure = toQueueError(error);
        if (!this.verified || failure.code === 'redis-unavailable') this.reportTrouble(failure);
        reject(failure);
      };
      // If it was this process that stood still, the answer is waiting to be read first.
      const timer = setTimeout(
        () => setImmediate(fail, unavailable(`no answer within ${this.timeout} ms`)),
        this.timeout,
      );
      work.then((value) => {
        settled = true;
        clearTimeout(timer);
        if (this.trouble) this.reportRecovery();
        resolve(value);
      }, fail);
    });
  }

  private reportTrouble({ code, message, transient }: QueueError): void {
    // An unsuitable Redis at the start is the opener's error, and needs no second telling.
    if (this.closed || this.trouble === code || (!transient && this.calls === 1)) return;
    this.trouble = code;
    this.onNotice?.({ level: 'error', code, text: message });
  }

  private reportRecovery(): void {
    this.trouble = undefined;
    this.onNotice?.({ level: 'info', code: 'redis-connected', text: 'Redis is available again.' });
  }

  private verify(): Promise<RedisStatus> {
    this.verifying ??= this.checkServer().finally(() => (this.verifying = undefined));
    return this.verifying;
  }

  private async checkServer(): Promise<RedisStatus> {
    try {
      await this.whenReady();
      if (this.client instanceof Cluster) {
        this.slot ??= await this.client.cluster('KEYSLOT', this.base);
      }
      await this.checkRights();
      const format = await this.client.hget(`${this.base}meta`, 'format');
      const status = await inspectRedis(this.primary(), this.base, format);
      await this.onCheck?.(this.client);
      this.verified = true;
      for (const caution of status.cautions) this.onNotice?.(caution);
      return status;
    } catch (error) {
      this.verified = false;
      throw error;
    }
  }

  /** Before any work, since a script that is denied its tenth command keeps its first nine. */
  private async checkRights(): Promise<void> {
    const denied = (await this.evaluate(this.client, 'call', 'rights', NEEDED_CALLS).catch(
      (error: Error) => {
        if (!error.message.startsWith('NOPERM')) throw error;
        return NEEDED_CALLS.map((call) => call.split(' ')[0]);
      },
    )) as string[];
    if (denied.length > 0) throw lacksRights(denied, this.base);
  }

  /** Waits for the attempt to connect that is under way or next. */
  private whenReady(): Promise<void> {
    const { client } = this;
    if (client.status === 'ready') return Promise.resolve();
    if (this.closed) return Promise.reject(unavailable('the queue is closed'));
    return new Promise((resolve, reject) => {
      const settle = (): void => {
        clearTimeout(timer);
        client.off('ready', settle).off('close', settle).off('error', settle).off('end', settle);
        if (client.status === 'ready') resolve();
        else reject(this.connectError ?? unavailable('there is no connection'));
      };
      const timer = setTimeout(settle, this.timeout);
      client.on('ready', settle).on('close', settle).on('error', settle).on('end', settle);
    });
  }

  /** The connection to the server that has our keys. */
  private primary(): Redis {
    if (!(this.client instanceof Cluster)) return this.client;
    const address = this.client.slots[this.slot ?? 0]?.[0];
    const nodes = this.client.nodes('master');
    const node = nodes.find(({ options }) => `${options.host}:${options.port}` === address);
    if (!node) throw unavailable('the Cluster has no primary for our slot');
    return node;
  }
}

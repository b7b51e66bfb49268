import { setTimeout as sleep } from 'node:timers/promises';
import { Queue, Worker, type ConnectionOptions } from 'bullmq';
import { createClient, type RedisClient } from '../redis/client.js';
import type { Connection } from '../redis/connection.js';

/** One handing-out of a ready message. dispatch.lua makes the ticket. */
export type Dispatch = [id: string, ticket: string];

export interface LockedJob {
  dispatch: Dispatch;
  /** The key of BullMQ's lock on the job, and what it holds while the lock is this worker's. */
  lock: string;
  token: string;
}

export interface JobSettings {
  concurrency: number;
  recoveryTime: number;
}

/** BullMQ runs jobs with no priority before all that have one. */
const ROUTINE_PRIORITY = 1;
const CLOSING_TIME = 1000;

/**
 * A lane's BullMQ queue: it shares jobs out among processes, and hands on those of one that died.
 * A job only points to a message, so one that is lost or runs twice does no harm.
 */
export class Jobs {
  private readonly client: RedisClient;
  private readonly queue: Queue<Dispatch>;
  private readonly worker: Worker<Dispatch>;

  constructor(
    redis: Connection,
    lane: string,
    { concurrency, recoveryTime }: JobSettings,
    run: (job: LockedJob) => Promise<void>,
  ) {
    this.client = createClient(redis.settings, 'wait', redis.timeout);
    letScriptsRunWhenFull(this.client);
    const name = encodeURIComponent(lane);
    const shared = {
      connection: this.client as ConnectionOptions,
      prefix: `${redis.base}jobs`,
      // BullMQ would print its doubts; the connection makes the same checks and reports them.
      skipVersionCheck: true,
    };

    this.queue = new Queue(name, { ...shared, skipMetasUpdate: true });
    this.worker = new Worker(
      name,
      (job, token = '') =>
        run({ dispatch: job.data, lock: `${this.queue.toKey(job.id ?? '')}:lock`, token }),
      {
        ...shared,
        concurrency,
        // A dead worker's job is handed on at the second check after its lock ran out.
        lockDuration: Math.ceil(recoveryTime * 0.7),
        stalledInterval: Math.ceil(recoveryTime * 0.15),
        maxStalledCount: 1_000_000,
        runRetryDelay: 250,
      },
    );
    // These are lost connections and lost locks, which the sweep and the fence make up for.
    this.queue.on('error', () => {});
    this.worker.on('error', () => {});
  }

  /** What the keys of the lane's jobs start with. */
  get prefix(): string {
    return this.queue.toKey('');
  }

  /** Adding a dispatch whose job still exists changes nothing. */
  async add(dispatches: Dispatch[]): Promise<void> {
    if (dispatches.length === 0) return;
    await this.queue.addBulk(
      dispatches.map(([id, ticket]) => ({
        name: 'message',
        data: [id, ticket],
        opts: {
          jobId: `${id}-${ticket}`,
          priority: ticket.startsWith('s') ? undefined : ROUTINE_PRIORITY,
          removeOnComplete: true,
          removeOnFail: true,
        },
      })),
    );
  }

  /** Takes no more jobs, and disconnects once `finished` resolves, whether or not Redis answers. */
  async close(finished: Promise<void>): Promise<void> {
    const closing = Promise.allSettled([this.worker.close(), this.queue.close()]);
    await finished;
    const impatience = new AbortController();
    await Promise.race([closing, sleep(CLOSING_TIME, undefined, { signal: impatience.signal })]);
    impatience.abort();
    this.client.disconnect();
  }
}

/**
 * A full Redis would refuse BullMQ's scripts, and the backlog could then never drain. This starts
 * each as `carryOnWhenFull` in base.lua does. It is safe, as a lane has only a few jobs at a time.
 */
function letScriptsRunWhenFull(client: RedisClient): void {
  const define = client.defineCommand.bind(client);
  client.defineCommand = (name, definition) => {
    const firstWrite = "if KEYS[1] then redis.call('DEL', KEYS[1] .. ':nothing') end";
    define(name, { ...definition, lua: `${firstWrite}\n${definition.lua}` });
  };
}

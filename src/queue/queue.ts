import { AttentionStore } from './attention/store.js';
import { QueueError, type NoticeListener } from './errors.js';
import type { RedisSettings } from './redis/client.js';
import { Connection } from './redis/connection.js';
import { Subscriptions } from './redis/subscriptions.js';
import type { RedisStatus } from './redis/suitability.js';
import { AuditLog } from './shared/audit.js';
import { Lease, Locks, type LeaseOptions } from './shared/locks.js';
import { Cache } from './shared/cache.js';
import { Processes } from './shared/processes.js';
import { Reminders } from './shared/reminders.js';
import { Signals } from './shared/signals.js';
import { StateValues } from './shared/state.js';
import { BatchWriter } from './store/batch-writer.js';
import { LossWatch, noteInMemory, type SequenceNote } from './store/loss-watch.js';
import { MessageStore } from './store/message-store.js';
import type { Handler, LaneWorker, WorkOptions } from './work/lane-worker.js';
import { Lanes } from './work/lanes.js';

export interface QueueOptions {
  onNotice?: NoticeListener;
  /** How long a call waits for Redis before it fails. */
  timeout?: number;
  /** One that outlasts the process also shows what Redis lost while no gateway ran. */
  sequenceNote?: SequenceNote;
}

/** Throws if Redis is unsuitable. One that is only away is checked when it comes. */
export async function openQueue(
  settings: RedisSettings,
  options: QueueOptions = {},
): Promise<Queue> {
  const queue = new Queue(settings, options);
  try {
    await queue.check();
  } catch (error) {
    if (error instanceof QueueError && error.transient) return queue;
    await queue.close();
    throw error;
  }
  return queue;
}

/** All that the gateway keeps in Redis. */
export class Queue {
  readonly messages: MessageStore;
  readonly attention: AttentionStore;
  readonly lanes: Lanes;
  readonly cache: Cache;
  readonly state: StateValues;
  readonly reminders: Reminders;
  readonly locks: Locks;
  readonly signals: Signals;
  readonly audit: AuditLog;
  readonly processes: Processes;

  private readonly redis: Connection;
  /** Intake has its own, so that an ACK waits for no search and nothing waits for replicas. */
  private readonly intakeRedis: Connection;
  private readonly writer: BatchWriter;
  private readonly subscriptions: Subscriptions;
  private readonly onNotice: NoticeListener;
  private readonly running: (LaneWorker | Lease)[] = [];

  constructor(
    readonly settings: RedisSettings,
    options: QueueOptions,
  ) {
    const { onNotice, timeout = 3000, sequenceNote = noteInMemory() } = options;
    this.onNotice = onNotice ?? (() => {});
    const onConnectionNotice = withoutRepeats(this.onNotice);
    this.redis = new Connection(settings, timeout, onConnectionNotice);
    // Not `this.attention`, which waits for replicas through the connection that is being checked.
    const watch = new LossWatch(
      sequenceNote,
      new AttentionStore(this.redis, async () => {}),
      this.onNotice,
    );
    this.intakeRedis = new Connection(settings, timeout, onConnectionNotice, (client) =>
      watch.check(async () => Number(await client.hget(`${this.redis.base}meta`, 'sequence'))),
    );
    this.subscriptions = new Subscriptions(settings, timeout);
    this.writer = new BatchWriter(this.intakeRedis, (sequence) => watch.stored(sequence));

    this.messages = new MessageStore(this.redis, this.writer, this.subscriptions);
    this.attention = new AttentionStore(this.redis, () => this.replicated());
    this.lanes = new Lanes(this.redis);
    this.cache = new Cache(this.redis);
    this.state = new StateValues(this.redis);
    this.reminders = new Reminders(this.redis);
    this.locks = new Locks(this.redis);
    this.signals = new Signals(this.redis, this.subscriptions);
    this.audit = new AuditLog(this.redis);
    this.processes = new Processes(this.redis);
  }

  /** Throws if Redis is away or unsuitable. */
  check(): Promise<RedisStatus> {
    return this.intakeRedis.inspect();
  }

  /** Resolves once the replicas that intake waits for have all that is stored so far. */
  async replicated(): Promise<void> {
    const { waitForReplicas } = this.intakeRedis.settings;
    if (!waitForReplicas) return;
    // WAIT covers only what its own connection has written, and all that came before that.
    await this.intakeRedis.script('write', ['HSET', 2, 'meta', 'confirmedAt', Date.now()]);
    await this.intakeRedis.replicate(waitForReplicas);
  }

  async work(lane: string, handler: Handler, options: WorkOptions = {}): Promise<LaneWorker> {
    // BullMQ is slow to load, and a listener or a command has no use for it.
    const { LaneWorker } = await import('./work/lane-worker.js');
    const { redis, subscriptions, onNotice } = this;
    const worker = new LaneWorker(redis, subscriptions, lane, handler, options, onNotice);
    this.running.push(worker);
    return worker;
  }

  lease(name: string, options: LeaseOptions = {}): Lease {
    const lease = new Lease(this.redis, name, options);
    this.running.push(lease);
    return lease;
  }

  /** Finishes what is in hand, and disconnects. */
  async close(): Promise<void> {
    await Promise.all(this.running.map((part) => part.close()));
    await this.writer.settled();
    this.subscriptions.close();
    this.intakeRedis.close();
    this.redis.close();
  }
}

/** Both connections see the same outage, and the operator needs to hear of it once. */
function withoutRepeats(listener: NoticeListener): NoticeListener {
  let lastCode: string | undefined;
  const warned = new Set<string>();
  return (notice) => {
    if (notice.code === lastCode || warned.has(notice.code)) return;
    if (notice.level === 'warn') warned.add(notice.code);
    else lastCode = notice.code;
    listener(notice);
  };
}

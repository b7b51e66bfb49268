import { randomUUID } from 'node:crypto';
import type { Connection } from '../redis/connection.js';
import { toPairs } from '../redis/replies.js';
import type { Subscription, Subscriptions } from '../redis/subscriptions.js';
import type { Jobs, JobSettings } from './jobs.js';

/** Jobs for each slot of each worker: enough that none idles, few enough that stat is soon first. */
const JOBS_PER_SLOT = 3;
const LONGEST_SLEEP = 1000;

/** Gives jobs to a lane's ready messages, a few at a time, and again to those that lost theirs. */
export class Dispatcher {
  private readonly name: string;
  private readonly subscription: Subscription;
  private readonly sweepInterval: number;
  private slots: number;
  private nextSweep = 0;
  private timer?: NodeJS.Timeout;
  private running = false;
  private wanted = false;
  private closed = false;

  constructor(
    private readonly redis: Connection,
    subscriptions: Subscriptions,
    private readonly lane: string,
    private readonly jobs: Jobs,
    private readonly settings: JobSettings,
  ) {
    this.name = `${randomUUID()}:${settings.concurrency}`;
    this.slots = settings.concurrency;
    this.sweepInterval = Math.ceil(settings.recoveryTime / 4);
    this.subscription = subscriptions.subscribe(`${redis.base}lane:${lane}:wake`, this.wake, {
      orPoll: true,
    });
    void this.subscription.active.then(this.wake);
  }

  /** Looks for work now, or straight after the look that is under way. */
  readonly wake = (): void => {
    this.wanted = true;
    if (!this.running) void this.run();
  };

  /** Stops, and has the lane's other workers look for what this one's last messages released. */
  async close(finished: Promise<void>): Promise<void> {
    this.closed = true;
    clearTimeout(this.timer);
    this.subscription.cancel();
    await finished;
    await Promise.allSettled([
      this.redis.script('sweep', [this.lane, this.name, 0, 0]),
      this.redis.script('publish', [`lane:${this.lane}:wake`]),
    ]);
  }

  private async run(): Promise<void> {
    this.running = true;
    clearTimeout(this.timer);
    let sleep = LONGEST_SLEEP;
    while (this.wanted && !this.closed) {
      this.wanted = false;
      // The connection has reported a failure; the next look makes up for it.
      sleep = await this.dispatch().catch(() => LONGEST_SLEEP / 4);
    }
    this.running = false;
    if (this.closed) return;
    this.timer = setTimeout(this.wake, Math.min(sleep, LONGEST_SLEEP, this.sweepInterval));
  }

  /** Returns how long it is until something falls due. */
  private async dispatch(): Promise<number> {
    if (performance.now() >= this.nextSweep) await this.sweep();
    const [dueIn, ...dispatches] = await this.redis.script<[number, ...string[]]>('dispatch', [
      this.lane,
      this.slots * JOBS_PER_SLOT,
    ]);
    await this.jobs.add(toPairs(dispatches));
    return dueIn < 0 ? LONGEST_SLEEP : dueIn;
  }

  private async sweep(): Promise<void> {
    const [slots, ...dispatches] = await this.redis.script<[number, ...string[]]>('sweep', [
      this.lane,
      this.name,
      this.settings.recoveryTime,
      this.sweepInterval,
      this.jobs.prefix,
    ]);
    this.slots = slots;
    this.nextSweep = performance.now() + this.sweepInterval;
    await this.jobs.add(toPairs(dispatches));
    await this.redis.script('mend');
  }
}

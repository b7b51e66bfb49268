import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { QueueError } from '../errors.js';
import type { Connection } from '../redis/connection.js';
import { longDigest } from '../store/digest.js';

export interface LockOptions {
  /** How long the lock outlives a holder that has died. */
  ttl?: number;
  /** How long to wait for it. */
  wait?: number;
}

const DEFAULT_TTL = 10_000;
const LONGEST_PAUSE = 50;

/** One holder's claim to a set of names. */
class Claim {
  private readonly token = randomUUID();
  private readonly names: string[];

  constructor(
    private readonly redis: Connection,
    names: readonly string[],
    readonly ttl = DEFAULT_TTL,
  ) {
    this.names = names.map(longDigest);
  }

  async takeOrRenew(): Promise<boolean> {
    return (
      (await this.redis.script('lock', [this.token, Math.ceil(this.ttl), ...this.names])) === 1
    );
  }

  /** If Redis is away, the claim runs out by itself. */
  async release(): Promise<void> {
    await this.redis.script('unlock', [this.token, ...this.names]).catch(() => undefined);
  }
}

export class Locks {
  constructor(private readonly redis: Connection) {}

  /** Runs the action while holding all of the names. They are taken at once, so none deadlocks. */
  async withLock<T>(
    names: readonly string[],
    action: () => T | Promise<T>,
    { ttl, wait = 60_000 }: LockOptions = {},
  ): Promise<T> {
    if (names.length === 0) return action();
    const claim = new Claim(this.redis, names, ttl);
    const deadline = performance.now() + wait;
    for (let pause = 2; !(await claim.takeOrRenew()); pause = Math.min(pause * 2, LONGEST_PAUSE)) {
      if (performance.now() >= deadline) {
        throw new QueueError('lock-timeout', `Another worker held a lock for over ${wait} ms.`);
      }
      await sleep(pause * (0.5 + Math.random()));
    }

    const renewal = setInterval(() => void claim.takeOrRenew().catch(() => false), claim.ttl / 3);
    try {
      return await action();
    } finally {
      clearInterval(renewal);
      await claim.release();
    }
  }
}

export interface LeaseOptions {
  ttl?: number;
  onChange?: (held: boolean) => void;
}

/** A name that one process holds at a time. The others keep asking, and one takes over. */
export class Lease {
  private readonly claim: Claim;
  private validUntil = 0;
  private reported = false;
  private timer?: NodeJS.Timeout;
  private attempt: Promise<void>;
  private closed = false;

  constructor(
    redis: Connection,
    name: string,
    private readonly options: LeaseOptions,
  ) {
    this.claim = new Claim(redis, [`lease ${name}`], options.ttl);
    this.attempt = this.renew();
  }

  /** False from the moment that the lease may have run out, also after the process was stopped. */
  get held(): boolean {
    return !this.closed && performance.now() < this.validUntil;
  }

  async close(): Promise<void> {
    if (this.closed) return;
    this.closed = true;
    clearTimeout(this.timer);
    await this.attempt;
    if (this.validUntil > 0) await this.claim.release();
  }

  private async renew(): Promise<void> {
    const asked = performance.now();
    const granted = await this.claim.takeOrRenew().catch(() => undefined);
    if (granted !== undefined) this.validUntil = granted ? asked + this.claim.ttl : 0;
    if (this.closed) return;

    this.timer = setTimeout(() => void (this.attempt = this.renew()), this.claim.ttl / 4);
    if (this.held !== this.reported) {
      this.reported = !this.reported;
      this.options.onChange?.(this.reported);
    }
  }
}

import { setTimeout as sleep } from 'node:timers/promises';
import type { Log } from '../gateway/runtime/log.js';

/** The log has at most three lines about wrong tokens in this time. */
const ROUND = 60_000;
/** A person who mistypes, or a console tab with an old token, is not slowed. */
const FREE_TRIES = 10;
const DELAY_STEP = 25;
const LONGEST_DELAY = 1000;
/** Each refusal that is held keeps a socket, which the feeds need more. */
const MOST_HELD = 200;
const ADDRESSES_NAMED = 10;

interface Round {
  count: number;
  addresses: Set<string>;
  timer: NodeJS.Timeout;
}

/** How long the refusal waits, for the flood's `count`th wrong token. */
export function delayOf(count: number): number {
  return Math.min(Math.max(count - FREE_TRIES, 0) * DELAY_STEP, LONGEST_DELAY);
}

/**
 * Logs and slows requests with a wrong token. A right token never comes here, so a flood locks
 * nobody out, not even behind a proxy where all share one address.
 */
export class WrongTokens {
  /** Since the last round that had no more than the free tries. */
  #count = 0;
  #round?: Round;
  #held = 0;

  constructor(private readonly log: Log) {}

  /** Resolves when the refusal may be sent: with false if too many wait, and it cannot be held. */
  async hold(address: string): Promise<boolean> {
    this.#note(address);
    const delay = delayOf(this.#count);
    if (delay === 0) return true;
    if (this.#held >= MOST_HELD) return false;
    this.#held++;
    await sleep(delay);
    this.#held--;
    return true;
  }

  /** Logs the sum of the round. */
  endRound(): void {
    if (!this.#round) return;
    const { count, addresses, timer } = this.#round;
    clearTimeout(timer);
    this.#round = undefined;
    if (count > 1) {
      const fields = { code: 'wrong-tokens', count, addresses: [...addresses] };
      this.log.warn(fields, 'requests with a wrong token were refused in the last minute');
    }
    if (count <= FREE_TRIES) this.#count = 0;
    else this.#startRound();
  }

  #note(address: string): void {
    const round = this.#round ?? this.#startRound();
    round.count++;
    if (round.addresses.size < ADDRESSES_NAMED) round.addresses.add(address);
    this.#count++;
    // The token is never logged: it may be a right one with a typing error.
    if (this.#count === 1) {
      this.log.warn({ code: 'wrong-token', address }, 'a request with a wrong token was refused');
    } else if (this.#count === FREE_TRIES + 1) {
      this.log.warn({ code: 'wrong-tokens', address }, 'many wrong tokens; slowing their refusals');
    }
  }

  #startRound(): Round {
    const timer = setTimeout(() => this.endRound(), ROUND).unref();
    return (this.#round = { count: 0, addresses: new Set(), timer });
  }
}

export interface AccessToken {
  value: string;
  /** In milliseconds. */
  lifetime: number;
}

const REFRESH_AT = 0.75;
/** A token is given up before its end, so that it does not run out on the way to the server. */
const GIVE_UP_AT = 0.95;
const PAUSE_AFTER_FAILURE = 5000;

/** Keeps one access token fresh, with at most one request for it under way. */
export class TokenCache {
  readonly #request: () => Promise<AccessToken>;
  readonly #now: () => number;
  #held?: { value: string; refreshAt: number; giveUpAt: number };
  #pending?: Promise<string>;

  constructor(request: () => Promise<AccessToken>, now: () => number = Date.now) {
    this.#request = request;
    this.#now = now;
  }

  async get(): Promise<string> {
    const held = this.#held;
    const now = this.#now();
    if (!held || now >= held.giveUpAt) return this.#refresh();
    if (now >= held.refreshAt) {
      held.refreshAt = now + PAUSE_AFTER_FAILURE;
      // The held token still works. If the failure lasts, callers hear of it once that runs out.
      this.#refresh().catch(() => undefined);
    }
    return held.value;
  }

  /** Forgets a token that the server refused, unless it has been replaced already. */
  discard(value: string): void {
    if (this.#held?.value === value) this.#held = undefined;
  }

  #refresh(): Promise<string> {
    this.#pending ??= this.#obtain().finally(() => (this.#pending = undefined));
    return this.#pending;
  }

  async #obtain(): Promise<string> {
    const askedAt = this.#now();
    const { value, lifetime } = await this.#request();
    this.#held = {
      value,
      refreshAt: askedAt + lifetime * REFRESH_AT,
      giveUpAt: askedAt + lifetime * GIVE_UP_AT,
    };
    return value;
  }
}

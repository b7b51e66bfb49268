/**
 * The order in which one feed's messages are checked and stored. That is the order of their arrival.
 * But a slow one, which is large or has a hook, is waited for only by the later messages of its own
 * connection, patient or order.
 */
export class Turns {
  /** Ends with the last quick message. Those take no longer than the code runs. */
  #quick: Promise<unknown> = Promise.resolve();
  /** By connection and by ordering key: the last message that is slow or waits for a slow one. */
  readonly #slow = new Map<unknown, Promise<unknown>>();

  take<T>(isSlow: boolean, keysOf: () => unknown[], work: () => Promise<T>): Promise<T> {
    if (!isSlow && this.#slow.size === 0) {
      const result = this.#quick.then(work);
      this.#quick = result.catch(() => undefined);
      return result;
    }
    const keys = keysOf();
    const earlier = new Set(keys.flatMap((key) => this.#slow.get(key) ?? []));
    const result = Promise.all([this.#quick, ...earlier]).then(work);
    const ended: Promise<unknown> = Promise.allSettled([result]).then(() => {
      for (const key of keys) if (this.#slow.get(key) === ended) this.#slow.delete(key);
    });
    for (const key of keys) this.#slow.set(key, ended);
    return result;
  }
}

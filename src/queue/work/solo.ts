/** Lets a lane's messages run side by side, and now and then one with no other beside it. */
export class Solo {
  readonly #running = new Set<Promise<unknown>>();
  #turn: Promise<unknown> = Promise.resolve();

  together<T>(work: () => Promise<T>): Promise<T> {
    const result = this.#turn.then(work);
    const ended: Promise<unknown> = Promise.allSettled([result]).then(() =>
      this.#running.delete(ended),
    );
    this.#running.add(ended);
    return result;
  }

  /** Runs after all that was handed in before it, and before all that is handed in later. */
  alone<T>(work: () => Promise<T>): Promise<T> {
    const result = Promise.all([this.#turn, ...this.#running]).then(work);
    this.#turn = Promise.allSettled([result]);
    return result;
  }
}

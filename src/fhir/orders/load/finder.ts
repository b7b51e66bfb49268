import type { Identifier } from 'fhir/r4.js';
import { referenceTo } from '../../model/references.js';
import type { NativeResource, Release } from '../../releases/release.js';
import type { Attempt } from '../../resources/attempt.js';
import type { BatchReader } from '../../resources/batch-reader.js';
import { KnownOrders, storedOrder, type KnownOrder } from '../state/known-orders.js';

/** Searches for orders, whatever types the release gives them, and gathers the candidates. */
export class OrderFinder {
  readonly orders = new KnownOrders();
  readonly #reader: BatchReader;
  readonly #release: Release;

  constructor({ reader, target }: Attempt) {
    this.#reader = reader;
    this.#release = target.release;
  }

  want(identifiers: readonly Identifier[]): void {
    for (const type of this.#release.orderTypes) {
      for (const identifier of identifiers) this.#reader.wantSearch(type, identifier);
    }
  }

  found(identifiers: readonly Identifier[]): NativeResource[] {
    return this.#release.orderTypes.flatMap((type) => this.#reader.loaded.found(type, identifiers));
  }

  everyLoaded(): NativeResource[] {
    return this.#release.orderTypes.flatMap((type) => this.#reader.loaded.ofType(type));
  }

  /** Makes loaded orders candidates: all of them, or those that `isWanted` picks. */
  keep(natives: readonly NativeResource[], isWanted?: (order: KnownOrder) => boolean): void {
    for (const native of natives) {
      if (this.orders.get(referenceTo(native))) continue;
      const order = storedOrder(native, this.#release, this.#reader.loaded.serverUrl);
      if (isWanted?.(order) ?? true) this.orders.add(order);
    }
  }
}

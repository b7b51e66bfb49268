// Reads only a part of the many orders under one number; state/crowd.ts says which.
import type { Identifier } from 'fhir/r4.js';
import type { OrderMessage } from '../../model/order-message.js';
import { numbersOf } from '../../model/order-numbers.js';
import { referenceTo } from '../../model/references.js';
import type { NativeResource } from '../../releases/release.js';
import type { Attempt } from '../../resources/attempt.js';
import { token } from '../../rest/query.js';
import { nearOrders, withSketches, type Sketch } from '../state/crowd.js';
import { storedOrder, type KnownOrder } from '../state/known-orders.js';
import { cacheNameOf } from './cache.js';

/** More orders than this under one number are a crowd. */
const CROWD = 40;
/** The most recently written ones are always read: they show what has changed since the sketches. */
const NEWEST = 16;
/** So many of the oldest among those must be unchanged, as a write can be stamped before it shows. */
const OVERLAP = 6;
const SKETCH_TTL = 24 * 60 * 60 * 1000;

/** The crowded numbers of one message. */
export class Crowds {
  /** The values whose orders are asked for here, and are not to be searched for. */
  readonly narrowed = new Set<string | undefined>();
  readonly #whole = new Set<string>();

  constructor(private readonly attempt: Attempt) {}

  /** Call it once the id cache has been read. */
  async want(message: OrderMessage, numbers: readonly Identifier[]): Promise<void> {
    const { ids, cached, target } = this.attempt;
    // A lagging search may lack the newest writes, and only R4 and later have one type of order.
    if (target.searchLag || target.release.orderTypes.length > 1) return;
    const crowded = numbers.filter(
      (one) => (cached.get(cacheNameOf(one, ids))?.length ?? 0) > CROWD,
    );
    for (const value of new Set(crowded.flatMap((one) => one.value ?? []))) {
      if (await this.#narrow(value, message)) this.narrowed.add(value);
      else this.#whole.add(value);
    }
  }

  /** Call it once all is loaded: sketches the crowds that were read whole. */
  async remember(): Promise<void> {
    const { reader, target } = this.attempt;
    for (const value of this.#whole) {
      const all = target.release.orderTypes.flatMap((type) =>
        reader.loaded.found(type, [{ value }]),
      );
      await this.#store(value, withSketches([], this.#oldestFirst(all)));
    }
  }

  async #narrow(value: string, { orders }: OrderMessage): Promise<boolean> {
    const { ids, reader, target } = this.attempt;
    const name = this.#nameOf(value);
    const earlier = (await ids.get<Sketch[]>([name])).get(name);
    if (!earlier || orders.some(({ parent }) => parent)) return false;

    const [type] = target.release.orderTypes;
    const query = `${type}?identifier=${token(undefined, value)}&_sort=-_lastUpdated&_count=${NEWEST}`;
    const newest = await target.client.search(query, { limit: NEWEST });
    if (!joinsUp(newest, earlier)) return false;

    const crowd = withSketches(earlier, this.#oldestFirst(newest));
    const near = orders
      .filter(({ resource }) => numbersOf(resource.identifier).some((one) => one.value === value))
      .map((draft) => nearOrders(draft, crowd));
    if (near.includes(undefined)) return false;
    for (const native of newest) reader.loaded.add(native);
    for (const reference of near.flatMap((some) => some ?? [])) reader.wantRead(reference);
    await this.#store(value, crowd);
    return true;
  }

  #oldestFirst(natives: readonly NativeResource[]): KnownOrder[] {
    const { release, client } = this.attempt.target;
    return natives
      .toSorted((a, b) => timeOf(a) - timeOf(b))
      .map((native) => storedOrder(native, release, client.url));
  }

  #store(value: string, crowd: Sketch[]): Promise<void> {
    return this.attempt.ids.set(new Map([[this.#nameOf(value), crowd]]), SKETCH_TTL);
  }

  #nameOf(value: string): string {
    return this.attempt.ids.nameFor(`crowd ${value}`);
  }
}

/** Whether the server did sort, and the page reaches back to what the sketches know. */
function joinsUp(newest: readonly NativeResource[], crowd: readonly Sketch[]): boolean {
  const times = newest.map(timeOf);
  const isSorted = times.every((time, index) => time <= (times[index - 1] ?? Infinity));
  const known = new Map(crowd.map(({ reference, writtenAt }) => [reference, writtenAt]));
  const hasNewest = crowd.every(({ writtenAt = '' }) => Date.parse(writtenAt) <= (times[0] ?? 0));
  const isKnown = (native: NativeResource): boolean =>
    known.get(referenceTo(native)) === native.meta?.lastUpdated;
  return newest.length === NEWEST && isSorted && hasNewest && newest.slice(-OVERLAP).every(isKnown);
}

function timeOf({ meta }: NativeResource): number {
  return Date.parse(meta?.lastUpdated ?? '');
}

import { hash } from 'node:crypto';
import type { Identifier } from 'fhir/r4.js';
import { spell } from '../model/identifiers.js';
import type { Marks } from '../orders/state/out-of-order.js';

/** What the workers of one gateway share. Losing all of it costs requests, and nothing else. */
export interface SharedMemory {
  getMany(names: string[]): Promise<(string | undefined)[]>;
  setMany(entries: [name: string, value: string][], ttl: number): Promise<unknown>;
  withLock<T>(names: string[], action: () => Promise<T>): Promise<T>;
}

/** A resource that was seen on the server. It is read again before it is relied on. */
export interface Sighting {
  reference: string;
  /** An order's key, and the reference of its Task. */
  key?: string;
  task?: string;
}

/** The messages that changed nothing, and so are not yet in the order's ledger. */
export interface Unrecorded {
  applied: string[];
  marks: Marks;
}

const DAY = 24 * 60 * 60 * 1000;
const SIGHTING_TTL = 7 * DAY;
const UNRECORDED_TTL = 90 * DAY;

/** Remembers ids, since a read is cheaper than a search and never lags behind a write. */
export class Recall {
  constructor(
    private readonly memory: SharedMemory,
    private readonly serverUrl: string,
  ) {}

  nameOf(type: string, identifier: Identifier): string {
    return this.#name(`${type}?${spell(identifier)}`);
  }

  async sightings(names: string[]): Promise<Map<string, Sighting[]>> {
    return this.#getAll<Sighting[]>(names);
  }

  async remember(sightings: ReadonlyMap<string, Sighting[]>): Promise<void> {
    await this.#setAll([...sightings], SIGHTING_TTL);
  }

  async unrecorded(orderKeys: string[]): Promise<(Unrecorded | undefined)[]> {
    const names = orderKeys.map((key) => this.#name(`unrecorded ${key}`));
    const found = await this.#getAll<Unrecorded>(names);
    return names.map((name) => found.get(name));
  }

  async keepUnrecorded(byOrderKey: [string, Unrecorded][]): Promise<void> {
    await this.#setAll(
      byOrderKey.map(([key, value]) => [this.#name(`unrecorded ${key}`), value]),
      UNRECORDED_TTL,
    );
  }

  withLock<T>(names: string[], action: () => Promise<T>): Promise<T> {
    return this.memory.withLock(names, action);
  }

  // Hashed, so that no Redis key names a patient, and no id is taken for another server's.
  #name(text: string): string {
    return `fhir:${hash('sha256', `${this.serverUrl} ${text}`, 'base64url').slice(0, 22)}`;
  }

  async #getAll<T>(names: string[]): Promise<Map<string, T>> {
    const values = names.length > 0 ? await this.memory.getMany(names) : [];
    const found = new Map<string, T>();
    names.forEach((name, index) => {
      const value = values[index];
      if (value !== undefined) found.set(name, JSON.parse(value) as T);
    });
    return found;
  }

  async #setAll(entries: [string, unknown][], ttl: number): Promise<void> {
    if (entries.length === 0) return;
    await this.memory.setMany(
      entries.map(([name, value]) => [name, JSON.stringify(value)]),
      ttl,
    );
  }
}

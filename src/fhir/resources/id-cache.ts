import { hash } from 'node:crypto';
import type { Identifier } from 'fhir/r4.js';
import { spell } from '../model/identifiers.js';
import type { SharedCache } from './target.js';

/** Where a resource was last seen. It is read from there again before it is relied on. */
export interface CachedId {
  reference: string;
  /** Of an order: its key, and the reference of its Task. */
  key?: string;
  task?: string;
}

const ID_TTL = 7 * 24 * 60 * 60 * 1000;

/**
 * Remembers which resource carries an identifier. A read by id is cheaper than a search, and never
 * lags behind a write.
 */
export class IdCache {
  constructor(
    private readonly cache: SharedCache,
    private readonly serverUrl: string,
  ) {}

  /** The name of the entry for the resources of this type with this identifier. */
  nameOf(type: string, identifier: Identifier): string {
    return this.nameFor(`${type}?${spell(identifier)}`);
  }

  /** A name is hashed, so that no Redis key names a patient, and is of this server alone. */
  nameFor(text: string): string {
    return `fhir:${hash('sha256', `${this.serverUrl} ${text}`, 'base64url').slice(0, 22)}`;
  }

  async get<T = CachedId[]>(names: string[]): Promise<Map<string, T>> {
    const values = names.length > 0 ? await this.cache.getMany(names) : [];
    const found = new Map<string, T>();
    names.forEach((name, index) => {
      const value = values[index];
      if (value !== undefined) found.set(name, JSON.parse(value) as T);
    });
    return found;
  }

  async set<T = CachedId[]>(entries: ReadonlyMap<string, T>, ttl = ID_TTL): Promise<void> {
    if (entries.size === 0) return;
    await this.cache.setMany(
      [...entries].map(([name, value]) => [name, JSON.stringify(value)]),
      ttl,
    );
  }
}

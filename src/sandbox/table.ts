import type { TypedValue, WithId } from '@medplum/core';
import type { Resource } from '@medplum/fhirtypes';
import { keysOfValue, valueReader } from './search-values.js';
import type { Version } from './versions.js';

interface Index {
  read: (resource: Resource) => TypedValue[];
  /** For each key, every version that ever had it, oldest first. */
  lists: Map<string, Version[]>;
}

/** Every version of every resource of one type. */
export class Table {
  readonly type: string;
  readonly #log: Version[] = [];
  readonly #latest = new Map<string, Version>();
  readonly #indexes = new Map<string, Index>();

  constructor(type: string) {
    this.type = type;
  }

  /** Oldest first. */
  get log(): readonly Version[] {
    return this.#log;
  }

  latest(id: string): Version | undefined {
    return this.#latest.get(id);
  }

  isCurrent(version: Version): boolean {
    return version.resource !== undefined && this.#latest.get(version.id) === version;
  }

  /** Stores the next version of a resource, or with none, its deletion. */
  append(id: string, content?: Resource): Version {
    const previous = this.#latest.get(id);
    const number = (previous?.number ?? 0) + 1;
    const time = Math.max(Date.now(), this.#log.at(-1)?.time ?? 0);
    const stamp = { versionId: String(number), lastUpdated: new Date(time).toISOString() };
    const resource: WithId<Resource> | undefined = content && {
      ...content,
      id,
      meta: { ...content.meta, ...stamp },
    };
    const version = { id, number, sequence: this.#log.length, time, resource, previous };
    this.#log.push(version);
    this.#latest.set(id, version);
    for (const index of this.#indexes.values()) addTo(index, version);
    return version;
  }

  undoAppend(): void {
    const version = this.#log.pop()!;
    if (version.previous) this.#latest.set(version.id, version.previous);
    else this.#latest.delete(version.id);
    for (const index of this.#indexes.values()) {
      for (const key of keysOf(index, version)) index.lists.get(key)?.pop();
    }
  }

  /**
   * The versions that have a key for a token or reference parameter, oldest first. A parameter is
   * indexed from its first use on, so that writes pay only for what someone searches by.
   */
  lookUp(code: string, key: string): readonly Version[] {
    if (code === '_id') {
      const version = this.#latest.get(key);
      return version ? [version] : [];
    }
    let index = this.#indexes.get(code);
    if (!index) {
      index = { read: valueReader(this.type, code), lists: new Map() };
      for (const version of this.#log) addTo(index, version);
      this.#indexes.set(code, index);
    }
    return index.lists.get(key) ?? [];
  }
}

function addTo(index: Index, version: Version): void {
  for (const key of keysOf(index, version)) {
    const list = index.lists.get(key);
    if (list) list.push(version);
    else index.lists.set(key, [version]);
  }
}

function keysOf(index: Index, { resource }: Version): Set<string> {
  return new Set(resource && index.read(resource).flatMap(keysOfValue));
}

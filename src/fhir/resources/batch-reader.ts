import type { Identifier } from 'fhir/r4.js';
import { spell } from '../model/identifiers.js';
import { token } from '../rest/query.js';
import type { IdCache } from './id-cache.js';
import type { Term } from './lag/cache.js';
import { catchUp } from './lag/load.js';
import { LoadedResources } from './loaded.js';
import type { FhirTarget } from './target.js';

/** Keeps a search's URL well under what proxies and servers take. */
const VALUES_PER_SEARCH = 20;

/**
 * Sends many reads and searches to the server as one request. Say what is wanted, call `load`, and
 * then look in `loaded`. Nothing is asked for twice.
 */
export class BatchReader {
  readonly loaded: LoadedResources;
  readonly #asked = new Set<string>();
  #reads: string[] = [];
  /** The values to search for, under the start of their query, such as `Task?focus`. */
  #searches = new Map<string, string[]>();
  #terms: Term[] = [];

  constructor(
    private readonly target: FhirTarget,
    private readonly ids: IdCache,
  ) {
    this.loaded = new LoadedResources(target.client.url);
  }

  wantRead(reference: string): void {
    if (!this.loaded.read(reference) && this.#isNew(reference)) this.#reads.push(reference);
  }

  /** With no system in the identifier, its value is looked for in every system. */
  wantSearch(type: string, identifier: Identifier): void {
    if (!identifier.value || !this.#isNew(`${type}?${spell(identifier)}`)) return;
    this.#addSearch(`${type}?identifier`, token(identifier.system, identifier.value));
    this.#terms.push([type, identifier.value]);
  }

  /** The resources that point to another, such as `('Task', 'focus', 'ServiceRequest/7')`. */
  wantReferring(type: string, parameter: string, reference: string): void {
    const search = `${type}?${parameter}`;
    if (!this.#isNew(`${search}=${reference}`)) return;
    this.#addSearch(search, reference);
    this.#terms.push([type, reference]);
  }

  async load(): Promise<void> {
    const queries: string[] = [];
    for (const [search, values] of this.#searches) {
      for (let start = 0; start < values.length; start += VALUES_PER_SEARCH) {
        const alternatives = values.slice(start, start + VALUES_PER_SEARCH).join(',');
        queries.push(`${search}=${alternatives}&_count=100`);
      }
    }
    const [reads, terms] = [this.#reads, this.#terms];
    this.#searches = new Map();
    this.#reads = [];
    this.#terms = [];
    if (queries.length + reads.length === 0) return;

    const { client, searchLag } = this.target;
    const results = await client.getAll([...queries, ...reads]);
    let matches = results.slice(0, queries.length).flat();
    if (searchLag) matches = await catchUp(matches, terms, client, this.ids);
    // Reads come last, so that they win over what a lagging search index has.
    for (const resource of [...matches, ...results.slice(queries.length).flat()]) {
      this.loaded.add(resource);
    }
  }

  #addSearch(search: string, value: string): void {
    const values = this.#searches.get(search);
    if (values) values.push(value);
    else this.#searches.set(search, [value]);
  }

  #isNew(request: string): boolean {
    const size = this.#asked.size;
    return this.#asked.add(request).size > size;
  }
}

import type { Identifier } from 'fhir/r4.js';
import { spell } from '../model/identifiers.js';
import type { NativeResource } from '../releases/release.js';
import type { FhirClient } from '../rest/client.js';
import { token } from '../rest/query.js';
import { referenceTo } from '../orders/state/known-orders.js';

/** Keeps a search's URL well under what proxies and servers take. */
const VALUES_PER_SEARCH = 20;

/**
 * Gathers what one delivery needs to read, so that it goes to the server in as few requests as
 * can be: first say what is wanted, then `load`, then look. Nothing is asked for twice.
 */
export class Reader {
  readonly #asked = new Set<string>();
  #reads: string[] = [];
  #searches = new Map<string, string[]>();
  readonly #byReference = new Map<string, NativeResource>();
  readonly #byValue = new Map<string, Set<string>>();

  constructor(private readonly client: FhirClient) {}

  wantRead(reference: string): void {
    if (!this.#byReference.has(reference) && this.#isNew(reference)) this.#reads.push(reference);
  }

  /** With no system in the identifier, its value is looked for in every system. */
  wantSearch(type: string, identifier: Identifier): void {
    if (!identifier.value || !this.#isNew(`${type}?${spell(identifier)}`)) return;
    const tokens = this.#searches.get(type) ?? [];
    tokens.push(token(identifier.system, identifier.value));
    this.#searches.set(type, tokens);
  }

  async load(): Promise<void> {
    const queries: string[] = [];
    for (const [type, tokens] of this.#searches) {
      for (let start = 0; start < tokens.length; start += VALUES_PER_SEARCH) {
        const alternatives = tokens.slice(start, start + VALUES_PER_SEARCH).join(',');
        queries.push(`${type}?identifier=${alternatives}&_count=100`);
      }
    }
    // Reads come last, so that they win over what a lagging search index has.
    queries.push(...this.#reads);
    this.#searches = new Map();
    this.#reads = [];
    if (queries.length === 0) return;
    for (const resource of (await this.client.getAll(queries)).flat()) this.#keep(resource);
  }

  read(reference: string | undefined): NativeResource | undefined {
    return reference === undefined ? undefined : this.#byReference.get(reference);
  }

  /** The loaded resources that carry one of the identifiers, exactly. */
  found(type: string, identifiers: readonly Identifier[]): NativeResource[] {
    const matches = new Set<NativeResource>();
    for (const { system, value } of identifiers) {
      for (const reference of this.#byValue.get(`${type}?${value}`) ?? []) {
        const resource = this.#byReference.get(reference);
        const carries = identifiersOf(resource).some(
          (own) => own.value === value && (system === undefined || own.system === system),
        );
        if (resource && carries) matches.add(resource);
      }
    }
    return [...matches];
  }

  #isNew(request: string): boolean {
    const size = this.#asked.size;
    return this.#asked.add(request).size > size;
  }

  #keep(resource: NativeResource): void {
    const reference = referenceTo(resource);
    const held = this.#byReference.get(reference)?.meta?.lastUpdated;
    const fetched = resource.meta?.lastUpdated;
    if (held && fetched && Date.parse(fetched) < Date.parse(held)) return;
    this.#byReference.set(reference, resource);
    for (const { value } of identifiersOf(resource)) {
      const name = `${resource.resourceType}?${value}`;
      this.#byValue.set(name, (this.#byValue.get(name) ?? new Set<string>()).add(reference));
    }
  }
}

export function identifiersOf(resource: NativeResource | undefined): Identifier[] {
  return [(resource?.identifier ?? []) as Identifier | Identifier[]].flat();
}

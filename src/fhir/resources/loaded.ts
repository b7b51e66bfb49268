import type { Identifier } from 'fhir/r4.js';
import { referenceTo } from '../model/references.js';
import type { NativeResource } from '../releases/release.js';

/** The resources that were read from the server for one message. Rules look things up here. */
export class LoadedResources {
  readonly #byReference = new Map<string, NativeResource>();
  readonly #byValue = new Map<string, Set<string>>();

  /** `serverUrl` tells the server's own absolute references from those to other servers. */
  constructor(readonly serverUrl: string) {}

  /** Keeps the resource, unless a newer version of it is here already. */
  add(resource: NativeResource): void {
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

  read(reference: string | undefined): NativeResource | undefined {
    return reference === undefined ? undefined : this.#byReference.get(reference);
  }

  ofType(type: string): NativeResource[] {
    return [...this.#byReference.values()].filter(({ resourceType }) => resourceType === type);
  }

  /** The resources that carry one of the identifiers. One with no system is found in any system. */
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
}

export function identifiersOf(resource: NativeResource | undefined): Identifier[] {
  return [(resource?.identifier ?? []) as Identifier | Identifier[]].flat();
}

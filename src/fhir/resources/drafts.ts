import type { FhirResource, Identifier, Reference } from 'fhir/r4.js';
import type { Draft } from '../model/order-message.js';
import { replaceReferences } from '../model/references.js';
import type { NativeResource, Release, WriteContext } from '../releases/release.js';
import { byIdentifier, create, toRelease, updateWith } from './entries.js';
import type { Write, WriteSettings } from './entries.js';
import type { Warn } from './errors.js';
import { mergeDraft, type Permission } from './merge.js';

/** A draft, and what it may do to each element of the resource that it is merged into. */
export type Merge = [draft: Draft, permit: (element: string) => Permission];

/** The element that names the patient, where it is not `subject`. */
const PATIENT_ELEMENT: Readonly<Record<string, string>> = {
  Coverage: 'beneficiary',
  AllergyIntolerance: 'patient',
  RelatedPerson: 'patient',
};

/** Turns the drafts of one message into transaction entries, in the server's release. */
export class DraftWriter {
  readonly release: Release;
  readonly context: WriteContext;

  /** `references` has the server's reference for each draft that it holds, by `fullUrl`. */
  constructor(
    listDrafts: () => Draft[],
    private readonly references: ReadonlyMap<string, string>,
    { release, procedureCategories }: WriteSettings,
    warn: Warn,
  ) {
    let drafts: Map<string, Draft> | undefined;
    const resolve = (reference: string): FhirResource | undefined => {
      drafts ??= new Map(
        listDrafts().map((draft) => [references.get(draft.fullUrl) ?? draft.fullUrl, draft]),
      );
      return replaceReferences(drafts.get(reference)?.resource, references);
    };
    this.release = release;
    this.context = { resolve, warn: (text) => warn({ text }), procedureCategories };
  }

  /** The draft, pointing to the server's resources in place of other drafts. */
  resolved<D extends Draft>(draft: D): D {
    if (this.references.size === 0) return draft;
    return { ...draft, resource: replaceReferences(draft.resource, this.references) };
  }

  /** Creates the draft's resource, unless one with the identifier `condition` exists by then. */
  create(draft: Draft, condition: Identifier, merges: readonly Merge[] = []): Write {
    const resource = this.#merged(this.resolved(draft).resource, merges);
    const native = toRelease(this.release, resource, this.context);
    return create(draft.fullUrl, native, byIdentifier(condition));
  }

  /** Merges drafts into a stored resource. It gives no entry if that changes nothing. */
  update(stored: NativeResource, merges: readonly Merge[]): Write | undefined {
    if (merges.length === 0) return undefined;
    return updateWith(stored, (old) => this.#merged(old, merges), this.release, this.context);
  }

  #merged(resource: FhirResource, merges: readonly Merge[]): FhirResource {
    return merges.reduce(
      (old, [draft, permit]) =>
        mergeDraft(old, this.resolved(draft), (element) =>
          limited(element, draft, permit(element)),
        ),
      resource,
    );
  }
}

/** No merge moves a resource to another patient, or replaces a known status with `unknown`. */
function limited(element: string, { resource }: Draft, permission: Permission): Permission {
  const isPatient = element === 'subject' || Object.values(PATIENT_ELEMENT).includes(element);
  const isUnknown = element === 'status' && 'status' in resource && resource.status === 'unknown';
  return permission === 'overwrite' && (isPatient || isUnknown) ? 'fill' : permission;
}

/** A draft with further identifiers, and with its patient where the message named none. */
export function completed<D extends Draft>(
  draft: D,
  identifiers: Identifier[],
  subject: Reference | undefined,
): D {
  const resource = { ...draft.resource } as FhirResource & Record<string, unknown>;
  resource.identifier = [
    ...((resource.identifier as Identifier[] | undefined) ?? []),
    ...identifiers,
  ];
  if (subject) resource[PATIENT_ELEMENT[resource.resourceType] ?? 'subject'] ??= subject;
  return { ...draft, resource };
}

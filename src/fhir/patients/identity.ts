import type { Patient, Reference } from 'fhir/r4.js';
import { isBare } from '../model/identifiers.js';
import type { SharedDraft } from '../model/order-message.js';
import { describeIdentifiers } from '../model/order-numbers.js';
import { localReference, referenceTo } from '../model/references.js';
import type { NativeResource } from '../releases/release.js';
import { MatchError } from '../resources/errors.js';
import { identifiersOf, type LoadedResources } from '../resources/loaded.js';

interface Link {
  type?: string;
  other?: Reference;
}

/** DSTU2 spells it `replace`. */
const REPLACED_BY = new Set(['replaced-by', 'replace']);

/**
 * How a patient on the server compares with the message's patient.
 * - `same`: one record, or records that `Patient.link` merges.
 * - `alike`: the same record number and birth date, but one of the two numbers is bare.
 * - `unrelated`: nothing in common, and nothing that contradicts.
 * - `different`: another birth date, or another record number in the same system.
 * - `unnamed`: the message has no patient.
 */
export type PatientMatch = 'same' | 'alike' | 'unrelated' | 'different' | 'unnamed';

/** Tells who is who among the patients that a message and its candidate orders name. */
export class PatientIdentity {
  constructor(
    private readonly draft: SharedDraft | undefined,
    private readonly loaded: LoadedResources,
  ) {}

  /** The records that carry the message's patient identifiers. */
  records(): NativeResource[] {
    const { draft } = this;
    return draft ? this.loaded.found(draft.resource.resourceType, draft.identity) : [];
  }

  /** The message's patient on the server, if there is one. */
  named(): NativeResource | undefined {
    const records = this.records().map(referenceTo);
    const survivors = [...new Set(records.map((reference) => this.survivorOf(reference)))];
    if (survivors.length <= 1) return this.loaded.read(survivors[0]) ?? this.records()[0];
    const text =
      `${this.describe()} matches ${survivors.join(' and ')}; merge them on the FHIR server ` +
      '(Patient.link replaced-by), or correct the message';
    throw new MatchError('ambiguous-match', text);
  }

  /** The reference of the patient that this one was merged into, else its own. */
  survivorOf(reference: string | undefined): string | undefined {
    const chain = new Set<string>();
    let survivor = localReference(reference, this.loaded.serverUrl) ?? reference;
    while (survivor !== undefined && !chain.has(survivor)) {
      chain.add(survivor);
      survivor = this.replacementOf(this.loaded.read(survivor)) ?? survivor;
    }
    return survivor;
  }

  compare(subject: Reference | undefined): PatientMatch {
    const { draft } = this;
    if (!draft) return 'unnamed';
    if (subject?.reference === draft.fullUrl) return 'same';
    const survivor = this.survivorOf(subject?.reference);
    const named = this.named();
    if (named && survivor === referenceTo(named)) return 'same';

    const other = this.loaded.read(survivor);
    if (!other || this.birthDateDiffers(other)) return 'different';
    const theirs = identifiersOf(other);
    const sharesValue = draft.identity.some((identifier) =>
      theirs.some((own) => own.value === identifier.value && (isBare(own) || isBare(identifier))),
    );
    const hasOtherNumber = draft.identity.some(({ system }) =>
      theirs.some((own) => own.system === system),
    );
    if (hasOtherNumber) return 'different';
    return sharesValue && other.birthDate && this.#birthDate() ? 'alike' : 'unrelated';
  }

  birthDateDiffers({ birthDate }: NativeResource): boolean {
    const given = this.#birthDate();
    if (!given || typeof birthDate !== 'string') return false;
    return !given.startsWith(birthDate) && !birthDate.startsWith(given);
  }

  describe(): string {
    const born = this.#birthDate();
    const identifiers = describeIdentifiers(this.draft?.identity ?? []);
    return `the patient with ${identifiers}${born ? `, born ${born}` : ''}`;
  }

  #birthDate(): string | undefined {
    return (this.draft?.resource as Patient | undefined)?.birthDate;
  }

  /** The reference of the record that this one was merged into, one step on. */
  replacementOf(patient: NativeResource | undefined): string | undefined {
    const link = (patient?.link as Link[] | undefined)?.find(({ type }) =>
      REPLACED_BY.has(type ?? ''),
    );
    return localReference(link?.other?.reference, this.loaded.serverUrl);
  }
}

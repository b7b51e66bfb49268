import type { Patient, Reference } from 'fhir/r4.js';
import { isBare } from '../model/identifiers.js';
import type { SharedDraft } from '../model/order-message.js';
import type { NativeResource } from '../releases/release.js';
import { referenceTo } from '../orders/state/known-orders.js';
import type { Kinship } from '../orders/match/update.js';
import { describeIdentifiers } from '../model/order-numbers.js';
import { OrderError } from '../resources/errors.js';
import { identifiersOf, type Reader } from '../resources/batch-reader.js';
import { localReference } from '../model/references.js';

interface Link {
  type?: string;
  other?: Reference;
}

/** DSTU2 spells it `replace`. */
const REPLACED_BY = new Set(['replaced-by', 'replace']);

/** Tells who is who among the patients that a message and its candidate orders name. */
export class Patients {
  constructor(
    private readonly draft: SharedDraft | undefined,
    private readonly reader: Reader,
    private readonly serverUrl: string,
  ) {}

  /** Reads the patients behind these references, and those that they were merged into. */
  async load(references: readonly (string | undefined)[]): Promise<void> {
    const seen = new Set<string | undefined>([undefined]);
    let next = references.map((reference) => localReference(reference, this.serverUrl));
    while ((next = next.filter((reference) => !seen.has(reference))).length > 0) {
      for (const reference of next) {
        seen.add(reference);
        if (reference) this.reader.wantRead(reference);
      }
      await this.reader.load();
      next = next.map((reference) => this.#replacementOf(this.reader.read(reference)));
    }
  }

  /** The records that carry the message's patient identifiers. */
  records(): NativeResource[] {
    const { draft } = this;
    return draft ? this.reader.found(draft.resource.resourceType, draft.identity) : [];
  }

  /** The message's patient on the server, if there is one. */
  named(): NativeResource | undefined {
    const records = this.records().map(referenceTo);
    const survivors = [...new Set(records.map((reference) => this.survivorOf(reference)))];
    if (survivors.length <= 1) return this.reader.read(survivors[0]) ?? this.records()[0];
    const text =
      `${this.describe()} matches ${survivors.join(' and ')}; merge them on the FHIR server ` +
      '(Patient.link replaced-by), or correct the message';
    throw new OrderError('ambiguous-match', text);
  }

  /** The reference of the patient that this one was merged into, else its own. */
  survivorOf(reference: string | undefined): string | undefined {
    const chain = new Set<string>();
    let survivor = localReference(reference, this.serverUrl) ?? reference;
    while (survivor !== undefined && !chain.has(survivor)) {
      chain.add(survivor);
      survivor = this.#replacementOf(this.reader.read(survivor)) ?? survivor;
    }
    return survivor;
  }

  kinship(subject: Reference | undefined): Kinship {
    const { draft } = this;
    if (!draft) return 'unnamed';
    if (subject?.reference === draft.fullUrl) return 'same';
    const survivor = this.survivorOf(subject?.reference);
    const named = this.named();
    if (named && survivor === referenceTo(named)) return 'same';

    const other = this.reader.read(survivor);
    if (!other || this.birthDateDiffers(other)) return 'different';
    const theirs = identifiersOf(other);
    const sharesValue = draft.identity.some((identifier) =>
      theirs.some((own) => own.value === identifier.value && (isBare(own) || isBare(identifier))),
    );
    const hasRival = draft.identity.some(({ system }) =>
      theirs.some((own) => own.system === system),
    );
    if (hasRival) return 'different';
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

  #replacementOf(patient: NativeResource | undefined): string | undefined {
    const link = (patient?.link as Link[] | undefined)?.find(({ type }) =>
      REPLACED_BY.has(type ?? ''),
    );
    return localReference(link?.other?.reference, this.serverUrl);
  }
}

import type { Identifier, Patient, Reference } from 'fhir/r4.js';
import { isBare } from '../model/identifiers.js';
import type { SharedDraft } from '../model/order-message.js';
import { describeIdentifiers } from '../model/order-numbers.js';
import { localReference, referenceTo } from '../model/references.js';
import type { NativeResource } from '../releases/release.js';
import { MatchError } from '../resources/errors.js';
import { identifiersOf, type LoadedResources } from '../resources/loaded.js';
import { aliasOf, conflictOf, isFormer, isSameAlias } from './demographics.js';
import type { Alias, Demographics } from './demographics.js';
import { readLedger } from './ledger.js';
import type { Remembered } from './notes/index.js';
import type { Agreement } from './trust.js';
import { valuesOf } from './visits.js';

interface Link {
  type?: string;
  other?: Reference;
}

/** DSTU2 spells it `replace`. */
const REPLACED_BY = new Set(['replaced-by', 'replace']);

/**
 * How a patient on the server compares with the message's patient.
 * - `same`: one record, or records that were merged.
 * - `alike`: the same record number and birth date, but one of the two numbers is bare.
 * - `unrelated`: nothing in common, and nothing that contradicts.
 * - `different`: another birth date, or another record number in the same system.
 * - `unnamed`: the message has no patient.
 */
export type PatientMatch = 'same' | 'alike' | 'unrelated' | 'different' | 'unnamed';

/** Tells who is who among the patients that a message and its candidate orders name. */
export class PatientIdentity {
  readonly #given: Demographics;
  readonly #earlier = new Map<NativeResource, Alias[]>();

  constructor(
    private readonly draft: SharedDraft | undefined,
    private readonly loaded: LoadedResources,
    readonly remembered: Remembered = { successors: [], numbers: [], confirmed: [] },
  ) {
    this.#given = draft?.resource.resourceType === 'Patient' ? draft.resource : {};
  }

  /** The records that carry the message's patient identifiers. */
  carriers(): NativeResource[] {
    const { draft } = this;
    return draft ? this.loaded.found(draft.resource.resourceType, draft.identity) : [];
  }

  /** Those, and the records that a remembered merge joins to them. */
  records(): NativeResource[] {
    return [...new Set([...this.carriers(), ...this.#rememberedRecords()])];
  }

  /** The patients that have the value of one of the message's record numbers, in any system. */
  namesakes(): NativeResource[] {
    return this.loaded.found('Patient', valuesOf(this.draft?.identity ?? []));
  }

  /** The message's patient on the server, if there is one. */
  named(): NativeResource | undefined {
    const records = this.records();
    const survivors = [...new Set(records.map((record) => this.survivorOf(referenceTo(record))))];
    if (survivors.length <= 1) return this.loaded.read(survivors[0]) ?? records[0];
    const text =
      `${this.describe()} matches ${survivors.join(' and ')}; merge them on the FHIR server ` +
      '(Patient.link replaced-by), or correct the message';
    throw new MatchError('ambiguous-match', text);
  }

  /** The reference of the patient that this one was merged into, else its own. */
  survivorOf(reference: string | undefined): string | undefined {
    const linked = this.chainOf(reference).at(-1);
    const joined = this.#rememberedRecords().map((one) => this.chainOf(referenceTo(one)).at(-1));
    return joined.includes(linked) ? joined[0] : linked;
  }

  /** The reference, and then that of each record that `Patient.link` replaces it by. */
  chainOf(reference: string | undefined): string[] {
    const chain: string[] = [];
    let next = localReference(reference, this.loaded.serverUrl) ?? reference;
    while (next !== undefined && !chain.includes(next)) {
      chain.push(next);
      next = this.replacementOf(this.loaded.read(next));
    }
    return chain;
  }

  /** The reference of the record that this one was merged into, one step on. */
  replacementOf(patient: NativeResource | undefined): string | undefined {
    const link = (patient?.link as Link[] | undefined)?.find(({ type }) =>
      REPLACED_BY.has(type ?? ''),
    );
    return localReference(link?.other?.reference, this.loaded.serverUrl);
  }

  compare(subject: Reference | undefined): PatientMatch {
    const { draft } = this;
    if (!draft) return 'unnamed';
    if (subject?.reference === draft.fullUrl) return 'same';
    const survivor = this.survivorOf(subject?.reference);
    const named = this.named();
    if (named && survivor === referenceTo(named)) return 'same';

    const other = this.loaded.read(survivor);
    if (!other) return 'different';
    // A lab's bare number may be that of a record which has since been merged into the other.
    const merged = this.namesakes().filter((one) => this.survivorOf(referenceTo(one)) === survivor);
    const records = [other, ...merged];
    if (records.every((record) => this.#agreementWith(record) === 'other')) return 'different';
    const theirs = records.flatMap(identifiersOf);
    const isTheirs = (isMatch: (own: Identifier, given: Identifier) => boolean): boolean =>
      draft.identity.some((given) => theirs.some((own) => isMatch(own, given)));
    if (isTheirs((own, given) => own.system === given.system)) return 'different';
    const sharesValue = isTheirs(
      (own, given) => own.value === given.value && (isBare(own) || isBare(given)),
    );
    return sharesValue && other.birthDate && this.#given.birthDate ? 'alike' : 'unrelated';
  }

  /** Whether the message reached this record only by the number of one that was merged into it. */
  isRedirectedTo(named: NativeResource): boolean {
    return !this.carriers().includes(named);
  }

  /** How the message's birth date and name stand to the patient that `named()` gives. */
  agreement(named: NativeResource): Agreement {
    const agreement = this.#agreementWith(named);
    if (agreement === 'same' || !this.isRedirectedTo(named)) return agreement;
    const carriers = this.carriers();
    // Nothing is known of a merged record that the server never had, so nothing contradicts.
    const isMerged =
      carriers.length > 0
        ? carriers.some((record) => this.#agreementWith(record) !== 'other')
        : this.remembered.successors.length > 0;
    return isMerged ? 'merged' : agreement;
  }

  /** Takes in a record's earlier versions, whose birth dates and names are former ones too. */
  addHistory(record: NativeResource, versions: NativeResource[]): void {
    this.#earlier.set(record, versions.map(demographicsOf).map(aliasOf));
  }

  describe(): string {
    const { birthDate } = this.#given;
    const identifiers = describeIdentifiers(this.draft?.identity ?? []);
    return `the patient with ${identifiers}${birthDate ? `, born ${birthDate}` : ''}`;
  }

  #agreementWith(record: NativeResource): Agreement {
    if (!conflictOf(this.#given, demographicsOf(record))) return 'same';
    const { former = [], confirmed = [] } = readLedger(record);
    const own = aliasOf(this.#given);
    const aliases = [...confirmed, ...this.remembered.confirmed];
    if (aliases.some((alias) => isSameAlias(alias, own))) return 'confirmed';
    return isFormer(this.#given, [...former, ...(this.#earlier.get(record) ?? [])])
      ? 'former'
      : 'other';
  }

  #rememberedRecords(): NativeResource[] {
    return this.loaded.found('Patient', this.remembered.numbers);
  }
}

/** Of a Patient or Practitioner in any release. DSTU2 has a list of family names, or just one name. */
export function demographicsOf(record: NativeResource): Demographics {
  if (record.resourceType === 'Location') return {};
  const { name = [], birthDate, gender } = record as unknown as Patient;
  const names = [name].flat().map((one) => ({ ...one, family: [one.family].flat().join(' ') }));
  return { name: names, birthDate, gender };
}

import type { FhirResource, Identifier, Meta, Reference } from 'fhir/r4.js';
import { spell } from '../../fhir/model/identifiers.js';
import type { PartDraft, SharedDraft } from '../../fhir/model/order-message.js';
import type { Message, Value } from '../../v2/message.js';
import { ErrorCode, Hl7Error, type Position, type Problem } from '../../v2/problem.js';
import { codeMapKey, type CodeMap } from '../code-map.js';
import type { Table } from '../tables/table.js';
import { problemAt, quote, type UnmappedCode } from './errors.js';
import { Expansion } from './expansion.js';
import type { Sender } from './sender.js';
import type { FeedMapping } from './settings.js';

/** What the mapping of one message has gathered so far. Every mapping function takes it first. */
export class Context {
  readonly warnings: Problem[];
  readonly expansion: Expansion;
  readonly shared: SharedDraft[] = [];
  readonly patientParts: PartDraft[] = [];
  /** The tests for which the message will fail, by their codes. */
  readonly unmapped = new Map<string, { problem: Problem; test: UnmappedCode }>();
  /** The zone of a time that has no offset. */
  zone: string | undefined;
  /** MSH-7's offset, which tells the two readings of a repeated hour apart. */
  sentOffset: string | undefined = undefined;
  /** The label of a test message's resources. */
  meta: Meta | undefined = undefined;
  subject: Reference | undefined = undefined;
  /** The subject, unless that is a place. */
  patient: Reference | undefined = undefined;
  encounter: Reference | undefined = undefined;

  readonly #shared = new Map<string, SharedDraft>();
  readonly #patientParts = new Map<string, PartDraft>();
  readonly #urlPrefix: string;
  #urlCount = 0;
  #warned: Set<string> | undefined = undefined;

  constructor(
    readonly message: Message,
    readonly feed: FeedMapping,
    readonly sender: Sender,
  ) {
    this.warnings = message.warnings.slice();
    this.expansion = new Expansion(message, feed.maxExpansion);
    this.zone = feed.timezone;
    this.#urlPrefix = `urn:uuid:${checksum(sender.name + message.header.rawField(10))}-0000-8000-8000-`;
  }

  /** Orders that share a segment each read it, so a warning is kept only once. */
  warn(position: Position, code: number, complaint: string): void {
    const problem = problemAt(position, code, complaint);
    this.#warned ??= new Set();
    if (this.#warned.has(problem.text)) return;
    this.#warned.add(problem.text);
    this.warnings.push(problem);
  }

  /** Warns of a repeated segment that says something else than the first, where FHIR holds one. */
  leaveOutFurther({ position }: Pick<Value, 'position'>, what: string): void {
    this.warn(position, ErrorCode.segmentSequence, `gives a further ${what}, which was left out`);
  }

  /** A warning of something that the sender cannot mend, for which a `strict` feed refuses nothing. */
  advise(position: Position, complaint: string): void {
    this.warn(position, ErrorCode.accepted, complaint);
  }

  /** On a `strict` feed, throws the first warning that is more than advice. */
  refuseIfStrict(): void {
    const { strict, path } = this.feed;
    const fault = strict && this.warnings.find(({ code }) => code !== ErrorCode.accepted);
    if (fault) throw new Hl7Error({ ...fault, text: `${fault.text} (${path}.strict is on)` });
  }

  /** Warns that a value is left out, and stands for its absence. */
  unusable(value: Value, expected: string, code: number = ErrorCode.dataType): undefined {
    const cure = code === ErrorCode.tableValue ? `; ${this.howToMap(value)}` : '';
    const complaint = `${quote(value.raw)} is not ${expected}, and was left out${cure}`;
    this.warn(value.position, code, complaint);
    return undefined;
  }

  /** The cure for a code that no table has: `map it under feeds[0].codes.priority`. */
  howToMap({ position }: Value): string {
    const key = codeMapKey(`${position.segment}-${position.field}.${position.component ?? 1}`);
    return `map it under ${this.feed.path}.codes.${key}`;
  }

  /** The feed's code map for the field or component that a value stands in. */
  codeMap(value: Value): CodeMap | undefined {
    const { codes } = this.feed;
    if (!codes?.size) return undefined;
    const { segment, field, component = 1 } = value.position;
    const path = `${segment}-${field}`;
    return codes.get(`${path}.${component}`) ?? (component === 1 ? codes.get(path) : undefined);
  }

  /** A value's code, after the feed's code map. */
  code(value: Value): string {
    const sent = value.text;
    return sent && (this.codeMap(value)?.get(sent)?.code ?? sent);
  }

  /** What a table says of a value's code. One that it lacks is a warning. */
  lookUp<T>(value: Value, table: Table<T>, what: string): T | undefined {
    const code = this.code(value);
    if (code === '') return undefined;
    const meaning = table.get(code) ?? table.get(code.toUpperCase());
    return meaning ?? this.unusable(value, what, ErrorCode.tableValue);
  }

  newUrl(): string {
    return this.#urlPrefix + String(++this.#urlCount).padStart(12, '0');
  }

  /** The `fullUrl` of a resource that orders share. Its first mention in the message builds it. */
  share(type: string, identifier: Identifier, build: () => FhirResource): string {
    const name = `${type}|${spell(identifier)}`;
    let draft = this.#shared.get(name);
    if (!draft) {
      const resource = build();
      this.#shared.set(
        name,
        (draft = { fullUrl: this.newUrl(), resource, identity: [identifier] }),
      );
      this.shared.push(draft);
    }
    return draft.fullUrl;
  }

  /** What the message has already said under an identifier of `share`. */
  sharedResource<R extends FhirResource>(type: R['resourceType'], id: Identifier): R | undefined {
    return this.#shared.get(`${type}|${spell(id)}`)?.resource as R | undefined;
  }

  /** The `fullUrl` of a resource that belongs to the patient. The first with a key stands. */
  addPatientPart(key: string, resource: FhirResource, cleared?: string[]): string {
    const name = `${resource.resourceType}|${key}`;
    let part = this.#patientParts.get(name);
    if (!part) {
      this.#patientParts.set(name, (part = { fullUrl: this.newUrl(), resource, key, cleared }));
      this.patientParts.push(part);
    }
    return part.fullUrl;
  }

  /** The `fullUrl` that `addPatientPart` has given for a key, if it has. */
  patientPartUrl(type: FhirResource['resourceType'], key: string): string | undefined {
    return this.#patientParts.get(`${type}|${key}`)?.fullUrl;
  }

  /** What the message has already said under a key of `addPatientPart`. */
  patientPart<R extends FhirResource>(type: R['resourceType'], key: string): R | undefined {
    return this.#patientParts.get(`${type}|${key}`)?.resource as R | undefined;
  }
}

// FNV-1a. It only keeps the URLs of different messages from looking alike; nothing is found by it.
function checksum(text: string): string {
  let sum = 0x811c9dc5;
  for (let at = 0; at < text.length; at++) sum = Math.imul(sum ^ text.charCodeAt(at), 0x01000193);
  return (sum >>> 0).toString(16).padStart(8, '0');
}

import type { FhirResource, Identifier, Meta, Reference } from 'fhir/r4.js';
import type { PartDraft, SharedDraft } from '../../fhir/model/order-message.js';
import type { Message, Value } from '../../v2/message.js';
import { ErrorCode, Hl7Error, type Position, type Problem } from '../../v2/problem.js';
import type { CodeMap } from '../code-map.js';
import type { Table } from '../tables/table.js';
import { problemAt, quote } from './errors.js';
import type { Sender } from './sender.js';
import type { FeedMapping } from './settings.js';

/** What the mapping of one message has gathered so far. Every mapping function takes it first. */
export class Context {
  readonly warnings: Problem[];
  readonly shared: SharedDraft[] = [];
  readonly patientParts: PartDraft[] = [];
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

  readonly #urls = new Map<string, string>();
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
    this.warn(value.position, code, `${quote(value.raw)} is not ${expected}, and was left out`);
    return undefined;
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
    const name = `${type}|${identifier.system}|${identifier.value}`;
    let fullUrl = this.#urls.get(name);
    if (fullUrl === undefined) {
      const resource = build();
      this.#urls.set(name, (fullUrl = this.newUrl()));
      this.shared.push({ fullUrl, resource, identity: [identifier] });
    }
    return fullUrl;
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

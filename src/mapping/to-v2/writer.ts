import type { OrderGraph } from '../../fhir/model/order-graph.js';
import type { Period } from 'fhir/r4.js';
import { ErrorCode, type Problem } from '../../v2/problem.js';
import { fromFhirDateTime } from '../../v2/time.js';
import { isAtLeast } from '../../v2/version.js';
import { repeat, type Field, type Fields, type Repetition } from '../../v2/write.js';
import type { CodeMap } from '../code-map.js';
import { Reads } from './audit/reads.js';
import { Written } from './audit/written.js';
import { fitLengths } from './lengths.js';
import type { DestinationMapping } from './settings.js';

export type WrittenSegment = [name: string, fields: Fields];

/** One message being written: its version and destination, and the order whose turn it is. */
export class Writer {
  readonly segments: WrittenSegment[] = [];
  readonly warnings: Problem[] = [];
  /** Why the message would not be true. */
  readonly untruths: string[] = [];
  /** The fields whose code map has been applied to the FHIR code. */
  readonly mappedFields = new Set<string>();
  readonly reads = new Reads();
  readonly written = new Written();
  /** The elements that the writer has dealt with as a whole, with the warning that each needs. */
  readonly explained = new Map<object, string | undefined>();
  /** The resources to audit besides those that the order's elements lead to. */
  readonly audited = new Set<object>();
  /** Such as `OML`. */
  readonly type: string;
  /** A view of the order's graph, which notes what is read. */
  graph: OrderGraph;
  #remarks: string[] = [];
  readonly #warned = new Set<string>();

  /** `now` is a FHIR instant. */
  constructor(
    readonly destination: DestinationMapping,
    graph: OrderGraph,
    readonly now: string,
  ) {
    this.type = destination.message.slice(0, 3);
    this.graph = this.reads.watch(graph);
  }

  turnTo(graph: OrderGraph): void {
    this.graph = this.reads.watch(graph);
  }

  add(segment: string, fields: Fields): void {
    for (const field of Object.values(fields)) this.written.add(field);
    const isStrict = this.destination.lengths === 'standard';
    this.segments.push([segment, isStrict ? fitLengths(segment, fields, this) : fields]);
  }

  /** Runs `write`, and puts the segments that it adds at an earlier place. */
  insertAt(index: number, write: () => void): void {
    const later = this.segments.splice(index);
    write();
    for (const segment of later) this.segments.push(segment);
  }

  /** Whether the destination follows HL7's Lab Orders Interface, which takes fields of 2.7 early. */
  get isLoi(): boolean {
    return this.destination.profile === 'loi';
  }

  since(version: string): boolean {
    return isAtLeast(this.destination.version, version);
  }

  /** The value, if the version has its field or component yet. */
  from<T>(version: string, value: () => T): T | undefined {
    return this.since(version) ? value() : undefined;
  }

  /** The value, unless the version has withdrawn its field or component. */
  before<T>(version: string, value: () => T): T | undefined {
    return this.since(version) ? undefined : value();
  }

  /** All the items from the version on in which their field repeats, and before it the first. */
  repeatFrom<T>(
    version: string,
    items: readonly T[] | undefined,
    write: (item: T) => Repetition,
  ): Field {
    return this.repeatUpTo(this.since(version) ? Infinity : 1, items, write);
  }

  /** The first items that have something to say. The others are not read, and so get a warning. */
  repeatUpTo<T>(
    limit: number,
    items: readonly T[] | undefined,
    write: (item: T) => Repetition,
  ): Field {
    const repetitions: Repetition[] = [];
    for (const item of items ?? []) {
      const repetition = repetitions.length < limit ? write(item) : undefined;
      if (repetition !== undefined) repetitions.push(repetition);
    }
    return repeat(...repetitions);
  }

  codeMap(field: string): CodeMap | undefined {
    this.mappedFields.add(field);
    return this.destination.codes?.get(field);
  }

  /** The destination's own code for a FHIR code, or for the standard's; else the standard's. */
  code(field: string, fhir: string | undefined, standard: string | undefined): string | undefined {
    const map = this.codeMap(field);
    return (map?.get(fhir ?? '') ?? map?.get(standard ?? ''))?.code ?? standard;
  }

  /** A FHIR date or dateTime as a DTM. `element` names it in a warning. */
  time(value: string | undefined, element: string): string | undefined {
    if (!value) return undefined;
    const time = fromFhirDateTime(value, this.destination.timezone);
    if (!time) this.warn(`${element} "${value}" is not a FHIR date or time, and was left out`);
    return time;
  }

  /** The day of a FHIR date or dateTime, as a DT. */
  day(value: string | undefined, element: string): string | undefined {
    return this.time(value?.slice(0, 10), element);
  }

  /** Whether a period is over. One that ends on a date includes that day. */
  hasEnded(period: Period | undefined): boolean {
    const end = period?.end;
    if (!end) return false;
    if (end.includes('T')) return Date.parse(end) < Date.parse(this.now);
    return end < this.now.slice(0, end.length);
  }

  /** Keeps words that no field has room for, to be sent in an NTE. */
  remark(text: string): void {
    this.#remarks.push(text);
  }

  /** Runs `write`, and gives the remarks that it made. */
  remarksOf(write: () => void): string[] {
    const outer = this.#remarks;
    const own = (this.#remarks = []);
    write();
    this.#remarks = outer;
    return own;
  }

  /** Says that all of an element or resource is in the message, in some other form. */
  covers(view: object): void {
    this.explained.set(this.reads.original(view), undefined);
  }

  /** Leaves out an element or resource. `reason` follows its name: "is cancelled". */
  leaveOut(view: object, reason: string, outcome = 'was left out'): void {
    this.explained.set(this.reads.original(view), `${reason}, and ${outcome}`);
  }

  /** Says that the message would mislead its receiver. `fault` names the element. */
  cannotSay(fault: string): void {
    this.untruths.push(fault);
    this.warn(fault);
  }

  warn(fault: string): void {
    const text = `${this.graph.key}: ${fault}`;
    if (!this.#warned.has(text)) this.warnings.push({ code: ErrorCode.dataType, text });
    this.#warned.add(text);
  }

  /** Says that this message type and version have no place for something. */
  notCarried(what: string): void {
    this.warn(`${this.destination.message} ${this.destination.version} does not carry ${what}`);
  }
}

import type { Reference } from 'fhir/r4.js';
import type { OrderGraph } from '../../fhir/model/order-graph.js';
import { ErrorCode, type Problem } from '../../v2/problem.js';
import { fromFhirDateTime } from '../../v2/time.js';
import { isAtLeast } from '../../v2/version.js';
import type { Fields, MessageBuilder } from '../../v2/write.js';
import type { CodeMap } from '../code-map.js';
import type { DestinationMapping } from './settings.js';

/** One message being written: its version and destination, and the order whose turn it is. */
export class Writer {
  readonly warnings: Problem[] = [];
  /** The fields whose code map has been applied to the FHIR code. */
  readonly mappedFields = new Set<string>();
  /** Such as `OML`. */
  readonly type: string;
  readonly #warned = new Set<string>();

  constructor(
    private readonly builder: MessageBuilder,
    readonly destination: DestinationMapping,
    public graph: OrderGraph,
  ) {
    this.type = destination.message.slice(0, 3);
  }

  add(segment: string, fields: Fields): void {
    this.builder.add(segment, fields);
  }

  since(version: string): boolean {
    return isAtLeast(this.destination.version, version);
  }

  /** The value, if the version has its field or component yet. */
  from<T>(version: string, value: T): T | undefined {
    return this.since(version) ? value : undefined;
  }

  /** The value, unless the version has withdrawn its field or component. */
  before<T>(version: string, value: T): T | undefined {
    return this.since(version) ? undefined : value;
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

  warn(fault: string): void {
    const text = `${this.graph.key}: ${fault}`;
    if (!this.#warned.has(text)) this.warnings.push({ code: ErrorCode.dataType, text });
    this.#warned.add(text);
  }

  /** Says that this message type and version have no place for something. */
  notCarried(what: string): void {
    this.warn(`${this.destination.message} ${this.destination.version} does not carry ${what}`);
  }

  /** Warns of a reference that leads nowhere, or to a type that its field cannot hold. */
  expect(reference: Reference | undefined, element: string, ...types: string[]): void {
    const type = reference && this.graph.targets.get(reference)?.resource.resourceType;
    if (type !== undefined && !types.includes(type)) this.notCarried(`a ${type} in ${element}`);
    if (type === undefined && reference?.reference) {
      this.warn(`${element} ${reference.reference} was not found`);
    }
  }
}

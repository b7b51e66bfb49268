import type { CodeableConcept, Extension } from 'fhir/r4.js';
import type { Segment, Value } from '../../v2/message.js';
import { NULL } from '../../v2/value.js';
import type { Context } from './context.js';

// FHIR has no empty string, list or object: what holds nothing must be absent.

export const HL7_EXTENSION = 'http://hl7.org/fhir/StructureDefinition/';

/** For a required element that the message leaves empty. */
export function unknownValue(): { extension: Extension[] } {
  return { extension: [{ url: `${HL7_EXTENSION}data-absent-reason`, valueCode: 'unknown' }] };
}

/** The items that are there, if any are. */
export function list<T>(...items: (T | undefined | '')[]): T[] | undefined {
  let present: T[] | undefined;
  for (const item of items) if (item) (present ??= []).push(item);
  return present;
}

/** The items of several lists, if there are any. */
export function concat<T>(...lists: (T[] | undefined)[]): T[] | undefined {
  let all: T[] | undefined;
  for (const items of lists) if (items?.length) all = all ? all.concat(items) : items;
  return all;
}

/** The object, if any of its elements has a value. */
export function ifAny<T extends object>(element: T): T | undefined {
  for (const name in element) if (element[name] !== undefined) return element;
  return undefined;
}

/** Each repetition of a field, converted. */
export function each<T>(
  context: Context,
  segment: Segment | undefined,
  field: number,
  convert: (context: Context, value: Value) => T | undefined,
): T[] | undefined {
  if (!segment || segment.rawField(field) === '') return undefined;
  let items: T[] | undefined;
  for (const value of segment.repetitions(field)) {
    const item = convert(context, value);
    if (item !== undefined) (items ??= []).push(item);
  }
  return items;
}

/** The first repetition of a field, converted. */
export function one<T>(
  context: Context,
  segment: Segment | undefined,
  field: number,
  convert: (context: Context, value: Value) => T | undefined,
): T | undefined {
  if (!segment || segment.rawField(field) === '') return undefined;
  return convert(context, segment.field(field));
}

export function conceptExtension(
  url: string,
  valueCodeableConcept: CodeableConcept | undefined,
): Extension | undefined {
  return valueCodeableConcept && { url, valueCodeableConcept };
}

/** The element that each field of a segment clears when it is sent as `""`. */
export type Clearable = readonly (readonly [field: number, element: string])[];

export function clearedBy(segment: Segment | undefined, fields: Clearable): string[] | undefined {
  if (!segment?.toString().includes(NULL)) return undefined;
  return list(...fields.map(([field, element]) => (segment.field(field).isNull ? element : '')));
}

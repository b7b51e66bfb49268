// What stands in for a fact that a profile requires and a message lacks. The gateway takes these
// placeholders out again whenever it reads a resource, so no rule and no v2 message ever sees one.
import type { CodeableConcept, Element } from 'fhir/r4.js';
import { isJsonObject, type JsonObject } from '../model/json.js';

const REASON_EXTENSION = 'http://hl7.org/fhir/StructureDefinition/data-absent-reason';
const REASON_SYSTEM = 'http://terminology.hl7.org/CodeSystem/data-absent-reason';

/** Begins the id of each element that is only there for a profile. */
const MARK = 'ordergate-';

export const ABSENT: Element = { extension: [{ url: REASON_EXTENSION, valueCode: 'unknown' }] };

/** Marks an element as added for a profile. `name` is unique within its resource. */
export function added<T extends object>(name: string, element: T): T & { id: string } {
  return { id: MARK + name, ...element };
}

export function absentConcept(name: string): CodeableConcept {
  return added(name, { coding: [{ system: REASON_SYSTEM, code: 'unknown', display: 'Unknown' }] });
}

export function saysAbsent({ extension }: Element): boolean {
  return extension?.some(({ url }) => url === REASON_EXTENSION) ?? false;
}

/** A copy without the elements that were added for a profile. */
export function withoutAdded<T extends object>(resource: T): T {
  const copy = prune(resource as JsonObject);
  const { _gender, gender } = resource as JsonObject;
  // The element's codes include `unknown`, so that is written beside the mark.
  if (isAdded(_gender) && gender === 'unknown') delete copy.gender;
  return copy as T;
}

/** Elements are added to the resource itself, and to its names. */
function prune(element: JsonObject): JsonObject {
  const copy: JsonObject = {};
  for (const [key, value] of Object.entries(element)) {
    if (isAdded(value)) continue;
    if (!Array.isArray(value)) {
      copy[key] = value;
      continue;
    }
    const kept = (value as unknown[])
      .filter((item) => !isAdded(item))
      .map((item) => (key === 'name' && isJsonObject(item) ? prune(item) : item));
    if (kept.length > 0) copy[key] = kept;
  }
  return copy;
}

function isAdded(value: unknown): boolean {
  return isJsonObject(value) && typeof value.id === 'string' && value.id.startsWith(MARK);
}

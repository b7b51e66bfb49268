// How the elements of an order are found and named, in warnings and in `export --explain`.
import type { FhirResource } from 'fhir/r4.js';
import { isJsonObject, type JsonObject } from '../../../fhir/model/json.js';
import type { OrderGraph } from '../../../fhir/model/order-graph.js';

/** One filled element, or one item of an element that repeats. */
export interface FilledElement {
  holder: JsonObject;
  /** Its key in the holder's JSON. */
  key: string;
  /** Its place in a list. */
  index?: number;
  value: unknown;
  /** Such as `Patient.name[1].given[0]`. */
  path: string;
  /** The same for every item of a list: `Patient.name.given`, or `Patient.extension(race)`. */
  name: string;
}

/** An element that FHIR does not define has no checked depth, and must not exhaust the stack. */
const MAX_PATH_LENGTH = 1000;

export function isTooDeep({ name }: FilledElement): boolean {
  return name.length > MAX_PATH_LENGTH;
}

/** The elements directly in an object. `path` and `name` are the object's own. `skips` names lists to leave out. */
export function childrenOf(
  holder: JsonObject,
  path: string,
  name: string,
  skips?: (name: string) => boolean,
): FilledElement[] {
  const children: FilledElement[] = [];
  for (const key in holder) {
    const child = holder[key];
    // A contained resource is reached by the reference to it.
    if (child === undefined || key === 'resourceType' || key === 'contained') continue;
    const step = key.replace(/^_/, '');
    const isList = Array.isArray(child);
    if (isList && skips?.(`${name}.${step}`)) continue;
    for (const [index, value] of (isList ? (child as unknown[]) : [child]).entries()) {
      const url = key === 'extension' && isJsonObject(value) ? String(value.url) : undefined;
      const place = url === undefined ? (isList ? `[${index}]` : '') : `(${url})`;
      const kind = url === undefined ? '' : `(${url.slice(url.lastIndexOf('/') + 1)})`;
      children.push({
        holder,
        key,
        index: isList ? index : undefined,
        value,
        path: `${path}.${step}${place}`,
        name: `${name}.${step}${kind}`,
      });
    }
  }
  return children;
}

/** The primitive elements of a resource, at any depth. */
export function leavesOf(resource: FhirResource): FilledElement[] {
  const leaves = (element: FilledElement): FilledElement[] => {
    const { value, path, name } = element;
    if (isTooDeep(element) || Array.isArray(value)) return [];
    return isJsonObject(value) ? childrenOf(value, path, name).flatMap(leaves) : [element];
  };
  const type = resource.resourceType;
  return childrenOf(resource as unknown as JsonObject, type, type).flatMap(leaves);
}

/** The order and what it refers to, each with its key. Of another order, only numbers are sent. */
export function resourcesOf(graph: OrderGraph): Map<FhirResource, string> {
  const resources = new Map<FhirResource, string>([[graph.order, graph.key]]);
  for (const { key, resource } of graph.targets.values()) {
    if (resource.resourceType !== 'ServiceRequest') resources.set(resource, key);
  }
  for (const specimen of graph.specimens) {
    if (!resources.has(specimen)) resources.set(specimen, `Specimen/${specimen.id ?? ''}`);
  }
  return resources;
}

// FHIR gives each element of each release an extension, by which any other release can hold it.
import type { JsonObject } from '../../model/json.js';
import { append, isEmpty, items, object, objects, set, take } from './loose-json.js';
import { capitalize, elementsOf, type Element } from '../r4-elements/index.js';

export type Version = '1.0' | '3.0' | '4.0' | '5.0';

export type ExtensionList = 'extension' | 'modifierExtension';

/** Stands in an element that a release requires and R4 left out. */
export const ABSENT = {
  extension: [
    { url: 'http://hl7.org/fhir/StructureDefinition/data-absent-reason', valueCode: 'unsupported' },
  ],
};

/** Types that not every release's extensions have, and the type that they specialise. */
const BASE_TYPES: Record<string, string> = {
  canonical: 'uri',
  url: 'uri',
  Age: 'Quantity',
  Duration: 'Quantity',
};

export function crossVersionUrl(path: string, version: Version = '4.0'): string {
  return `http://hl7.org/fhir/${version}/StructureDefinition/extension-${path}`;
}

/** Removes the extensions that match from the node, and gives them. */
export function takeExtensions(
  node: JsonObject,
  matches: (extension: JsonObject) => boolean,
  list: ExtensionList = 'extension',
): JsonObject[] {
  if (node[list] === undefined) return [];
  const taken = objects(node[list]).filter(matches);
  if (taken.length === 0) return taken;
  const gone = new Set<unknown>(taken);
  set(
    node,
    list,
    items(node[list]).filter((extension) => !gone.has(extension)),
  );
  return taken;
}

/** Moves an element of the node into extensions: one for each of its values. */
export function stow(
  node: JsonObject,
  element: Element,
  url: string,
  list: ExtensionList = 'extension',
): void {
  append(node, list, extensionsFor(node, element, url));
  take(node, element.key);
  take(node, `_${element.key}`);
}

/** Undoes `stow`: takes the extensions from the node, and gives the element under its key. */
export function unstow(
  node: JsonObject,
  element: Element,
  url: string,
  list: ExtensionList = 'extension',
): JsonObject | undefined {
  const matches = (extension: JsonObject): boolean =>
    extension.url === url && holds(extension, element);
  const extensions = takeExtensions(node, matches, list);
  if (extensions.length === 0) return undefined;

  const { key, repeats } = element;
  const restored: JsonObject = {};
  const restore = (name: string, values: unknown[]): void => {
    if (values.every(isEmpty)) return;
    restored[name] = repeats ? values.map((value) => value ?? null) : values[0];
  };
  if (isPart(element)) {
    restore(
      key,
      extensions.map((extension) => partFrom(extension, element.type)),
    );
  } else {
    const [value, companion] = [valueKey(element), `_${valueKey(element)}`];
    restore(
      key,
      extensions.map((extension) => extension[value]),
    );
    restore(
      `_${key}`,
      extensions.map((extension) => extension[companion]),
    );
  }
  return restored;
}

export function extensionsFor(node: JsonObject, element: Element, url: string): JsonObject[] {
  const values = items(node[element.key]);
  if (isPart(element)) return objects(values).map((part) => partTo(part, element.type, url));

  const companions = items(node[`_${element.key}`]);
  return (values.length > 0 ? values : companions).map((_, index) => {
    const extension: JsonObject = { url };
    set(extension, valueKey(element), values[index]);
    set(extension, `_${valueKey(element)}`, companions[index]);
    return extension;
  });
}

function partTo(part: JsonObject, type: string, url: string): JsonObject {
  const extension = ownElements(type).flatMap((child) => extensionsFor(part, child, child.name));
  return { url, extension: [...extension, ...items(part.extension)] };
}

function partFrom(extension: JsonObject, type: string): JsonObject {
  const part: JsonObject = { extension: extension.extension };
  for (const child of ownElements(type)) Object.assign(part, unstow(part, child, child.name));
  return object(part);
}

function ownElements(type: string): Element[] {
  const all = [...(elementsOf(type)?.values() ?? [])];
  return all.filter((element) => element.type !== 'Extension');
}

/** Whether it is a group of elements that no data type names, such as `Specimen.container`. */
function isPart({ type }: Element): boolean {
  return type.includes('.');
}

function holds(extension: JsonObject, element: Element): boolean {
  if (isPart(element)) return Array.isArray(extension.extension);
  return valueKey(element) in extension || `_${valueKey(element)}` in extension;
}

function valueKey({ type }: Element): string {
  return `value${capitalize(BASE_TYPES[type] ?? type)}`;
}

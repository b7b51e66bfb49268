// What a server or a file holds may have any shape. These read it without trusting it.
import { isJsonObject, type JsonObject } from '../../model/json.js';

/** The items of a list, or a single value as a list of one. */
export function items(value: unknown): unknown[] {
  if (Array.isArray(value)) return value;
  return value === undefined || value === null ? [] : [value];
}

export function objects(value: unknown): JsonObject[] {
  return items(value).filter(isJsonObject);
}

/** The object itself, or the first of a list, or else an empty one. */
export function object(value: unknown): JsonObject {
  return isJsonObject(value) ? value : (objects(value)[0] ?? {});
}

export function text(value: unknown): string | undefined {
  return typeof value === 'string' && value !== '' ? value : undefined;
}

export function lookUp<T>(table: Readonly<Record<string, T>>, key: unknown): T | undefined {
  return typeof key === 'string' && Object.hasOwn(table, key) ? table[key] : undefined;
}

export function codings(concepts: unknown): JsonObject[] {
  return objects(concepts).flatMap((concept) => objects(concept.coding));
}

/** A concept in words. */
export function label(concept: unknown): string | undefined {
  const [coding] = codings(concept);
  return text(object(concept).text) ?? text(coding?.display) ?? text(coding?.code);
}

/** FHIR has no nulls, and no empty lists or objects. */
export function isEmpty(value: unknown): boolean {
  if (Array.isArray(value)) return value.length === 0;
  if (!isJsonObject(value)) return value === undefined || value === null;
  for (const key in value) if (value[key] !== undefined) return false;
  return true;
}

/** The value without its empty parts; undefined if nothing else is left. */
export function pruned(value: unknown): unknown {
  let result = value;
  if (Array.isArray(value)) {
    // A null keeps a list of primitives in step with the list of their extensions.
    result = value
      .map((item: unknown) => (item === null ? item : pruned(item)))
      .filter((item) => item !== undefined);
  } else if (isJsonObject(value)) {
    const copy: JsonObject = {};
    for (const key in value) set(copy, key, pruned(value[key]));
    result = copy;
  }
  return isEmpty(result) ? undefined : result;
}

/** Sets an element, or removes it if the value is empty. */
export function set(node: JsonObject, key: string, value: unknown): void {
  if (!isEmpty(value)) node[key] = value;
  else if (key in node) delete node[key];
}

/** Removes an element, and gives its value. */
export function take(node: JsonObject, key: string): unknown {
  const value = node[key];
  if (value !== undefined) delete node[key];
  return value;
}

/** Adds to a list without changing the old one, which the caller's input may share. */
export function append(node: JsonObject, key: string, values: unknown[]): void {
  if (values.length > 0) node[key] = [...items(node[key]), ...values];
}

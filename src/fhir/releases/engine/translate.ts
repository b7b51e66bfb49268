import { isJsonObject, type JsonObject } from '../../model/json.js';
import { crossVersionUrl } from './cross-version.js';
import { append, isEmpty, items, object, objects, set, text } from './loose-json.js';
import { elementsOf, isKnownResource, type Element } from '../r4-elements/index.js';
import { namedType } from './references.js';
import type { WriteContext } from '../release.js';
import { isMadeRole } from './roles.js';
import type { Differences, Reading, Rule, Writing } from './rule.js';

/** All that sets a release apart from R4. */
export interface Dialect {
  /** The rules for each of the release's types that an R4 ServiceRequest is read from. */
  orders: Differences;
  /** Those that the gateway creates, the usual one first. */
  orderTypes: readonly [string, ...string[]];
  /** Which of them a new order is written as, where there is a choice. */
  orderTypeOf?: (order: JsonObject | undefined, context: WriteContext) => string;
  differences: Differences;
  /** The R4 resource types that the release does not have. */
  missing?: readonly string[];
}

const NO_RULES: readonly Rule[] = [];

/** An R4 resource in the release's form; undefined if the release does not have its type. */
export function writeResource(
  dialect: Dialect,
  root: JsonObject,
  context: WriteContext,
): JsonObject | undefined {
  const writing: Writing = {
    context,
    resolve(reference) {
      const address = text(reference.reference);
      if (address === undefined) return undefined;
      if (!address.startsWith('#')) return context.resolve(address) as JsonObject | undefined;
      return objects(root.contained).find(({ id }) => id === address.slice(1));
    },
    typeOf: (reference) => text(writing.resolve(reference)?.resourceType) ?? namedType(reference),
    orderTypeOf: (order) => dialect.orderTypeOf?.(order, context) ?? dialect.orderTypes[0],
    write: (node, type) => writeNode(node, type, dialect.differences[type]),
  };

  function writeAny(resource: JsonObject): JsonObject | undefined {
    const type = String(resource.resourceType);
    if (dialect.missing?.includes(type)) return undefined;
    if (!isKnownResource(type)) {
      context.warn(`${String(type)} is not translated, and is written in its R4 form`);
      return resource;
    }
    if (type !== 'ServiceRequest') return writing.write(resource, type);
    const resourceType = (resource === root && context.orderType) || writing.orderTypeOf(resource);
    return writeNode({ ...resource, resourceType }, type, dialect.orders[resourceType]);
  }

  function writeContained(resource: JsonObject): JsonObject | undefined {
    if (isMadeRole(resource)) return undefined;
    const written = writeAny(resource);
    if (!written && resource.resourceType !== 'PractitionerRole') {
      context.warn(`A contained ${String(resource.resourceType)} has no place in this release`);
    }
    return written;
  }

  function writeChild(child: JsonObject, type: string): JsonObject | undefined {
    if (type === 'Resource') return writeContained(child);
    return elementsOf(type) ? writing.write(child, type) : child;
  }

  function writeNode(source: JsonObject, type: string, rules = NO_RULES): JsonObject {
    const elements = elementsOf(type);
    const node: JsonObject = {};
    for (const key in source) {
      const childType = key.startsWith('_') ? 'Element' : complexType(elements?.get(key));
      set(node, key, childType ? mapObjects(source[key], childType, writeChild) : source[key]);
    }
    for (const rule of rules) rule.write?.(node, type, writing);
    return node;
  }

  return writeAny(root);
}

/** A resource of the release as R4. Elements that R4 has no place for are left out. */
export function readResource(dialect: Dialect, root: JsonObject): JsonObject {
  const reading: Reading = {
    contained: [],
    read: (node, type) => readNode(node, type, dialect.differences[type]),
  };

  function readAny(resource: JsonObject): JsonObject {
    const type = resource.resourceType;
    if (typeof type === 'string' && Object.hasOwn(dialect.orders, type)) {
      const order = { ...resource, resourceType: 'ServiceRequest' };
      return readNode(order, 'ServiceRequest', dialect.orders[type]);
    }
    return isKnownResource(type) ? reading.read(resource, type) : resource;
  }

  function readChild(child: JsonObject, type: string): JsonObject {
    if (type === 'Resource') return readAny(child);
    return elementsOf(type) ? reading.read(child, type) : child;
  }

  function readNode(source: JsonObject, type: string, rules = NO_RULES): JsonObject {
    const renamed = { ...source };
    for (let index = rules.length - 1; index >= 0; index--) {
      rules[index]?.read?.(renamed, type, reading);
    }
    const elements = elementsOf(type);
    const node: JsonObject = {};
    for (const key in renamed) {
      const isCompanion = key.startsWith('_');
      const element = elements?.get(isCompanion ? key.slice(1) : key);
      if (!element || (isCompanion && !element.isPrimitive)) continue;
      let value = renamed[key];
      if (element.repeats) value = items(value);
      else if (isCompanion) value = object(value);
      const childType = isCompanion ? 'Element' : complexType(element);
      set(node, key, childType ? mapObjects(value, childType, readChild) : value);
    }
    return node;
  }

  const resource = readAny(root);
  if (resource === root) return root;
  append(resource, 'contained', reading.contained);
  append(resource, 'modifierExtension', lostModifiers(root, resource));
  return resource;
}

function complexType(element: Element | undefined): string | undefined {
  return element?.isPrimitive ? undefined : element?.type;
}

function mapObjects(
  value: unknown,
  type: string,
  change: (child: JsonObject, type: string) => JsonObject | undefined,
): unknown {
  if (isJsonObject(value)) return change(value, type);
  if (!Array.isArray(value)) return value;
  const changed: unknown[] = [];
  for (const item of value as unknown[]) {
    const result = isJsonObject(item) ? change(item, type) : item;
    if (result === null || !isEmpty(result)) changed.push(result);
  }
  return changed;
}

/** Those that were on a part which R4 does not have. They then modify the whole resource. */
function lostModifiers(native: JsonObject, r4: JsonObject): unknown[] {
  const before = modifiersIn(native, []);
  if (before.length === 0) return before;
  const urlOf = (modifier: unknown): string | undefined => text(objects(modifier)[0]?.url);
  const kept = new Set(modifiersIn(r4, []).map(urlOf));
  const own = new Set(items(native.modifierExtension));
  const isReadBack = (modifier: unknown): boolean =>
    urlOf(modifier)?.startsWith(crossVersionUrl('')) === true && own.has(modifier);
  return before.filter((modifier) => !kept.has(urlOf(modifier)) && !isReadBack(modifier));
}

function modifiersIn(value: unknown, found: unknown[]): unknown[] {
  if (Array.isArray(value)) {
    for (const item of value) modifiersIn(item, found);
  } else if (isJsonObject(value)) {
    for (const key in value) {
      if (key === 'modifierExtension') for (const item of items(value[key])) found.push(item);
      else if (key !== 'contained') modifiersIn(value[key], found);
    }
  }
  return found;
}

import type { Coding, Extension, FhirResource, Identifier, Meta, Reference } from 'fhir/r4.js';
import { isBare, isSameIdentifier } from '../model/identifiers.js';
import { isSame, type JsonObject } from '../model/json.js';
import type { Draft } from '../model/order-message.js';
import { isSameKind } from '../model/order-numbers.js';

/** What a message may do to an element: set or clear it, set it only if absent, or neither. */
export type Permission = 'overwrite' | 'fill' | 'keep';

const CHOICE = /^(value|occurrence|effective|onset|deceased|multipleBirth|quantity|asNeeded)[A-Z]/;

const TEST_DATA = 'HTEST';

/** Lists that only grow: what one message leaves out is not thereby withdrawn. */
const GROWING = new Set(['supportingInfo', 'reasonReference', 'basedOn', 'replaces', 'request']);

/** Elements of which a valid resource has at most one. */
const EXCLUSIVE: Readonly<Record<string, string>> = {
  'value[x]': 'dataAbsentReason',
  dataAbsentReason: 'value[x]',
};

/** An element's name, with `[x]` in place of the type of a choice. */
export function elementOf(property: string): string {
  const name = property.startsWith('_') ? property.slice(1) : property;
  const choice = CHOICE.exec(name)?.[1];
  return choice ? `${choice}[x]` : name;
}

/** The elements that a draft sets or clears. */
export function elementsOf({ resource, cleared = [] }: Draft): string[] {
  const stated = Object.entries(resource).filter(([, value]) => value !== undefined);
  const elements = new Set([...stated.map(([property]) => elementOf(property)), ...cleared]);
  elements.delete('resourceType');
  elements.delete('id');
  return [...elements];
}

/**
 * Merges a draft into a resource, both R4, and changes neither. An absent element keeps its value,
 * a cleared one loses it, and identifiers are only ever added.
 */
export function mergeDraft<R extends FhirResource>(
  existing: R,
  draft: Draft<R>,
  permit: (element: string) => Permission,
): R {
  const merged = { ...existing } as JsonObject;
  const given = draft.resource as unknown as JsonObject;
  for (const element of elementsOf(draft)) {
    const permission = permit(element);
    if (permission === 'keep') continue;
    const combined = combine(element, merged[element], given[element], permission);
    if (combined !== undefined) {
      merged[element] = combined;
      continue;
    }
    const present = [element, EXCLUSIVE[element]].flatMap((name) => propertiesOf(merged, name));
    if (permission === 'fill' && present.length > 0) continue;
    for (const property of present) delete merged[property];
    for (const property of propertiesOf(given, element)) merged[property] = given[property];
  }
  return merged as R;
}

export function propertiesOf(resource: object, element: string | undefined): string[] {
  return Object.entries(resource)
    .filter(([property, value]) => value !== undefined && elementOf(property) === element)
    .map(([property]) => property);
}

/** The merged value of an element that is not replaced as a whole. */
function combine(element: string, old: unknown, given: unknown, permission: Permission): unknown {
  if (old === undefined) return undefined;
  if (element === 'identifier') {
    return mergeIdentifiers(old as Identifier[], given as Identifier[] | undefined);
  }
  if (given === undefined) return undefined;
  if (element === 'meta') return mergeMeta(old as Meta, given as Meta);
  if (element === 'extension') {
    return mergeExtensions(old as Extension[], given as Extension[], permission);
  }
  if (GROWING.has(element)) {
    return mergeReferences(old as Reference[], given as Reference[], permission);
  }
  return undefined;
}

/** The old identifiers, and after them those of the given ones that are new. */
export function mergeIdentifiers(old: Identifier[], given: Identifier[] = []): Identifier[] {
  const isCarried = (identifier: Identifier): boolean =>
    old.some(
      (own) =>
        isSameKind(own, identifier) &&
        (isSameIdentifier(own, identifier) ||
          (own.value === identifier.value && isBare(identifier))),
    );
  return [...old, ...given.filter((identifier) => !isCarried(identifier))];
}

export function isTestData(meta: Meta | undefined): boolean {
  return meta?.security?.some(({ code }) => code === TEST_DATA) ?? false;
}

function mergeMeta(old: Meta, given: Meta): Meta {
  const meta = { ...old };
  // An order may become confidential, but a test message must not turn a real one into test data.
  const labels = given.security?.filter(({ code }) => code !== TEST_DATA) ?? [];
  const isSameLabel = (a: Coding, b: Coding): boolean => a.system === b.system && a.code === b.code;
  if (labels.length > 0) meta.security = union(old.security ?? [], labels, isSameLabel);
  if (given.tag) meta.tag = union(old.tag ?? [], given.tag, isSame);
  if (given.profile) meta.profile = union(old.profile ?? [], given.profile, isSame);
  return meta;
}

function mergeExtensions(
  old: Extension[],
  given: Extension[],
  permission: Permission,
): Extension[] {
  const urls = new Set(given.map(({ url }) => url));
  const replaced = old.filter(({ url }) => urls.has(url));
  if (permission === 'fill') return union(old, given, (a, b) => a.url === b.url);
  if (isSame(replaced, given)) return old;
  return [...old.filter(({ url }) => !urls.has(url)), ...given];
}

function mergeReferences(
  old: Reference[],
  given: Reference[],
  permission: Permission,
): Reference[] {
  // A reference that is only text has no identity, so a new text replaces the old one.
  const isText = ({ reference, identifier }: Reference): boolean => !reference && !identifier;
  const isEqual = (a: Reference, b: Reference): boolean =>
    a.reference ? a.reference === b.reference : isSame(a, b);
  if (permission === 'fill') {
    return union(old, old.some(isText) ? given.filter((item) => !isText(item)) : given, isEqual);
  }
  const isReplaced = (item: Reference): boolean =>
    isText(item) && given.some(isText) && !given.some((other) => isSame(item, other));
  return union(
    old.filter((item) => !isReplaced(item)),
    given,
    isEqual,
  );
}

export function union<T>(old: T[], given: T[], isEqual: (a: T, b: T) => boolean): T[] {
  return [...old, ...given.filter((item) => !old.some((other) => isEqual(other, item)))];
}

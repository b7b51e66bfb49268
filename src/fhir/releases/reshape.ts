// Rules for elements whose values differ. None can lose a fact: where reading the new value would
// not give the old one back, the old one travels along in its extension.
import { isSame, type JsonObject } from '../model/json.js';
import { extensionsFor, unstow } from './cross-version.js';
import { append, codings, items, lookUp, object, objects, pruned, take, text } from './loose-json.js';
import type { Rule, Writing } from './rule.js';
import { carriedElements, has } from './rules.js';

export interface Reshaping {
  r4: string[];
  native: string[];
  write: (r4: JsonObject, writing?: Writing) => JsonObject;
  read: (native: JsonObject) => JsonObject;
}

/** Some elements of R4 that are other elements in the release. */
export function reshape({ r4, native, write, read }: Reshaping): Rule {
  const carriedIn = carriedElements(r4);
  return {
    write(node, type, writing) {
      const present = carriedIn(type).filter(({ element }) => has(node, element));
      if (present.length === 0) return;
      const original = takeAll(node, r4);
      const written = object(pruned(write(original, writing)));
      const readBack = object(pruned(read(written)));
      for (const { element, url } of present) {
        const { key } = element;
        // The extensions of a primitive can stay only beside a primitive of the same name.
        const companion = typeof written[key] === 'string' ? undefined : take(node, `_${key}`);
        if (companion === undefined && isSame(readBack[key], original[key])) continue;
        const carried = { [key]: original[key], [`_${key}`]: companion };
        append(node, 'extension', extensionsFor(carried, element, url));
      }
      Object.assign(node, written);
    },
    read(node, type) {
      const found = takeAll(node, native);
      const plain = object(pruned(read(found)));
      let carried: JsonObject | undefined;
      for (const { element, url } of carriedIn(type)) {
        const restored = unstow(node, element, url);
        if (restored) carried = { ...carried, ...restored };
      }
      // Somebody who changed the element may have left the extension as it was.
      const exact = { ...plain, ...carried };
      const isCurrent = carried && isSame(pruned(write(exact)), pruned(found));
      Object.assign(node, isCurrent ? exact : plain);
    },
  };
}

function takeAll(node: JsonObject, keys: string[]): JsonObject {
  const taken: JsonObject = {};
  for (const key of keys) if (node[key] !== undefined) taken[key] = take(node, key);
  return taken;
}

export interface Conversion {
  write: (r4: unknown) => unknown;
  read: (native: unknown) => unknown;
}

/** An element that has another type in the release, and perhaps another name. */
export function convert(name: string, { write, read }: Conversion, native = name): Rule {
  return reshape({
    r4: [name],
    native: [native],
    write: (r4) => ({ [native]: r4[name] === undefined ? undefined : write(r4[name]) }),
    read: (found) => ({ [name]: found[native] === undefined ? undefined : read(found[native]) }),
  });
}

/** A type of a choice that the release lacks, written as another type of that choice. */
export function retype(name: string, native: string, write: (r4: unknown) => unknown): Rule {
  const carriedIn = carriedElements([name]);
  const isMissing = (value: unknown): boolean => value === undefined;
  return {
    write(node, type) {
      for (const { element, url } of carriedIn(type)) {
        if (!has(node, element)) continue;
        append(node, 'extension', extensionsFor(node, element, url));
        take(node, `_${name}`);
        if (!isMissing(node[name])) node[native] = write(take(node, name));
      }
    },
    read(node, type) {
      for (const { element, url } of carriedIn(type)) {
        const carried = unstow(node, element, url);
        if (!carried) continue;
        const expected = isMissing(carried[name]) ? undefined : write(carried[name]);
        if (!isSame(expected, node[native])) continue;
        take(node, native);
        Object.assign(node, carried);
      }
    },
  };
}

export interface CodeChanges {
  /** R4's code, then the release's code of the same meaning. */
  renamed?: Record<string, string>;
  /** A code that the release lacks, then its nearest one, or null if none is near. */
  lacks?: Record<string, string | null>;
  /** A code that R4 lacks, then R4's nearest one, or null. */
  adds?: Record<string, string | null>;
}

/** A code from a list that changed. The codes that are not named are the same in both. */
export function codes({ renamed = {}, lacks, adds }: CodeChanges): Conversion {
  const inverse = Object.fromEntries(Object.entries(renamed).map(([r4, native]) => [native, r4]));
  const by = (table: Record<string, string | null>) => (code: unknown) => {
    const changed = lookUp(table, code);
    return changed === undefined ? code : changed;
  };
  return { write: by({ ...renamed, ...lacks }), read: by({ ...inverse, ...adds }) };
}

/** A CodeableConcept of one system that is a plain code in the release. */
export function conceptAsCode(system: string, changes: CodeChanges = {}): Conversion {
  const { write, read } = codes(changes);
  return {
    write: (concept) => write(codeIn(concept, system)),
    read: (code) => (typeof code === 'string' ? conceptOf(system, read(code)) : code),
  };
}

export function codeIn(concept: unknown, system: string): string | undefined {
  return text(codings(concept).find((coding) => coding.system === system)?.code);
}

export function conceptOf(system: string, code: unknown): JsonObject | undefined {
  return text(code) ? { coding: [{ system, code }] } : undefined;
}

export function inverse({ write, read }: Conversion): Conversion {
  return { write: read, read: write };
}

/** The conversion of each item of a list. */
export function each({ write, read }: Conversion): Conversion {
  return { write: (list) => items(list).map(write), read: (list) => items(list).map(read) };
}

/** A value that the release puts inside an object, under this key. */
export function inside(key: string): Conversion {
  return { write: (value) => ({ [key]: value }), read: (outer) => object(outer)[key] };
}

/** A single value that is a list in the release. */
export function asList(item?: Conversion): Conversion {
  return {
    write: (value) => [item ? item.write(value) : value],
    read: (list) => (item ? item.read(items(list)[0]) : items(list)[0]),
  };
}

/** The values that the release's stricter binding allows. */
export function only(isAllowed: (value: JsonObject) => boolean): Conversion {
  return {
    write: (value) =>
      Array.isArray(value) ? objects(value).filter(isAllowed) : objects(value).find(isAllowed),
    read: (value) => value,
  };
}

export const CONCEPT_AS_CODING: Conversion = {
  write: (concept) => codings(concept)[0],
  read: (coding) => ({ coding: [coding] }),
};

export const NOTES_AS_TEXT: Conversion = {
  write: (notes) => text(objects(notes).flatMap((note) => text(note.text) ?? []).join('\n')),
  read: (comment) => items(comment).map((line) => ({ text: line })),
};

// How a value of R4 becomes a value of another release, and back.
import type { JsonObject } from '../../model/json.js';
import { TERMINOLOGY } from '../code-systems.js';
import { codings, items, lookUp, object, objects, text } from './loose-json.js';

export interface Conversion {
  write: (r4: unknown) => unknown;
  read: (native: unknown) => unknown;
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
  write: (notes) =>
    text(
      objects(notes)
        .flatMap((note) => text(note.text) ?? [])
        .join('\n'),
    ),
  read: (comment) => items(comment).map((line) => ({ text: line })),
};

/** `Coverage.class` as one element for each kind of class, and perhaps one for its name. */
export function classesAs(kinds: string[], nameSuffix?: string): Conversion {
  const system = `${TERMINOLOGY}coverage-class`;
  return {
    write(classes) {
      const flat: JsonObject = {};
      for (const kind of kinds) {
        const found = objects(classes).find(
          ({ type }) => codeIn(type, system) === kind.toLowerCase(),
        );
        flat[kind] = found?.value;
        if (nameSuffix) flat[kind + nameSuffix] = found?.name;
      }
      return flat;
    },
    read: (flat) =>
      kinds
        .filter((kind) => object(flat)[kind] !== undefined)
        .map((kind) => ({
          type: conceptOf(system, kind.toLowerCase()),
          value: object(flat)[kind],
          name: nameSuffix && object(flat)[kind + nameSuffix],
        })),
  };
}

/** The concepts, or the parts with a `language`, that name it by a BCP 47 tag. */
export const TAGGED_LANGUAGES = only(
  (item) => codeIn(item.language ?? item, 'urn:ietf:bcp:47') !== undefined,
);

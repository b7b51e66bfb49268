// Rules for elements whose values differ. None can lose a fact: where reading the new value would
// not give the old one back, the old one travels along in its extension.
import { isSame, type JsonObject } from '../../model/json.js';
import type { Conversion } from './conversions.js';
import { extensionsFor, unstow } from './cross-version.js';
import { append, object, pruned, take } from './loose-json.js';
import type { Rule } from './rule.js';
import { carriedElements, has } from './rules.js';

export interface Reshaping {
  r4: string[];
  native: string[];
  write: (r4: JsonObject) => JsonObject;
  read: (native: JsonObject) => JsonObject;
}

/** Some elements of R4 that are other elements in the release. */
export function reshape({ r4, native, write, read }: Reshaping): Rule {
  const carriedIn = carriedElements(r4);
  return {
    write(node, type) {
      const present = carriedIn(type).filter(({ element }) => has(node, element));
      if (present.length === 0) return;
      const original = takeAll(node, r4);
      const written = object(pruned(write(original)));
      const readBack = object(pruned(read(written)));
      for (const { element, url } of present) {
        const { key } = element;
        // The extensions of a primitive can stay only beside a primitive of the same name.
        const companion =
          typeof written[key] === 'string' && !element.repeats ? undefined : take(node, `_${key}`);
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

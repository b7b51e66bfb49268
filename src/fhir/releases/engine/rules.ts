// The words in which a release's differences are written. Each rule works in both directions.
import { isSame, type JsonObject } from '../../model/json.js';
import { EXTENSION_BASE } from '../../model/names.js';
import {
  ABSENT,
  crossVersionUrl,
  stow,
  takeExtensions,
  unstow,
  type ExtensionList,
  type Version,
} from './cross-version.js';
import { append, isEmpty, items, set, take } from './loose-json.js';
import { elementsNamed, expand, type Element } from '../r4-elements/index.js';
import type { Rule } from './rule.js';

const ASSUMED = { extension: [{ url: `${EXTENSION_BASE}assumed`, valueBoolean: true }] };

/** Elements that only have another name: R4's, then the release's. */
export function rename(names: Record<string, string>): Rule {
  const pairs = Object.entries(names);
  return {
    write: (node) => pairs.forEach(([r4, native]) => move(node, r4, native)),
    read: (node) => pairs.forEach(([r4, native]) => move(node, native, r4)),
  };
}

function move(node: JsonObject, from: string, to: string): void {
  if (node[from] !== undefined) node[to] = take(node, from);
  if (node[`_${from}`] !== undefined) node[`_${to}`] = take(node, `_${from}`);
}

/** An R4 element, with the extension that holds it in another release. */
export interface Carried {
  element: Element;
  url: string;
}

/** Looks the named elements up once for each type that a rule is used on. */
export function carriedElements(names: string[]): (type: string) => Carried[] {
  const known = new Map<string, Carried[]>();
  return (type) => {
    let carried = known.get(type);
    if (!carried) {
      carried = names.flatMap((name) => {
        const elements = elementsNamed(type, name);
        if (elements.length === 0) throw new Error(`R4 has no element ${type}.${name}`);
        return elements.map((element) => ({
          element,
          url: crossVersionUrl(`${type}.${element.name}`),
        }));
      });
      known.set(type, carried);
    }
    return carried;
  };
}

export function has(node: JsonObject, { key, isPrimitive }: Element): boolean {
  return node[key] !== undefined || (isPrimitive && node[`_${key}`] !== undefined);
}

/** Elements that the release lacks. They travel in their extensions. */
export function lacks(...names: string[]): Rule {
  const carriedIn = carriedElements(names);
  return {
    write(node, type) {
      for (const { element, url } of carriedIn(type)) {
        if (has(node, element)) stow(node, element, url, listFor(node[element.key]));
      }
    },
    read(node, type) {
      if (node.extension === undefined && node.modifierExtension === undefined) return;
      for (const { element, url } of carriedIn(type)) {
        if (has(node, element)) continue;
        Object.assign(node, unstow(node, element, url));
        Object.assign(node, unstow(node, element, url, 'modifierExtension'));
      }
    },
  };
}

/** An extension cannot hold a modifier extension, so it becomes a modifier itself. */
function listFor(value: unknown): ExtensionList {
  const isModified = items(value).some((item) => (item as JsonObject | null)?.modifierExtension);
  return isModified ? 'modifierExtension' : 'extension';
}

/** A modifier that the release lacks. But for its harmless values, no reader may pass over it. */
export function lacksModifier(name: string, harmless: readonly unknown[]): Rule {
  const carriedIn = carriedElements([name]);
  return {
    write(node, type) {
      for (const { element, url } of carriedIn(type)) {
        if (!has(node, element)) continue;
        stow(node, element, url, harmless.includes(node[name]) ? 'extension' : 'modifierExtension');
      }
    },
    read: lacks(name).read,
  };
}

/** Lists of which the release holds one item. The others travel in the extension. */
export function single(...names: string[]): Rule {
  const carriedIn = carriedElements(names);
  return {
    write(node, type) {
      for (const { element, url } of carriedIn(type)) {
        const [first, ...others] = items(node[element.key]);
        if (others.length > 0) {
          node[element.key] = others;
          stow(node, element, url);
        }
        set(node, element.key, first);
      }
    },
    read(node, type) {
      for (const { element, url } of carriedIn(type)) {
        const others = items(unstow(node, element, url)?.[element.key]);
        set(node, element.key, [...items(node[element.key]), ...others]);
      }
    },
  };
}

/** An element that the release requires, and what stands there when R4 has none. */
export function requires(name: string, filler: unknown = ABSENT): Rule {
  const isPrimitive = name.startsWith('_');
  return {
    write(node) {
      if (!isPrimitive || node[name.slice(1)] === undefined) node[name] ??= filler;
    },
    read(node) {
      if (isSame(node[name], filler)) delete node[name];
    },
  };
}

/** A code that the release requires. Where R4 has none, this one stands there, marked as assumed. */
export function assumes(name: string, code: string): Rule {
  return {
    write(node) {
      if (node[name] === undefined) Object.assign(node, { [name]: code, [`_${name}`]: ASSUMED });
    },
    read(node) {
      if (!isSame(node[`_${name}`], ASSUMED)) return;
      take(node, `_${name}`);
      if (node[name] === code) take(node, name);
    },
  };
}

/** An element that R4 lacks, and so holds in the extension of the release that has it. */
export function adds(
  version: Version,
  path: string,
  declaredType: string,
  list: ExtensionList = 'extension',
): Rule {
  const declaredName = path.slice(path.lastIndexOf('.') + 1);
  const elements = expand([declaredName, declaredType]);
  const url = crossVersionUrl(path.replace('[x]', ''), version);
  return {
    write(node) {
      for (const element of elements) Object.assign(node, unstow(node, element, url, list));
    },
    read(node) {
      for (const element of elements.filter((element) => has(node, element))) {
        takeExtensions(node, (extension) => extension.url === url, list);
        stow(node, element, url, list);
      }
    },
  };
}

/** Elements that have a name of R4's and another meaning. They are not read. */
export function unrelated(...names: string[]): Rule {
  return { read: (node) => names.forEach((name) => take(node, name)) };
}

/** Adds to an R4 list what an element of the release says. R4's own list is written elsewhere. */
export function readsInto(name: string, native: string, convert = (item: unknown) => item): Rule {
  return {
    read(node) {
      const known = items(node[name]);
      const isNew = (item: unknown): boolean =>
        !isEmpty(item) && !known.some((other) => isSame(other, item));
      append(node, name, items(take(node, native)).map(convert).filter(isNew));
    },
  };
}

/** Also puts an R4 element's values in a list that the release has, for readers that look there. */
export function alsoIn(name: string, list: string): Rule {
  const without = (values: unknown, others: unknown): unknown[] =>
    items(values).filter((value) => !items(others).some((other) => isSame(other, value)));
  return {
    write: (node) => append(node, list, without(node[name], node[list])),
    read: (node) => set(node, list, without(node[list], node[name])),
  };
}

/** Elements that the release can hold in no way. Writing one is a warning. */
export function drops(...names: string[]): Rule {
  return {
    write(node, type, { context }) {
      for (const name of names) {
        if (take(node, name) !== undefined)
          context.warn(`${type}.${name} has no place in this release`);
      }
    },
  };
}

export function writeOnly({ write }: Rule): Rule {
  return { write };
}

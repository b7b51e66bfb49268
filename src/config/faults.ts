import { distance } from 'fastest-levenshtein';

export type KeyPath = readonly PropertyKey[];

/** A problem whose line in the file is not known yet. */
export interface Fault {
  path: KeyPath;
  text: string;
}

/** Thrown by the reader of one value. `at` leads from that value to the key at fault. */
export class BadValue extends Error {
  constructor(
    message: string,
    readonly at: KeyPath = [],
  ) {
    super(message);
  }
}

/** `feeds[0].codes.service`. */
export function formatPath(path: KeyPath): string {
  const steps = path.map((key) =>
    // With no space after its colon, `token:value` is all one key, and the value may be a secret.
    typeof key === 'number' ? `[${key}]` : `.${String(key).replace(SLIPPED_VALUE, '$1…')}`,
  );
  return steps.join('').replace(/^\./, '');
}

const SLIPPED_VALUE = /^((?!urn:|https?:)[\w-]+[:=]|\w*(?:token|secret|pass|key)\w* ).+/is;

/** The known name that was most likely meant, if any is near. */
export function nearest(name: string, known: readonly string[]): string | undefined {
  const simplify = (text: string): string => text.toLowerCase().replace(/[-_ ]/g, '');
  const typed = simplify(name);
  const scored = known.map((candidate) => {
    const meant = simplify(candidate);
    const isPart = typed.length > 2 && (meant.includes(typed) || typed.includes(meant));
    const isShuffled = [...typed].sort().join('') === [...meant].sort().join('');
    const likeness = isShuffled ? 1 : isPart ? 2 : Infinity;
    return { candidate, score: Math.min(distance(typed, meant), likeness) };
  });
  const [best] = scored.sort((a, b) => a.score - b.score);
  const tolerance = typed.length < 4 ? 1 : Math.max(2, typed.length / 3);
  return best && best.score <= tolerance ? best.candidate : undefined;
}

/** `a, b or c`. */
export function oneOf(names: readonly string[]): string {
  return names.length < 2 ? names.join('') : `${names.slice(0, -1).join(', ')} or ${names.at(-1)}`;
}

/** The end of a complaint about `name`: the nearest known name, or else all of them. */
export function suggest(name: string, known: readonly string[]): string {
  const meant = nearest(name, known);
  return meant ? `did you mean ${meant}?` : `use ${oneOf(known)}`;
}

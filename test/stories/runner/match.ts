// Compares what a story expects with the facts that were found. An item's first fact is its main
// one, for which a plain value stands: `task: completed` is `task: { status: completed }`.

export type Facts = Record<string, unknown>;

/** A list whose order counts. */
export class Sequence<T> extends Array<T> {}

const FIELD = /^[A-Z]\w\w-\d/;
const INSTANT = /^\d{4}-\d\d-\d\dT.*(Z|[+-]\d\d:\d\d)$/;

export const isMap = (value: unknown): value is Facts =>
  typeof value === 'object' && value !== null && !Array.isArray(value);
const isEmpty = (value: unknown) =>
  value === undefined || value === null || (value as { length?: number }).length === 0;
const listOf = (value: unknown): unknown[] =>
  Array.isArray(value) ? value : isEmpty(value) ? [] : [value];
const single = (value: unknown) => (Array.isArray(value) && value.length === 1 ? value[0] : value);
const mainFact = (item: Facts) => Object.values(item)[0];

const OPERATORS = new Map<string, (argument: unknown, found: unknown) => boolean>([
  ['oneOf', (choices, found) => listOf(choices).some((choice) => matches(choice, found))],
  ['contains', (parts, found) => listOf(parts).every((part) => has(found, part))],
  ['lacks', (parts, found) => !listOf(parts).some((part) => has(found, part))],
  ['anyOrder', (items, found) => pairsOff(listOf(items), [...listOf(found)])],
]);

function has(found: unknown, part: unknown) {
  if (typeof found === 'string') return found.toLowerCase().includes(String(part).toLowerCase());
  return listOf(found).some((item) => matches(part, item));
}

function matches(expected: unknown, found: unknown): boolean {
  if (expected === 'none') return isEmpty(found);
  if (expected === 'present') return !isEmpty(found);
  if (Array.isArray(expected)) return pairsOff(expected, listOf(found));
  const entries = isMap(expected) ? Object.entries(expected) : [];
  if (entries.some(([key]) => OPERATORS.has(key))) {
    return entries.every(([key, argument]) => operator(key)(argument, found));
  }
  if (Array.isArray(found)) return found.length === 1 && matches(expected, found[0]);
  if (!isMap(expected)) {
    return isMap(found) ? matches(expected, mainFact(found)) : same(String(expected), found);
  }
  const facts = entries.filter(([key]) => key !== 'optional');
  return isMap(found) && facts.every(([key, value]) => matches(value, factOf(found, key)));
}

function operator(key: string) {
  const found = OPERATORS.get(key);
  if (!found) throw new Error(`"${key}" stands beside an operator, and is none`);
  return found;
}

function factOf(item: Facts, key: string) {
  if (key in item || FIELD.test(key)) return item[key];
  throw new Error(`the story asks for "${key}", which is not a known fact`);
}

function same(expected: string, found: unknown) {
  const text = String(found);
  if (INSTANT.test(expected) && INSTANT.test(text))
    return Date.parse(expected) === Date.parse(text);
  return !isEmpty(found) && expected === text;
}

/** Whether each found item meets an expected one of its own, and only optional ones are left. */
function pairsOff(expected: unknown[], found: unknown[]): boolean {
  if (expected.length === 0) return found.length === 0;
  const [first, ...rest] = expected;
  const candidates = found instanceof Sequence ? found.slice(0, 1) : found;
  const without = (index: number) => found.filter((_, other) => other !== index);
  return (
    candidates.some((item, index) => matches(first, item) && pairsOff(rest, without(index))) ||
    (isMap(first) && first.optional === true && pairsOff(rest, found))
  );
}

/** One sentence for each fact that is not as expected. */
export function differences(expected: Facts, facts: Facts) {
  return Object.entries(expected)
    .filter(([key, value]) => !matches(value, factOf(facts, key)))
    .map(([key, value]) => {
      const found = narrowed(facts[key], keysIn(value));
      return `${key}: expected ${written(value)}, found ${written(found)}`;
    });
}

function keysIn(expected: unknown): string[] {
  if (Array.isArray(expected)) return expected.flatMap(keysIn);
  if (!isMap(expected)) return [];
  return Object.entries(expected).flatMap(([key, value]) => [key, ...keysIn(value)]);
}

/** Cuts what was found down to the facts that the story speaks of. */
function narrowed(found: unknown, keys: string[]): unknown {
  if (Array.isArray(found)) return found.map((item) => narrowed(item, keys));
  if (!isMap(found)) return found;
  const kept = Object.entries(found).filter(([key], index) => index === 0 || keys.includes(key));
  if (kept.length === 1) return narrowed(mainFact(found), keys);
  const shown = (value: unknown) =>
    isMap(listOf(value)[0]) ? narrowed(value, keys) : single(value);
  return Object.fromEntries(kept.map(([key, value]) => [key, shown(value)]));
}

function written(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(written).join(', ')}]`;
  if (!isMap(value)) return isEmpty(value) ? 'none' : String(value).replaceAll('\n', '\\n');
  const facts = Object.entries(value).map(([key, fact]) => `${key}: ${written(fact)}`);
  return `{${facts.join(', ')}}`;
}

/** The facts without the empty ones, for reading. */
export function plain(value: unknown): unknown {
  if (Array.isArray(value)) return [...value].map(plain);
  if (!isMap(value)) return value;
  const filled = Object.entries(value).filter(([, fact]) => !isEmpty(fact));
  return Object.fromEntries(filled.map(([key, fact]) => [key, plain(single(fact))]));
}

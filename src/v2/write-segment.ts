import { createRequire } from 'node:module';
import { type Delimiters, STANDARD_DELIMITERS, UNDECLARED } from './delimiters.js';
import { escapeFormattedText, escapeText } from './escape.js';
import { NULL } from './value.js';

/** Text is escaped, `undefined` is empty, and `null` is HL7's `""`. */
export type Leaf = string | number | null | undefined | Formatted | Verbatim;
/** An array lists subcomponents. */
export type Component = Leaf | readonly Leaf[];
/** An array lists components. */
export type Repetition = Leaf | readonly Component[];
export type Field = Repetition | Repeated;
/** By field number. */
export type Fields = Readonly<Record<number, Field>>;

interface Formatted {
  readonly formatted: string;
}
interface Verbatim {
  readonly verbatim: string;
}
interface Repeated {
  readonly repetitions: readonly Repetition[];
}

/** Several repetitions of a field. Empty ones are left out. */
export function repeat(...repetitions: Repetition[]): Field {
  return { repetitions };
}

/** Text for an FT field, with line breaks as `\.br\`. */
export function formatted(text: string | undefined): Leaf {
  return text && { formatted: text };
}

/** Text that is in the message's syntax already, such as a field being echoed. */
export function verbatim(raw: string): Leaf {
  return raw && { verbatim: raw };
}

/** The part of simple-hl7 that we use; it ships no types. */
interface SimpleHl7 {
  Field: new (...repetitions: string[][][]) => object;
  Segment: new (name: string) => {
    addField(field: object | string): void;
    toString(delimiters: Record<string, string>): string;
  };
}

let library: SimpleHl7 | undefined;

/**
 * One segment, without its CR. simple-hl7 lays it out but escapes nothing, so it is given only
 * escaped strings. MSH-1 and MSH-2 come from the delimiters.
 */
export function writeSegment(
  name: string,
  fields: Fields,
  delimiters: Delimiters = STANDARD_DELIMITERS,
): string {
  library ??= createRequire(import.meta.url)('simple-hl7') as SimpleHl7;
  const segment = new library.Segment(name);
  let next = 1;
  if (name === 'MSH' || name === 'FHS' || name === 'BHS') {
    segment.addField(delimiters.encodingCharacters);
    next = 3;
  }
  // Integer keys come in rising order.
  for (const key of Object.keys(fields)) {
    const number = Number(key);
    const repetitions = escapeField(fields[number], delimiters);
    if (repetitions.length === 0) continue;
    if (number < next) throw new RangeError(`${name}-${number} cannot be written`);
    for (; next < number; next++) segment.addField('');
    segment.addField(new library.Field(...repetitions));
    next++;
  }
  const declared = (delimiter: string): string => (delimiter === UNDECLARED ? ' ' : delimiter);
  return segment.toString({
    fieldSeperator: delimiters.field,
    componentSeperator: delimiters.component,
    repititionCharacter: delimiters.repetition,
    subcomponentSeperator: declared(delimiters.subcomponent),
  });
}

function escapeField(field: Field, delimiters: Delimiters): string[][][] {
  if (field === undefined || field === '') return [];
  if (typeof field === 'string') return [[[escapeText(field, delimiters)]]];
  const isRepeated = typeof field === 'object' && field !== null && 'repetitions' in field;
  if (typeof field === 'object' && field !== null && 'verbatim' in field)
    return [[[field.verbatim]]];
  return (isRepeated ? field.repetitions : [field])
    .map((repetition) =>
      withoutEmptyEnd(
        listOf(repetition).map((component) =>
          withoutEmptyEnd(listOf(component).map((leaf) => escapeLeaf(leaf, delimiters))),
        ),
      ),
    )
    .filter((components) => components.length > 0);
}

function escapeLeaf(leaf: Leaf, delimiters: Delimiters): string {
  if (leaf === undefined) return '';
  if (leaf === null) return NULL;
  if (typeof leaf !== 'object') return escapeText(String(leaf), delimiters);
  return 'verbatim' in leaf ? leaf.verbatim : escapeFormattedText(leaf.formatted, delimiters);
}

function listOf<T>(value: Leaf | readonly T[]): readonly (T | Leaf)[] {
  return Array.isArray(value) ? (value as readonly T[]) : [value as Leaf];
}

function withoutEmptyEnd<T extends { length: number }>(parts: T[]): T[] {
  while (parts.at(-1)?.length === 0) parts.pop();
  return parts;
}

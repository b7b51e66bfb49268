import { ErrorCode, Hl7Error } from './problem.js';

export interface Delimiters {
  readonly field: string;
  readonly component: string;
  readonly repetition: string;
  readonly escape: string;
  readonly subcomponent: string;
  /** The fifth encoding character, from version 2.7. */
  readonly truncation: string;
  /** MSH-2 as written. */
  readonly encodingCharacters: string;
}

/** Stands for a delimiter that MSH-2 leaves out. No segment holds a CR, so it is never found. */
export const UNDECLARED = '\r';

export const STANDARD_DELIMITERS: Delimiters = delimitersOf('|', '^~\\&');

function delimitersOf(field: string, encodingCharacters: string): Delimiters {
  return {
    field,
    component: encodingCharacters[0] ?? UNDECLARED,
    repetition: encodingCharacters[1] ?? UNDECLARED,
    escape: encodingCharacters[2] ?? UNDECLARED,
    subcomponent: encodingCharacters[3] ?? UNDECLARED,
    truncation: encodingCharacters[4] ?? UNDECLARED,
    encodingCharacters,
  };
}

/** Reads MSH-1 and MSH-2 from the text of a header segment. */
export function readDelimiters(header: string): Delimiters {
  if (header.startsWith('|^~\\&|', 3)) return STANDARD_DELIMITERS;

  const field = header.charAt(3);
  const end = header.indexOf(field, 4);
  const encodingCharacters = header.slice(4, end < 0 ? undefined : end);
  const all = field + encodingCharacters;
  if (!/^[^\p{L}\p{N}\s]{3,6}$/u.test(all) || new Set(all).size !== all.length) {
    throw new Hl7Error({
      code: ErrorCode.dataType,
      text:
        `MSH-1 and MSH-2 (${JSON.stringify(all.slice(0, 12))}) must be distinct delimiters, ` +
        'usually |^~\\&',
      position: { segment: 'MSH', sequence: 1, field: 2 },
    });
  }
  return delimitersOf(field, encodingCharacters);
}

/** The nth piece of delimited text, found without splitting the rest. */
export function piece(text: string, delimiter: string, n: number): string {
  let start = 0;
  for (let skipped = 1; skipped < n; skipped++) {
    start = text.indexOf(delimiter, start) + 1;
    if (start === 0) return '';
  }
  const end = text.indexOf(delimiter, start);
  if (end >= 0) return text.slice(start, end);
  return start === 0 ? text : text.slice(start);
}

/** A separator between two words, as in `Head & Neck`, is text that its sender did not escape. */
export function subcomponents(component: string, separator: string): string[] {
  const all: string[] = [];
  let previous = '';
  for (const next of component.split(separator)) {
    const isText = /^ \S/.test(next) && /\S $/.test(previous.slice(-2));
    previous = next;
    all.push(isText ? `${all.pop()}${separator}${next}` : next);
  }
  return all;
}

/** The nth of a component's `subcomponents`. */
export function subcomponentOf(component: string, separator: string, n: number): string {
  if (!component.includes(separator)) return n === 1 ? component : '';
  return component.includes(` ${separator} `)
    ? (subcomponents(component, separator)[n - 1] ?? '')
    : piece(component, separator, n);
}

// Keeps a segment to its version's lengths, for a receiver that refuses anything longer.
import { escapeText } from '../../v2/escape.js';
import { isAtLeast } from '../../v2/version.js';
import type { Field, Fields, Leaf, Repetition } from '../../v2/write.js';
import { LENGTHS } from '../tables/lengths.js';

/** What this needs of the message's writer. */
interface Sink {
  destination: { version: string };
  warn(fault: string): void;
  remark(text: string): void;
}

interface Slot {
  type: string;
  length: number;
}

/** One component or subcomponent of a repetition. */
interface Piece {
  /** Such as `PID-5.3`. */
  position: string;
  value: Leaf;
  /** The value before it was cut. */
  whole?: string;
  isText: boolean;
  limit: number;
}

/** The components that are words. Every other is a number, a code or a time, and is never cut. */
const TEXT_COMPONENTS: Readonly<Record<string, readonly number[]>> = {
  CE: [2, 5],
  CNE: [2, 5, 9],
  CWE: [2, 5, 9, 11],
  FN: [1],
  SAD: [1],
  SPS: [3],
  TQ: [7, 8],
  XAD: [1, 2, 3],
  XCN: [2, 3, 4, 5, 6],
  XON: [1],
  XPN: [1, 2, 3, 4, 5],
};
const TEXT_FIELDS = new Set(['PID-23', 'AL1-5', 'OBR-13', 'SPM-14', 'TQ1-10', 'TQ1-11']);

/** A cut here can change what is to be done, so the whole text also goes in a note. */
const CLINICAL = /^(?:AL1|DG1|OBR-(?!1[067]|28)|OBX-[35]|ORC-(?:7|16)\b|PV2|SPM|TQ1)/;

/** A text is not cut below this to make room for the codes beside it. */
const MIN_TEXT_LENGTH = 10;

/** The fields, with each text that is too long cut. What is still too long gets a warning. */
export function fitLengths(segment: string, fields: Fields, w: Sink): Fields {
  const slots = slotsOf(segment, w);
  const fitted: Record<number, Field> = {};
  for (const [key, field] of Object.entries(fields)) {
    const name = `${segment}-${key}`;
    const slot = slots[Number(key) - 1];
    // OBX-5 is of the type that OBX-2 names, and has no length worth the name.
    const own = name === 'OBX-5' ? { type: fields[2] as string, length: Infinity } : slot;
    const fit = (one: Repetition): Repetition => (own ? fitRepetition(name, one, own, w) : one);
    const isRepeated = typeof field === 'object' && field !== null && 'repetitions' in field;
    fitted[Number(key)] = isRepeated ? { repetitions: field.repetitions.map(fit) } : fit(field);
  }
  return fitted;
}

/** Later versions set no greatest length for text, so they get those of the last that did. */
function slotsOf(name: string, { destination }: Sink): Slot[] {
  const rows = Object.hasOwn(LENGTHS, name) ? Object.entries(LENGTHS[name]!) : [];
  const row = rows.findLast(([version]) => isAtLeast(destination.version, version))?.[1];
  return (row?.split(' ') ?? []).map((slot) => {
    const [type = '', length] = slot.split(':');
    return { type, length: Number(length) || Infinity };
  });
}

function fitRepetition(name: string, repetition: Repetition, slot: Slot, w: Sink): Repetition {
  if (repetition === undefined || repetition === null) return repetition;
  const components = piecesOf(name, repetition, slot, w);
  const pieces = components.flat();
  for (const piece of pieces) if (piece.isText) cut(piece, piece.limit);
  shareOut(pieces, lengthOf(components) - slot.length);

  const version = w.destination.version;
  for (const { position, value, whole, limit } of pieces) {
    if (whole !== undefined) {
      w.warn(`${position} was cut to ${sizeOf(value)} characters, to fit version ${version}`);
      if (CLINICAL.test(name)) w.remark(`${name} in full: ${whole}`);
    } else if (sizeOf(value) > limit) {
      w.warn(
        `${position} is over version ${version}'s ${limit} characters, and is not text, so it was sent whole`,
      );
    }
  }
  if (lengthOf(components) > slot.length) {
    w.warn(
      `${name} is over version ${version}'s ${slot.length} characters, and its numbers and codes were sent whole`,
    );
  }
  return components.map((parts) => parts.map(({ value }) => value));
}

function piecesOf(name: string, repetition: Repetition, { type }: Slot, w: Sink): Piece[][] {
  const listOf = <T>(value: T | readonly T[]): T[] =>
    Array.isArray(value) ? (value as T[]) : [value as T];
  const slots = slotsOf(type, w);
  const isWords = (holder: string, index: number): boolean =>
    Object.hasOwn(TEXT_COMPONENTS, holder) && TEXT_COMPONENTS[holder]!.includes(index + 1);
  return listOf(repetition).map((component, index) => {
    const slot = slots[index] ?? { type: '', length: Infinity };
    const inner = slotsOf(slot.type, w);
    const leaves = listOf(component) as Leaf[];
    const place = slots.length > 0 ? `${name}.${index + 1}` : name;
    return leaves.map((value, part) => ({
      position: leaves.length > 1 ? `${place}.${part + 1}` : place,
      value,
      isText: TEXT_FIELDS.has(name) || isWords(type, index) || isWords(slot.type, part),
      limit: Math.min(slot.length, inner[part]?.length ?? Infinity),
    }));
  });
}

/** Takes the excess from the longest texts, unless even that would not make the field fit. */
function shareOut(pieces: Piece[], excess: number): void {
  if (!(excess > 0)) return;
  const texts = pieces.filter(({ isText }) => isText);
  const sizes = texts.map(({ value }) => sizeOf(value));
  const savedAt = (limit: number): number =>
    sizes.reduce((sum, size) => sum + Math.max(0, size - limit), 0);
  if (savedAt(MIN_TEXT_LENGTH) < excess) return;
  let limit = Math.max(MIN_TEXT_LENGTH, Math.max(...sizes) - excess);
  while (savedAt(limit + 1) >= excess) limit++;
  while (savedAt(limit) < excess) limit--;
  for (const piece of texts) cut(piece, limit);
}

/** Never within a character or an escape sequence. */
function cut(piece: Piece, limit: number): void {
  const { value } = piece;
  if (typeof value !== 'string' || sizeOf(value) <= limit) return;
  let kept = '';
  let size = 0;
  for (const character of value) {
    size += sizeOf(character);
    if (size > limit) break;
    kept += character;
  }
  piece.whole ??= value;
  piece.value = kept.trimEnd();
}

/** As it is written, with its escapes. */
function sizeOf(leaf: Leaf): number {
  if (leaf === undefined || leaf === null) return 0;
  if (typeof leaf !== 'object') return escapeText(String(leaf)).length;
  return 'formatted' in leaf ? leaf.formatted.length : leaf.verbatim.length;
}

/** With the delimiters, of which none ends a field or a component. */
function lengthOf(components: Piece[][]): number {
  const joined = (sizes: number[]): number => {
    const filled = sizes.slice(0, sizes.findLastIndex((size) => size > 0) + 1);
    return filled.reduce((sum, size) => sum + size, Math.max(0, filled.length - 1));
  };
  return joined(components.map((parts) => joined(parts.map(({ value }) => sizeOf(value)))));
}

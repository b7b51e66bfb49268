import { piece, subcomponentOf, subcomponents, UNDECLARED } from './delimiters.js';
import { escapeText, unescapeText } from './escape.js';
import type { MessageContext } from './message-context.js';
import { ErrorCode, formatPosition, Hl7Error, type Position } from './problem.js';
import { NULL, Value } from './value.js';

/** A place within a segment. */
export type FieldPosition = Omit<Position, 'segment' | 'sequence'> & { field: number };

/** One segment. It is split into fields when one is first asked for. */
export class Segment {
  /** Indexed by field number. */
  private fields: string[] | undefined = undefined;

  constructor(
    readonly name: string,
    /** Which segment of this name, from 1. */
    readonly sequence: number,
    private line: string,
    readonly context: MessageContext,
  ) {}

  get fieldCount(): number {
    return this.split().length - 1;
  }

  get position(): Position {
    return { segment: this.name, sequence: this.sequence };
  }

  /** A field as written, with all its repetitions. */
  rawField(n: number): string {
    const fields = this.fields ?? this.split();
    return n < fields.length ? (fields[n] ?? '') : '';
  }

  /** The first repetition of a field. */
  field(n: number): Value {
    const raw = this.rawField(n);
    if (raw === '' || this.holdsDelimiters(n)) return new Value(raw, this, n, 1);
    return new Value(piece(raw, this.context.delimiters.repetition, 1), this, n, 1);
  }

  /** Every repetition, empty ones between others too; none for an empty field. */
  repetitions(n: number): Value[] {
    const raw = this.rawField(n);
    if (raw === '') return [];
    const { delimiters, maxRepetitions } = this.context;
    if (!raw.includes(delimiters.repetition) || this.holdsDelimiters(n)) {
      return [new Value(raw, this, n, 1)];
    }
    // As a limit of `split`, Infinity means none at all.
    const repetitions = raw.split(delimiters.repetition, Math.min(maxRepetitions, raw.length) + 1);
    if (repetitions.length > maxRepetitions) {
      const position = { ...this.position, field: n };
      throw new Hl7Error({
        code: ErrorCode.dataType,
        text: `${formatPosition(position)} repeats more than ${maxRepetitions} times (limits.repetitions)`,
        position,
      });
    }
    return repetitions.map((text, index) => new Value(text, this, n, index + 1));
  }

  /** A leaf of the first repetition, unescaped and without padding; '' when empty or null. */
  text(n: number, component = 1, subcomponent = 1): string {
    this.context.reads?.add(this, [n, 1, component, subcomponent]);
    return this.peek(n, component, subcomponent);
  }

  /** As `text`, but it does not count as reading the leaf; see `Message.trackReads`. */
  peek(n: number, component = 1, subcomponent = 1): string {
    let raw = this.rawField(n);
    if (raw === '' || this.holdsDelimiters(n)) return raw;
    const { delimiters } = this.context;
    raw = piece(raw, delimiters.repetition, 1);
    raw = piece(raw, delimiters.component, component);
    return raw === ''
      ? ''
      : this.leafText(subcomponentOf(raw, delimiters.subcomponent, subcomponent));
  }

  /** Replaces a field (all its repetitions), or one part of it, with text, which is escaped. */
  set(where: number | FieldPosition, text: string): void {
    this.setRaw(where, escapeText(text, this.context.delimiters));
  }

  /** As `set`, for text that is already in this message's syntax, such as a `Value.raw`. */
  setRaw(where: number | FieldPosition, raw: string): void {
    const place: FieldPosition = typeof where === 'number' ? { field: where } : where;
    const { delimiters } = this.context;
    if (place.field < 1 || this.holdsDelimiters(place.field)) {
      throw new RangeError(`${this.name}-${place.field} cannot be set`);
    }
    if (raw.includes(delimiters.field) || raw.includes('\r')) {
      throw new RangeError(`The text for ${this.name}-${place.field} would end the field`);
    }
    const steps: Step[] = [];
    if (place.repetition ?? place.component) {
      steps.push([delimiters.repetition, place.repetition ?? 1]);
    }
    if (place.component) steps.push([delimiters.component, place.component]);
    if (place.subcomponent)
      steps.push([delimiters.subcomponent, place.subcomponent, subcomponents]);

    const fields = this.split();
    while (fields.length <= place.field) fields.push('');
    fields[place.field] = replacePiece(this.rawField(place.field), steps, raw);
    this.line = (this.name === 'MSH' ? fields.toSpliced(1, 1) : fields).join(delimiters.field);
  }

  /** What a leaf of this segment says, given how it is written. */
  leafText(raw: string): string {
    const text = raw.trim();
    if (text === NULL) return '';
    return unescapeText(text, this.context.delimiters, this.context.charset);
  }

  toString(): string {
    return this.line;
  }

  private holdsDelimiters(field: number): boolean {
    return field <= 2 && this.name === 'MSH';
  }

  private split(): string[] {
    if (this.fields) return this.fields;
    const separator = this.context.delimiters.field;
    const { line } = this;
    // MSH-1 is the separator itself.
    const fields = this.name === 'MSH' ? [this.name, separator] : [this.name];
    // On lines this short and this full of empty fields, a loop is faster than String.split.
    for (let start = 4; start <= line.length;) {
      let end = line[start] === separator ? start : line.indexOf(separator, start);
      if (end < 0) end = line.length;
      fields.push(end === start ? '' : line.slice(start, end));
      start = end + 1;
    }
    return (this.fields = fields);
  }
}

type Step = [delimiter: string, n: number, split?: typeof subcomponents];

function replacePiece(text: string, [step, ...deeper]: Step[], replacement: string): string {
  if (!step) return replacement;
  const [delimiter, n, split] = step;
  if (delimiter === UNDECLARED && n > 1) {
    throw new RangeError('MSH-2 of this message declares no delimiter for that position');
  }
  const pieces = split?.(text, delimiter) ?? text.split(delimiter);
  while (pieces.length < n) pieces.push('');
  pieces[n - 1] = replacePiece(pieces[n - 1] ?? '', deeper, replacement);
  return pieces.join(delimiter);
}

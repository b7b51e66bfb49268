import { type Delimiters, readDelimiters } from './delimiters.js';
import { splitSegments } from './lines.js';
import { type Leaf, leavesOf } from './leaves.js';
import type { MessageContext } from './message-context.js';
import { ErrorCode, Hl7Error, parsePosition, type Position, type Problem } from './problem.js';
import { Reads } from './reads.js';
import { Segment } from './segment.js';

export type { Delimiters, Leaf, Segment };
export type { Value } from './value.js';

export interface ParseLimits {
  segments?: number;
  /** Of one field. Checked when the field is read. */
  repetitions?: number;
}

const DEFAULT_LIMITS = { segments: 20_000, repetitions: 1000 };

/** Parses one message, lazily: a segment that nobody reads is never split. Throws `Hl7Error`. */
export function parseMessage(text: string, limits?: ParseLimits): Message {
  return new Message(text, limits);
}

export class Message {
  readonly segments: readonly Segment[];
  readonly header: Segment;
  private readonly byName = new Map<string, Segment[]>();
  private readonly context: MessageContext;

  constructor(
    text: string,
    limits: ParseLimits = DEFAULT_LIMITS,
    charset = 'utf-8',
    /** What decoding and splitting had to work around. */
    readonly warnings: Problem[] = [],
  ) {
    const maxSegments = limits.segments ?? DEFAULT_LIMITS.segments;
    const lines = splitSegments(fromHeader(text), maxSegments, warnings);
    this.context = {
      delimiters: readDelimiters(lines[0] ?? ''),
      charset,
      maxRepetitions: limits.repetitions ?? DEFAULT_LIMITS.repetitions,
      reads: undefined,
    };
    this.segments = lines.map((line) => this.index(line));
    this.header = this.segments[0] as Segment;

    const secondHeader = this.all('MSH')[1];
    if (secondHeader) {
      throw new Hl7Error({
        code: ErrorCode.segmentSequence,
        text: 'There is a second MSH; send each message by itself',
        position: secondHeader.position,
      });
    }
  }

  get delimiters(): Delimiters {
    return this.context.delimiters;
  }

  /** The character set that the bytes were read in, which is not always the one in MSH-18. */
  get charset(): string {
    return this.context.charset;
  }

  segment(name: string): Segment | undefined {
    return this.byName.get(name)?.[0];
  }

  all(name: string): readonly Segment[] {
    return this.byName.get(name) ?? [];
  }

  /** The text at a path such as `PID-3.1` or `OBX[2]-5[3]`; '' when there is none. */
  get(path: string): string {
    const { segment: name, sequence, field, repetition, component, subcomponent } = locate(path);
    const segment = this.byName.get(name)?.[sequence - 1];
    if (!segment) return '';
    if (repetition === undefined) return segment.text(field, component, subcomponent);
    const value = segment.repetitions(field)[repetition - 1];
    return value?.component(component ?? 1).part(subcomponent ?? 1) ?? '';
  }

  /** Puts text, escaped, at a path. The segment must exist. */
  set(path: string, text: string): void {
    const position = locate(path);
    const segment = this.byName.get(position.segment)?.[position.sequence - 1];
    if (!segment) throw new RangeError(`Cannot set ${path}: the message has no such segment`);
    segment.set(position, text);
  }

  /** From now on, remembers which leaves are read, for `leaves` to tell. */
  trackReads(): void {
    this.context.reads = new Reads();
  }

  /** Runs `look` without counting what it reads. */
  peek<T>(look: () => T): T {
    const { reads } = this.context;
    this.context.reads = undefined;
    try {
      return look();
    } finally {
      this.context.reads = reads;
    }
  }

  /** Every filled leaf, in the order of the message. */
  leaves(): Leaf[] {
    return this.segments.flatMap((segment) => [...leavesOf(segment)]);
  }

  /** The message with each segment ended by CR. */
  toString(): string {
    return `${this.segments.join('\r')}\r`;
  }

  private index(line: string): Segment {
    const name = line.slice(0, 3);
    const namesakes = this.byName.get(name);
    const segment = new Segment(name, (namesakes?.length ?? 0) + 1, line, this.context);
    if (namesakes) namesakes.push(segment);
    else this.byName.set(name, [segment]);
    return segment;
  }
}

/** Drops padding, a byte-order mark and MLLP's bytes from around a message. */
function fromHeader(text: string): string {
  let start = 0;
  let end = text.length;
  while (start < end && (text.charCodeAt(start) <= 0x20 || text[start] === '\uFEFF')) start++;
  while (end > start && text.charCodeAt(end - 1) < 0x20) end--;
  if (text.startsWith('MSH', start) && text.charCodeAt(start + 3) > 0x20) {
    return text.slice(start, end);
  }
  if (/^[FB]HS[^\w\s]/.test(text.substr(start, 4))) {
    throw new Hl7Error({
      code: ErrorCode.segmentSequence,
      text:
        `This is a batch (${text.substr(start, 3)}), and none of its messages was taken; ` +
        'send each by itself, as "ordergate replay" does with a batch file',
    });
  }

  const found =
    start === end ? 'is empty' : `starts with ${JSON.stringify(text.substr(start, 20))}`;
  throw new Hl7Error({
    code: ErrorCode.segmentSequence,
    text: `Not an HL7 v2 message: it ${found}, and must start with MSH and its delimiters`,
  });
}

const MAX_REMEMBERED_PATHS = 1000;
const positions = new Map<string, Position & { field: number }>();

function locate(path: string): Position & { field: number } {
  const known = positions.get(path);
  if (known) return known;
  const position = parsePosition(path);
  if (!position) throw new RangeError(`"${path}" is not a path such as PID-3.1 or OBX[2]-5`);
  if (positions.size < MAX_REMEMBERED_PATHS) positions.set(path, position);
  return position;
}

import { piece, subcomponentOf, subcomponents } from './delimiters.js';
import { unescapeText } from './escape.js';
import type { MessageContext } from './message-context.js';
import type { Position } from './problem.js';

/** HL7's "delete what you have", as opposed to an empty field's "no news". */
export const NULL = '""';

/** What a value needs of the segment that it is in. */
interface EnclosingSegment {
  readonly name: string;
  readonly sequence: number;
  readonly context: MessageContext;
  leafText(raw: string): string;
}

/** One repetition of a field, or a component or subcomponent of it. Absent ones are empty. */
export class Value {
  constructor(
    /** As written, with delimiters and escapes. */
    readonly raw: string,
    private readonly segment: EnclosingSegment,
    private readonly field: number,
    private readonly repetition: number,
    /** 0 for a whole field. */
    private readonly componentNumber = 0,
    /** 0 for a whole field or component. */
    private readonly subcomponentNumber = 0,
  ) {}

  /** The first leaf, unescaped and without padding; '' when it is empty or null. */
  get text(): string {
    return this.part(1);
  }

  /** The same as `component(n).text`. */
  part(n: number): string {
    if (this.raw === '') return '';
    if (this.segment.context.reads) this.markLeafRead(n);
    return this.peek(n);
  }

  /** As `part`, but it does not count as reading the leaf; see `Message.trackReads`. */
  peek(n = 1): string {
    const raw = this.rawPart(n);
    if (raw === '') return '';
    const { subcomponent } = this.segment.context.delimiters;
    return this.segment.leafText(subcomponentOf(raw, subcomponent, 1));
  }

  /** As `part`, for a name or other text: an unescaped `&`, as in `H&P`, does not end it. */
  whole(n: number): string {
    const raw = this.rawPart(n);
    const { subcomponent } = this.segment.context.delimiters;
    if (!raw.includes(subcomponent)) return this.leaf(n, raw);
    this.component(n).markRead();
    const parts = subcomponents(raw, subcomponent);
    const end = parts.findLastIndex((part) => this.segment.leafText(part) !== '') + 1;
    return this.segment.leafText(parts.slice(0, end).join(subcomponent));
  }

  /** As `whole`, for a code or an id. Of `123&Name&LN`, written one level too deep, it is `123`. */
  token(n: number): string {
    const raw = this.rawPart(n);
    if (raw === '') return '';
    const { subcomponent } = this.segment.context.delimiters;
    if (!raw.includes(subcomponent)) return this.leaf(n, raw);
    return this.component(n).partCount > 2 ? this.part(n) : this.whole(n);
  }

  /** How many components it has; of a component, how many subcomponents. */
  get partCount(): number {
    const { raw } = this;
    const { component, subcomponent } = this.segment.context.delimiters;
    if (this.componentNumber > 0) return subcomponents(raw, subcomponent).length;
    let count = 1;
    for (let at = raw.indexOf(component); at >= 0; at = raw.indexOf(component, at + 1)) count++;
    return count;
  }

  /** Of a component, its subcomponent: one reader of a data type serves both depths. */
  component(n: number): Value {
    const { segment, field, repetition, componentNumber } = this;
    const raw = this.rawPart(n);
    if (componentNumber === 0) return new Value(raw, segment, field, repetition, n);
    const subcomponent = this.subcomponentNumber || n;
    return new Value(raw, segment, field, repetition, componentNumber, subcomponent);
  }

  /** Nothing but delimiters and spaces. A null is not empty. */
  get isEmpty(): boolean {
    const { raw } = this;
    const { component, subcomponent } = this.segment.context.delimiters;
    for (let at = 0; at < raw.length; at++) {
      const character = raw[at];
      if (character !== component && character !== subcomponent && character !== ' ') return false;
    }
    return true;
  }

  /** Also `""^""^""`, as senders clear a name or a place part by part. */
  get isNull(): boolean {
    if (!this.raw.startsWith(NULL)) return false;
    const { component } = this.segment.context.delimiters;
    if (this.raw.split(component).some((part) => part !== NULL)) return false;
    this.markRead();
    return true;
  }

  /** All of it, unescaped, for text fields whose senders do not escape `^` and `&`. */
  get fullText(): string {
    if (this.raw === '' || this.isNull) return '';
    this.markRead();
    const { delimiters, charset } = this.segment.context;
    return unescapeText(this.raw, delimiters, charset);
  }

  /** As `fullText`, with each kind of line break as LF. */
  get formattedText(): string {
    const text = this.fullText;
    return text.includes('\r') ? text.replace(/\r\n?/g, '\n') : text;
  }

  get position(): Position {
    const { name, sequence } = this.segment;
    const position: Position = { segment: name, sequence, field: this.field };
    if (this.repetition > 1) position.repetition = this.repetition;
    if (this.componentNumber > 0) position.component = this.componentNumber;
    if (this.subcomponentNumber > 0) position.subcomponent = this.subcomponentNumber;
    return position;
  }

  /** Counts every leaf of this value as read. */
  markRead(): void {
    this.segment.context.reads?.add(
      this.segment,
      [this.field, this.repetition, this.componentNumber, this.subcomponentNumber].filter(Boolean),
    );
  }

  /** `part(n)`, where its raw text is at hand and has no subcomponents. */
  private leaf(n: number, raw: string): string {
    if (raw === '') return '';
    if (this.segment.context.reads) this.markLeafRead(n);
    return this.segment.leafText(raw);
  }

  private markLeafRead(n: number): void {
    const { segment, field, repetition, componentNumber } = this;
    const subcomponent = componentNumber === 0 ? 1 : this.subcomponentNumber || n;
    segment.context.reads?.add(segment, [field, repetition, componentNumber || n, subcomponent]);
  }

  private rawPart(n: number): string {
    if (this.raw === '') return '';
    const { component, subcomponent } = this.segment.context.delimiters;
    return this.componentNumber === 0
      ? piece(this.raw, component, n)
      : subcomponentOf(this.raw, subcomponent, n);
  }
}

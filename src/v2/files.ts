import { isAscii, isUtf8 } from 'node:buffer';
import { BatchCounts } from './batch-counts.js';
import { isWide } from './charsets.js';
import { declaredCharset } from './decode.js';
import { encodeMessage } from './encode.js';
import { type FileLine, FileLines } from './file-lines.js';
import { unquoteLine, withoutMarks } from './file-marks.js';
import { FREE_TEXT_SEGMENTS } from './lines.js';
import { ErrorCode, Hl7Error } from './problem.js';

export interface FileMessage {
  /** Ready to parse or send: segments end in CR, and what surrounded the message is gone. */
  bytes: Buffer;
  /** Where it starts in the file. */
  line: number;
  /** Which message of the file, from 1. */
  index: number;
}

export interface SplitOptions {
  onWarning?: (text: string, line: number) => void;
  /** Bytes in one message. Beyond it, reading stops with an `Hl7Error`. */
  maxSize?: number;
}

/** Thrown by a source that ends too early, such as a compressed file that was not written to its end. */
export class CutOffError extends Error {
  /** True if the source knows that its last message is whole. Otherwise that message is left out. */
  readonly isBetweenMessages: boolean;

  constructor(text: string, { isBetweenMessages }: { isBetweenMessages: boolean }) {
    super(text);
    this.isBetweenMessages = isBetweenMessages;
  }
}

const DEFAULT_MAX_SIZE = 128 * 1024 * 1024;
/** Indentation, MLLP's bytes, and the byte-order marks that joining files leaves inside. */
const LEADING_NOISE = /^(?:[^!-\xff]|\xef\xbb\xbf)+/;
const COMMENT = /^(?:#|\/\/)/;
const HEADER = /^MSH[^\w\s]/;
const ENVELOPE = /^(?:FHS|BHS|BTS|FTS)(?:[^\w\s]|$)/;
const SEGMENT = /^[A-Z][A-Z0-9]{2}(?:[^\w\s]|$)/;
const STANDARD_SEGMENT = /^(?:[A-Z][A-Z0-9]{2}\||[BF]TS$)/;
const STANDARD_HEADER = 'MSH|^~\\&';
const FS = '\x1c';
/** A line this long may have been wrapped by an editor or by mail. */
const WRAP_WIDTH = 70;

/**
 * The messages of a file or stream, one at a time: plain, in FHS/BHS batches, or as captured from
 * MLLP, and with any titles, comments and blank lines between them.
 */
export async function* splitMessages(
  source: AsyncIterable<Buffer> | Iterable<Buffer>,
  options: SplitOptions = {},
): AsyncGenerator<FileMessage> {
  const splitter = new Splitter(options);
  try {
    for await (const chunk of source) {
      yield* splitter.push(chunk);
      splitter.checkSize();
    }
  } catch (error) {
    if (error instanceof CutOffError) {
      yield* error.isBetweenMessages ? splitter.end() : splitter.endWithoutLast();
    }
    throw error;
  }
  yield* splitter.end();
}

class Splitter {
  private readonly lines = new FileLines();
  private readonly counts: BatchCounts;
  private readonly found: FileMessage[] = [];
  private current: FileLine[] = [];
  /** What stood before the current message's MSH on its line. */
  private lead = '';
  private size = 0;
  private count = 0;

  constructor(private readonly options: SplitOptions) {
    this.counts = new BatchCounts((text, line) => options.onWarning?.(text, line));
  }

  push(chunk: Buffer): FileMessage[] {
    for (const line of this.lines.push(chunk)) this.takeLine(line);
    return this.found.splice(0);
  }

  end(): FileMessage[] {
    for (const line of this.lines.end()) this.takeLine(line);
    this.finishMessage(true);
    this.counts.end();
    return this.found.splice(0);
  }

  endWithoutLast(): FileMessage[] {
    for (const line of this.lines.end()) this.takeLine(line);
    return this.found.splice(0);
  }

  checkSize(): void {
    const { maxSize = DEFAULT_MAX_SIZE } = this.options;
    if (this.size + this.lines.unfinishedLength <= maxSize) return;
    throw new Hl7Error({
      code: ErrorCode.segmentSequence,
      text: `Message ${this.count + 1} is over ${maxSize} bytes; it and the rest were not read`,
    });
  }

  /** A header can stand in mid-line: after a log's time stamp, or a file with no last line end. */
  private takeLine(line: FileLine): void {
    const text = unquoteLine(line.text);
    let from = 0;
    let lead = '';
    let header = COMMENT.test(text) ? -1 : text.indexOf(STANDARD_HEADER, 1);
    for (; header > 0; header = text.indexOf(STANDARD_HEADER, header + 1)) {
      const before = text.slice(from, header).replace(/(?:\v|\xef\xbb\xbf)$/, '');
      // A time stamp would pass for more of the last message's note.
      if (STANDARD_SEGMENT.test(before.replace(LEADING_NOISE, ''))) {
        this.takePart({ ...line, text: before, end: '\r' }, lead);
      }
      lead = before;
      from = header;
    }
    this.takePart({ ...line, text: text.slice(from) }, lead);
  }

  private takePart(line: FileLine, lead: string): void {
    const endsFrame = line.text.endsWith(FS);
    if (endsFrame) line.text = line.text.slice(0, -1);
    const bare = line.text.replace(LEADING_NOISE, '');

    if (HEADER.test(bare)) {
      this.finishMessage();
      this.lead = lead;
      this.add({ ...line, text: bare });
    } else if (ENVELOPE.test(bare)) {
      this.finishMessage();
      this.counts.envelope(bare, line.number);
    } else if (SEGMENT.test(bare) && (this.current.length > 0 || bare[3] === '|')) {
      // Segments with no MSH become a message too, so that they are refused and not lost.
      this.add(this.isTextAfterLf() ? line : { ...line, text: bare });
    } else if (this.current.length > 0 && (this.isTextAfterLf() || !COMMENT.test(bare))) {
      this.add(bare === '' ? { ...line, text: '' } : line);
    }
    if (endsFrame) this.finishMessage();
  }

  /** Where segments end in CR, what follows a lone LF may be data, and is left for the parser. */
  private isTextAfterLf(): boolean {
    return this.current.at(-1)?.end === '\n' && this.current[0]?.end !== '\n';
  }

  private add(line: FileLine): void {
    this.current.push(line);
    this.size += line.text.length + 1;
  }

  private finishMessage(endsFile = false): void {
    const first = this.current[0];
    if (!first) return;
    const lines = withoutMarks(this.current, this.lead);
    const kept = withoutTrailingProse(lines);
    const doubtful = doubtfulLine(lines, kept.length, endsFile);
    if (doubtful) {
      const text = 'This line is no segment and was left out; is it the rest of the one before?';
      this.options.onWarning?.(text, doubtful.number);
    }
    const bytes = Buffer.from(joinLines(kept), 'latin1');
    this.current = [];
    this.lead = '';
    this.size = 0;
    this.counts.message();
    this.found.push({
      bytes: this.lines.isUnicode ? inDeclaredCharset(bytes) : bytes,
      line: first.number,
      index: ++this.count,
    });
  }
}

/** Drops the next message's title, but not the rest of a wrapped segment or of a note. */
function withoutTrailingProse(lines: FileLine[]): FileLine[] {
  const separator = lines[0]?.text.charAt(3) ?? '|';
  const last = lines.findLastIndex(({ text }) => text[3] === separator && SEGMENT.test(text));
  const isFreeText = FREE_TEXT_SEGMENTS.has(lines[last]?.text.slice(0, 3) ?? '');
  const lfIsData = isFreeText && lines[0]?.end !== '\n';

  let end = last + 1;
  for (let followsGap = false, at = end; at < lines.length; at++) {
    const { text } = lines[at] as FileLine;
    const isData = lfIsData && lines[at - 1]?.end === '\n';
    if (text === '') {
      followsGap ||= !isData;
    } else if (text.includes(separator) || (!followsGap && (isFreeText || text.includes('^')))) {
      end = at + 1;
    }
  }
  return lines.slice(0, Math.max(end, 1));
}

/** A dropped line that may be no title: the end of a wrapped segment, or a note's last paragraph. */
function doubtfulLine(lines: FileLine[], kept: number, endsFile: boolean): FileLine | undefined {
  const dropped = lines.slice(kept).find(({ text }) => /[a-z\x80-\xff]/i.test(text));
  if (!dropped) return undefined;
  const last = lines.findLast(({ text }, at) => at < kept && SEGMENT.test(text))?.text ?? '';
  const isWrapped = dropped === lines[kept] && (lines[kept - 1]?.text.length ?? 0) >= WRAP_WIDTH;
  return isWrapped || (endsFile && FREE_TEXT_SEGMENTS.has(last.slice(0, 3))) ? dropped : undefined;
}

/** Segments end in CR. A line that continues one follows an LF, if it did in the file. */
function joinLines(lines: FileLine[]): string {
  const separator = lines[0]?.text.charAt(3);
  const lfIsData = lines[0]?.end !== '\n';
  let message = '';
  let lineFeeds = '';
  for (const { text, end } of lines) {
    if (text !== '') {
      const continues = lineFeeds !== '' && !(text[3] === separator && SEGMENT.test(text));
      message += message === '' ? text : (continues ? lineFeeds : '\r') + text;
      lineFeeds = '';
    }
    const isData = lfIsData && end === '\n' && (text !== '' || lineFeeds !== '');
    lineFeeds = isData ? `${lineFeeds}\n` : '';
  }
  return `${message}\r`;
}

/** An editor that saves as Unicode leaves MSH-18 as it was; a receiver will go by MSH-18. */
function inDeclaredCharset(bytes: Buffer): Buffer {
  const charset = isAscii(bytes) || !isUtf8(bytes) ? undefined : declaredCharset(bytes);
  if (!charset || isWide(charset)) return bytes;
  const encoded = encodeMessage(bytes.toString(), charset, 'substitute');
  return encoded.warnings.length === 0 ? encoded.bytes : bytes;
}

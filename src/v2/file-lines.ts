import { StringDecoder } from 'node:string_decoder';
import { iconv, isWide } from './charsets.js';
import { sniffUnicode } from './decode.js';

/**
 * One line of a file. Its text has a character for each byte, since each message says for itself
 * what its bytes mean. CR and LF are never part of a character, but in UTF-16 and UTF-32.
 */
export interface FileLine {
  text: string;
  number: number;
  /** What ends it; '' at the end of the file. */
  end: '\r' | '\n' | '\r\n' | '';
}

const SNIFF_LENGTH = 4;

/** Cuts a stream of bytes into lines. UTF-16 and UTF-32 come out as UTF-8. */
export class FileLines {
  /** Whether the file as a whole is Unicode, whatever its messages declare. */
  isUnicode = false;
  private start: Buffer | undefined = Buffer.alloc(0);
  private wideDecoder: { write(bytes: Buffer): string } | undefined;
  private unfinished = '';
  private endsInCr = false;
  private count = 0;

  /** The length of the line that has not ended yet. */
  get unfinishedLength(): number {
    return this.unfinished.length;
  }

  push(chunk: Buffer): FileLine[] {
    if (!this.start) return this.cut(chunk);
    this.start = Buffer.concat([this.start, chunk]);
    return this.start.length < SNIFF_LENGTH ? [] : this.begin(this.start);
  }

  end(): FileLine[] {
    const lines = this.start ? this.begin(this.start) : [];
    if (this.endsInCr || this.unfinished !== '') lines.push(this.take(this.endsInCr ? '\r' : ''));
    return lines;
  }

  private begin(start: Buffer): FileLine[] {
    this.start = undefined;
    const unicode = sniffUnicode(start);
    this.isUnicode = unicode !== undefined;
    if (unicode && isWide(unicode.charset)) this.wideDecoder = wholeCharacters(unicode.charset);
    return this.cut(start.subarray(unicode?.markLength ?? 0));
  }

  private cut(chunk: Buffer): FileLine[] {
    const bytes = this.wideDecoder ? Buffer.from(this.wideDecoder.write(chunk)) : chunk;
    // A chunk's last CR waits for the next chunk, which may start with its LF.
    const text = (this.endsInCr ? '\r' : '') + bytes.toString('latin1');
    this.endsInCr = text.endsWith('\r');
    const complete = this.endsInCr ? text.slice(0, -1) : text;

    const lines: FileLine[] = [];
    let from = 0;
    for (const { 0: end, index } of complete.matchAll(/\r\n?|\n/g)) {
      this.unfinished += complete.slice(from, index);
      lines.push(this.take(end as FileLine['end']));
      from = index + end.length;
    }
    this.unfinished += complete.slice(from);
    return lines;
  }

  private take(end: FileLine['end']): FileLine {
    const text = this.unfinished;
    this.unfinished = '';
    return { text, number: ++this.count, end };
  }
}

/** iconv-lite's decoders may end a chunk between the halves of a surrogate pair. */
function wholeCharacters(charset: string): { write(bytes: Buffer): string } {
  const decoder = iconv().getDecoder(charset);
  const pairs = new StringDecoder('utf16le');
  return { write: (bytes) => pairs.write(Buffer.from(decoder.write(bytes), 'utf16le')) };
}

const VT = 0x0b;
const FS = 0x1c;
const CR = 0x0d;
const LF = 0x0a;

const NOTHING = Buffer.alloc(0);
const LONE_FS = Buffer.of(FS);
/** Space, tab, line ends, NUL, a doubled end byte, and the bytes of byte-order marks. */
const PADDING = new Set([0x20, 0x09, CR, LF, 0x00, FS, 0xef, 0xbb, 0xbf, 0xfe, 0xff]);
/** What is kept of an oversized frame: enough for its MSH. */
const HEAD_SIZE = 8192;

export const DEFAULT_FRAME_SIZE = 16 * 1024 * 1024;

export interface Frame {
  /** Without MLLP's own bytes. Of an oversized frame, only the start. */
  bytes: Buffer;
  oversized: boolean;
  /** In bytes, as it was sent. */
  size: number;
}

export interface FrameSink {
  frame(frame: Frame): void;
  /** Bytes outside a frame that are not padding. */
  junk?(count: number): void;
  /** A frame was given up without its end, and another begun. */
  abandoned?(): void;
}

export function toFrame(message: Buffer): Buffer {
  const frame = Buffer.allocUnsafe(message.length + 3);
  frame[0] = VT;
  frame.set(message, 1);
  frame[message.length + 1] = FS;
  frame[message.length + 2] = CR;
  return frame;
}

/** False if the bytes hold the end of a frame, which MLLP has no way to escape. */
export function canFrame(message: Buffer): boolean {
  return !message.includes('\x1c\r') && !message.includes('\x1c\n');
}

/** Finds MLLP frames (VT, bytes, FS, CR) in a stream that is cut into chunks anywhere. */
export class Framer {
  private state: 'between' | 'inside' | 'after-fs' = 'between';
  private kept: Buffer = NOTHING;
  private size = 0;

  constructor(
    private readonly sink: FrameSink,
    private readonly maxSize = DEFAULT_FRAME_SIZE,
  ) {}

  get isInFrame(): boolean {
    return this.state !== 'between';
  }

  /** The memory that the unfinished frame takes. */
  get bufferedBytes(): number {
    return this.kept.length;
  }

  push(chunk: Buffer): void {
    let at = 0;
    while (at < chunk.length) {
      if (this.state === 'between') at = this.seekStart(chunk, at);
      else if (this.state === 'inside') at = this.seekEnd(chunk, at);
      else this.afterFs(chunk[at]);
    }
  }

  /** The stream is over. A frame that lacks only its last CR is whole. */
  end(): void {
    if (this.state === 'after-fs') this.finish();
  }

  /** Forgets the unfinished frame. */
  reset(): void {
    this.state = 'between';
    this.kept = NOTHING;
    this.size = 0;
  }

  private seekStart(chunk: Buffer, from: number): number {
    let junk = 0;
    let at = from;
    for (; at < chunk.length && chunk[at] !== VT; at++) {
      if (!PADDING.has(chunk[at] as number)) junk++;
    }
    if (at < chunk.length) this.state = 'inside';
    if (junk > 0) this.sink.junk?.(junk);
    return at + 1;
  }

  private seekEnd(chunk: Buffer, from: number): number {
    const end = chunk.indexOf(FS, from);
    this.keep(chunk.subarray(from, end < 0 ? chunk.length : end));
    if (end < 0) return chunk.length;
    this.state = 'after-fs';
    return end + 1;
  }

  /** An FS in mid-text is data: ending there would acknowledge half a message. */
  private afterFs(next: number | undefined): void {
    if (next === CR || next === LF || next === VT) {
      this.finish();
    } else {
      this.keep(LONE_FS);
      this.state = 'inside';
    }
  }

  private keep(bytes: Buffer): void {
    const before = this.size;
    this.size += bytes.length;
    if (before > this.maxSize) return;
    if (this.size > this.maxSize) {
      const headSize = Math.min(HEAD_SIZE, this.maxSize);
      this.kept = Buffer.concat([this.kept.subarray(0, before), bytes], headSize);
    } else if (before === 0) {
      // Most frames come in one chunk, and are never copied.
      this.kept = bytes;
    } else {
      // One growing buffer: a list of chunks would cost a hundred bytes for each byte of a trickle.
      if (this.size > this.kept.length) {
        const grown = Buffer.allocUnsafe(Math.min(this.size * 2, this.maxSize));
        this.kept.copy(grown, 0, 0, before);
        this.kept = grown;
      }
      bytes.copy(this.kept, before);
    }
  }

  private finish(): void {
    const { size } = this;
    const oversized = size > this.maxSize;
    let bytes = this.kept.subarray(0, size);
    this.reset();

    // A VT alone is data too: word processors use it as a line break.
    const restart = bytes.includes(VT) ? bytes.lastIndexOf('\x0bMSH') : -1;
    if (restart >= 0) {
      if (restart > 0) this.sink.abandoned?.();
      bytes = bytes.subarray(restart + 1);
    }
    this.sink.frame({ bytes, oversized, size });
  }
}

import { constants, fstatSync, openSync, writeSync } from 'node:fs';
import { isatty } from 'node:tty';

/** Lines that were dropped in one spell of trouble. */
export interface Gap {
  dropped: number;
  /** The system's code, such as ENOSPC for a full disk, or EAGAIN for a reader that is behind. */
  cause: string;
  since: string;
}

export interface WriterListeners {
  /** The output takes lines again, after some were dropped. */
  onGap: (gap: Gap) => void;
  /** The reader or the terminal has gone for good. */
  onGone: (error: Error) => void;
}

/** Characters that may wait for the output: some thousands of lines. */
const MOST_WAITING = 1024 * 1024;
const RETRY_INTERVAL = 100;
const FLUSH_INTERVAL = 10;

/**
 * Writes lines to a file descriptor, and never waits for it. A line is written at once if it can
 * be, so a crash loses none. Otherwise it waits in memory, and when too many wait it is dropped.
 */
export class LogWriter {
  /** In all, since the process started. */
  dropped = 0;

  readonly #fd: number;
  readonly #isTerminal: boolean;
  readonly #waiting: string[] = [];
  #waitingLength = 0;
  /** Bytes of the first waiting line that the output has taken. */
  #written = 0;
  #failure?: { cause: string; fileSize: number };
  #gap?: Gap;
  #timer?: NodeJS.Timeout;
  #isGone = false;

  constructor(
    fd: number,
    private readonly listeners: WriterListeners,
  ) {
    this.#isTerminal = isatty(fd);
    this.#fd = withoutBlocking(fd);
  }

  write(line: string): void {
    if (this.#isGone) return;
    const isFull = (): boolean => this.#waitingLength >= MOST_WAITING;
    // A burst of lines gives the timer no turn, and the reader may have caught up meanwhile.
    if (isFull() && !this.#gap) this.#drain();
    if (this.#failure && (this.#gap || isFull())) {
      this.#gap ??= { dropped: 0, cause: this.#failure.cause, since: new Date().toISOString() };
      this.#gap.dropped++;
      this.dropped++;
      return;
    }
    this.#waiting.push(line);
    this.#waitingLength += line.length;
    if (!this.#failure) this.#drain();
  }

  /**
   * For a process that is ending: gives a slow reader up to `patience` milliseconds, and tells
   * which lines the log will never have.
   */
  flush(patience: number): Omit<Gap, 'since'> | undefined {
    const deadline = performance.now() + patience;
    this.#drain();
    while (this.#failure?.cause === 'EAGAIN' && performance.now() < deadline) {
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, FLUSH_INTERVAL);
      this.#drain();
    }
    const dropped = this.#waiting.length + (this.#gap?.dropped ?? 0);
    return this.#failure && { dropped, cause: this.#failure.cause };
  }

  #drain(): void {
    clearTimeout(this.#timer);
    if (this.#isGone) return;
    // A file that was emptied to make room has lost the first half of the line that was cut short.
    if (this.#failure && sizeOf(this.#fd) < this.#failure.fileSize) this.#written = 0;
    this.#failure = undefined;
    try {
      for (let line = this.#waiting[0]; line !== undefined; line = this.#waiting[0]) {
        const bytes = Buffer.from(line);
        while (this.#written < bytes.length) {
          this.#written += writeSync(this.#fd, bytes, this.#written);
        }
        this.#written = 0;
        this.#waitingLength -= line.length;
        this.#waiting.shift();
      }
    } catch (error) {
      return this.#fail(error as NodeJS.ErrnoException);
    }
    const gap = this.#gap;
    this.#gap = undefined;
    if (gap) this.listeners.onGap(gap);
  }

  #fail(error: NodeJS.ErrnoException): void {
    const { code: cause = 'unknown' } = error;
    if (cause === 'EPIPE' || cause === 'ECONNRESET' || (cause === 'EIO' && this.#isTerminal)) {
      this.#isGone = true;
      this.#waiting.length = 0;
      return this.listeners.onGone(error);
    }
    this.#failure = { cause, fileSize: sizeOf(this.#fd) };
    this.#timer = setTimeout(() => this.#drain(), RETRY_INTERVAL).unref();
  }
}

/**
 * A write to a terminal blocks after Ctrl-S. So can one to a pipe, whose mode any process that
 * shares it may change. Opened again, each has a mode of its own. A socket cannot be opened again,
 * but Node makes it non-blocking when `process.stdout` or `process.stderr` is first used.
 */
function withoutBlocking(fd: number): number {
  try {
    if (!isatty(fd) && !fstatSync(fd).isFIFO()) return fd;
    return openSync(
      `/dev/fd/${fd}`,
      constants.O_WRONLY | constants.O_NONBLOCK | constants.O_NOCTTY,
    );
  } catch {
    return fd;
  }
}

function sizeOf(fd: number): number {
  try {
    const stats = fstatSync(fd);
    return stats.isFile() ? stats.size : 0;
  } catch {
    return 0;
  }
}

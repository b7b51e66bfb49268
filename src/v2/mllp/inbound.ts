import type { Socket } from 'node:net';
import { type Frame, Framer, toFrame } from './framer.js';
import {
  type Connection,
  errorCodeOf,
  type FrameHandler,
  type ListenerEvent,
  type ListenerLimits,
} from './options.js';

const MAX_JUNK_BYTES = 64 * 1024;
/** How long a peer that opened with junk has to start a frame after all. */
const JUNK_TIME = 2000;
/** Closing with unread input resets the connection, which can cost the peer its last replies. */
const LINGER_TIME = 500;

export interface InboundSettings {
  limits: ListenerLimits;
  idleTimeout: number | undefined;
  onFrame: FrameHandler;
  onEvent: (event: ListenerEvent) => void;
  /** Told by how much the memory that a connection holds has grown or shrunk. */
  onBuffered: (change: number) => void;
}

/** A place in the order of replies. */
interface Slot {
  isReady: boolean;
  reply: Buffer | undefined;
  frameBytes: number;
  isMuted?: boolean;
}

/** One sender's connection: frames go to the handler, and replies leave in the same order. */
export class InboundConnection implements Connection {
  private readonly framer: Framer;
  /** Read, but held back by the limit on unanswered frames. Never more than one chunk's worth. */
  private waiting: Frame[] = [];
  private readonly slots: Slot[] = [];
  private frameBytes = 0;
  private reportedBytes = 0;
  private junkBytes = 0;
  private hasFramed = false;
  private isReading = true;
  private isAdvancing = false;
  private frameTimer: NodeJS.Timeout | undefined;
  private junkTimer: NodeJS.Timeout | undefined;
  private writeTimer: NodeJS.Timeout | undefined;

  constructor(
    readonly id: number,
    readonly remote: string,
    private readonly socket: Socket,
    private readonly settings: InboundSettings,
  ) {
    this.framer = new Framer(
      {
        frame: (frame) => this.takeFrame(frame),
        junk: (count) => this.takeJunk(count),
        abandoned: () => this.report('frame-abandoned'),
      },
      settings.limits.frameSize,
    );
    socket.once('data', (chunk: Buffer) => this.checkProtocol(chunk));
    socket.on('data', (chunk: Buffer) => this.read(chunk));
    socket.on('end', () => this.endOfInput());
    socket.on('close', () => this.endOfInput());
    socket.on('drain', () => this.advance());
    socket.on('error', (error) => this.report('socket-error', errorCodeOf(error)));
    if (settings.idleTimeout) {
      socket.setTimeout(settings.idleTimeout);
      socket.on('timeout', () => {
        if (this.slots.length === 0) this.drop('idle');
        else socket.setTimeout(settings.idleTimeout ?? 0);
      });
    }
  }

  get isOpen(): boolean {
    return this.socket.writable;
  }

  get unfinishedBytes(): number {
    return this.framer.bufferedBytes;
  }

  send(reply: Buffer): boolean {
    if (!this.isOpen) return false;
    this.slots.push({ isReady: true, reply, frameBytes: 0 });
    this.advance();
    return true;
  }

  /** Takes no more frames, answers those that the handler has, and closes. */
  finish(): void {
    for (const frame of this.waiting) this.frameBytes -= frame.bytes.length;
    this.waiting = [];
    this.stopReading();
  }

  /** As `finish`, for a fault. What was not acknowledged, the sender will send again. */
  drop(reason: ListenerEvent['type'], code?: string): void {
    this.report(reason, code);
    this.finish();
  }

  /** A web page can make a browser post a frame here, and a TLS hello has VT bytes by chance. */
  private checkProtocol(first: Buffer): void {
    if (first[0] === 0x16 && first[1] === 0x03) this.drop('not-mllp', 'tls');
    else if (/^[A-Z]{3,7} \//.test(first.toString('latin1', 0, 9))) this.drop('not-mllp', 'http');
  }

  private read(chunk: Buffer): void {
    if (!this.isReading) return;
    this.framer.push(chunk);
    if (this.junkBytes > MAX_JUNK_BYTES) this.drop('not-mllp');
    else this.advance();
  }

  private takeFrame(frame: Frame): void {
    this.clearFrameTimer();
    this.hasFramed = true;
    this.junkBytes = 0;
    if (frame.oversized) this.report('frame-oversized');
    this.frameBytes += frame.bytes.length;
    this.waiting.push(frame);
  }

  private takeJunk(count: number): void {
    if (this.junkBytes === 0) this.report('junk');
    this.junkBytes += count;
  }

  private endOfInput(): void {
    if (this.isReading) this.framer.end();
    if (this.framer.isInFrame) this.report('frame-abandoned');
    this.stopReading();
  }

  private stopReading(): void {
    this.isReading = false;
    this.framer.reset();
    this.advance();
  }

  /** Does all that has become possible. Everything that changes the state ends here. */
  private advance(): void {
    if (this.isAdvancing) return;
    this.isAdvancing = true;
    this.writeReplies();
    while (this.waiting.length > 0 && this.hasRoom()) {
      this.handle(this.waiting.shift() as Frame);
      this.writeReplies();
    }
    this.isAdvancing = false;

    const isPaused = this.isReading && (this.waiting.length > 0 || !this.hasRoom());
    if (isPaused) this.socket.pause();
    else this.socket.resume();
    this.watchFrame(this.isReading && !isPaused);
    this.watchWrites();
    if (!this.isReading && this.slots.length + this.waiting.length === 0) this.close();

    const change = this.frameBytes + this.unfinishedBytes - this.reportedBytes;
    this.reportedBytes += change;
    if (change !== 0) this.settings.onBuffered(change);
  }

  private hasRoom(): boolean {
    if (this.socket.writableNeedDrain) return false;
    const { unanswered, frameSize } = this.settings.limits;
    const isFull = this.slots.length >= unanswered || this.frameBytes > frameSize * 2;
    return this.slots.length === 0 || !isFull;
  }

  private handle(frame: Frame): void {
    const slot: Slot = { isReady: false, reply: undefined, frameBytes: frame.bytes.length };
    this.slots.push(slot);
    const answer = (reply: Buffer | undefined): void => {
      slot.isReady = true;
      slot.reply = reply;
      this.advance();
    };
    const fail = (error: unknown): void => {
      // The sender would take a later frame's reply for this one's.
      for (const later of this.slots.slice(this.slots.indexOf(slot))) later.isMuted = true;
      slot.isReady = true;
      this.drop('handler-failed', errorCodeOf(error));
    };
    try {
      const result = this.settings.onFrame(frame, this);
      if (result instanceof Promise) result.then(answer, fail);
      else answer(result);
    } catch (error) {
      fail(error);
    }
  }

  private writeReplies(): void {
    while (this.slots[0]?.isReady) {
      const { reply, frameBytes, isMuted } = this.slots.shift() as Slot;
      this.frameBytes -= frameBytes;
      if (reply && !isMuted && this.isOpen) this.socket.write(toFrame(reply));
    }
  }

  /** The clock runs only while we are reading: a pause is not the sender's fault. */
  private watchFrame(isListening: boolean): void {
    const { frameTime } = this.settings.limits;
    if (isListening && this.framer.isInFrame) {
      this.frameTimer ??= setTimeout(() => this.drop('frame-timeout'), frameTime);
    } else if (isListening && this.junkBytes > 0 && !this.hasFramed) {
      this.junkTimer ??= setTimeout(() => this.drop('not-mllp'), Math.min(JUNK_TIME, frameTime));
      return;
    } else {
      this.clearFrameTimer();
    }
    clearTimeout(this.junkTimer);
  }

  private clearFrameTimer(): void {
    clearTimeout(this.frameTimer);
    this.frameTimer = undefined;
  }

  private watchWrites(): void {
    const { socket } = this;
    if (!socket.writableNeedDrain) {
      clearTimeout(this.writeTimer);
      this.writeTimer = undefined;
      return;
    }
    this.writeTimer ??= setTimeout(() => {
      socket.destroy();
      this.drop('not-reading');
    }, this.settings.limits.frameTime);
  }

  private close(): void {
    const { socket } = this;
    if (!socket.writable) return;
    const destroyAfter = (time: number): void => {
      const timer = setTimeout(() => socket.destroy(), time).unref();
      socket.once('close', () => clearTimeout(timer));
    };
    socket.end(() => destroyAfter(LINGER_TIME));
    destroyAfter(this.settings.limits.frameTime);
  }

  private report(type: ListenerEvent['type'], code?: string): void {
    this.settings.onEvent({ type, remote: this.remote, code });
  }
}

import type { Socket } from 'node:net';
import { buildAck } from '../ack/build.js';
import { ackRequest, immediateAckCode } from '../ack/policy.js';
import { readReply, type Reply } from '../ack/reply.js';
import type { Message } from '../message.js';
import { Hl7Error } from '../problem.js';
import { readHeader, readMessage } from '../read.js';
import { type Address, dial } from './dial.js';
import { MllpError } from './error.js';
import { Exchange } from './exchange.js';
import { canFrame, type Frame, Framer, toFrame } from './framer.js';
import { errorCodeOf } from './options.js';

export { MllpError };

export interface ClientOptions extends Address {
  connection?: 'keep' | 'per-message';
  /** Milliseconds to connect, and again for the ACK. */
  timeout?: number;
  /** Milliseconds to wait after CA for the application ACK, or for an ACK sent only on error. */
  applicationAckWait?: number;
  /** `original` expects a reply to every message, whatever its MSH-15 and MSH-16 ask for. */
  ackMode?: 'auto' | 'original';
  /** For messages and replies that do not name theirs. */
  charset?: string;
  /**
   * Takes, one at a time, the messages that answer nothing in flight: a late ACK, or an order
   * response. What it returns is sent back. If it throws, the connection is closed.
   */
  onMessage?: (message: Message, bytes: Buffer) => Buffer | undefined | Promise<Buffer | undefined>;
}

const DEFAULT_TIMEOUT = 30_000;
const DEFAULT_APPLICATION_ACK_WAIT = 5000;
/** After this many CAs, and never an application ACK, a peer is taken to send none. */
const COMMIT_ONLY_EVIDENCE = 3;
const MAX_UNHANDLED_MESSAGES = 64;
const LINGER_TIME = 500;

/** Sends messages to one peer, one at a time, and connects whenever it has to. */
export class MllpClient {
  private socket: Socket | undefined;
  private exchange: Exchange | undefined;
  private sending: Promise<unknown> = Promise.resolve();
  private handling: Promise<unknown> = Promise.resolve();
  private unhandled = 0;
  private bareCommits = 0;
  private sendsApplicationAcks = false;
  private readonly closed = new AbortController();
  private readonly timeout: number;

  constructor(private readonly options: ClientOptions) {
    this.timeout = options.timeout ?? DEFAULT_TIMEOUT;
  }

  get isConnected(): boolean {
    return this.socket !== undefined;
  }

  /**
   * Resolves with the reply, positive or negative, or with undefined if the message asked for none.
   * Throws `MllpError` if it is not known to have arrived.
   */
  send(bytes: Buffer): Promise<Reply | undefined> {
    const result = this.sending.then(() => this.deliver(bytes));
    this.sending = result.catch(() => undefined);
    return result;
  }

  /** Connects, and sends nothing. */
  async check(): Promise<void> {
    await hangUp(await dial(this.options, this.timeout, this.closed.signal));
  }

  /** Messages that are in flight or waiting fail as `closed`. */
  async close(): Promise<void> {
    this.closed.abort();
    this.exchange?.fail(new MllpError('closed', 'The client was closed before the ACK came'));
    await this.sending;
    await this.disconnect();
  }

  private async deliver(bytes: Buffer): Promise<Reply | undefined> {
    if (!canFrame(bytes)) {
      throw new MllpError('unframeable', 'The message holds the bytes that end an MLLP frame');
    }
    for (;;) {
      const kept = this.socket;
      this.checkOpen();
      const socket = kept ?? (await this.connect());
      const exchange = this.start(socket, bytes);
      try {
        const reply = await exchange.result;
        if (reply?.code === 'CA') this.bareCommits++;
        if (this.options.connection === 'per-message') await this.disconnect();
        return reply;
      } catch (error) {
        // On a new connection, no late ACK can be taken for the answer to a resend.
        this.abandon(socket);
        // The peer's close of an idle connection can cross our message on the wire.
        const wasStale = kept && !exchange.hasHeard && errorCodeOf(error) === 'closed';
        if (!wasStale) throw error;
      } finally {
        this.exchange = undefined;
      }
    }
  }

  private checkOpen(): void {
    if (this.closed.signal.aborted) throw new MllpError('closed', 'The client was closed');
  }

  private start(socket: Socket, bytes: Buffer): Exchange {
    const { charset, ackMode, applicationAckWait = DEFAULT_APPLICATION_ACK_WAIT } = this.options;
    const message = readHeader(bytes, { charset });
    const request = ackRequest(message, ackMode);
    const isCommitOnly =
      request.application === 'AL' &&
      !this.sendsApplicationAcks &&
      this.bareCommits >= COMMIT_ONLY_EVIDENCE;
    const exchange = new Exchange(message?.header.field(10).fullText.trim() ?? '', request, {
      timeout: this.timeout,
      optionalReply: isCommitOnly ? 0 : Math.min(applicationAckWait, this.timeout / 2),
    });
    this.exchange = exchange;
    socket.write(toFrame(bytes), (error) => {
      if (!error) exchange.written();
    });
    return exchange;
  }

  private async connect(): Promise<Socket> {
    const socket = await dial(this.options, this.timeout, this.closed.signal);
    this.socket = socket;
    let hasJunk = false;
    const framer = new Framer({
      frame: (frame) => this.receive(socket, frame),
      junk: () => (hasJunk = true),
    });
    const lose = (error?: Error): void => {
      framer.end();
      const cause = error ? ` (${errorCodeOf(error)})` : '';
      const failure = hasJunk
        ? new MllpError('bad-reply', 'The peer answered with something other than MLLP')
        : new MllpError('closed', `The peer closed the connection before its ACK${cause}`);
      this.abandon(socket, failure);
    };
    socket.on('data', (chunk: Buffer) => {
      const { exchange } = this;
      hasJunk = false;
      framer.push(chunk);
      if (!exchange || socket !== this.socket) return;
      // The tail of the last reply, or padding, is no sign that this message was seen.
      exchange.hasHeard ||= hasJunk || framer.isInFrame;
      exchange.hasHeardOther ||= hasJunk;
    });
    socket.on('error', lose).on('end', lose);
    return socket;
  }

  private receive(socket: Socket, frame: Frame): void {
    const exchange = socket === this.socket ? this.exchange : undefined;
    let message: Message | undefined;
    let reply: Reply | undefined;
    try {
      if (!frame.oversized) message = readMessage(frame.bytes, { charset: this.options.charset });
      reply = message && readReply(message);
    } catch (error) {
      if (!(error instanceof Hl7Error)) throw error;
    }
    if (!message) {
      this.abandon(
        socket,
        new MllpError('bad-reply', 'The peer answered with a frame that is no HL7'),
      );
      return;
    }

    if (reply?.code.startsWith('A')) this.sendsApplicationAcks = true;
    if (reply && exchange?.offer(reply)) {
      // An order response may ask for a commit ACK of its own.
      const wantsCommit = immediateAckCode(ackRequest(message), 'accepted') === 'CA';
      if (wantsCommit) socket.write(toFrame(buildAck(message, { code: 'CA' })));
      return;
    }
    if (exchange) exchange.hasHeardOther = true;
    this.handOver(socket, message, frame.bytes);
  }

  private handOver(socket: Socket, message: Message, bytes: Buffer): void {
    const { onMessage } = this.options;
    if (!onMessage) return;
    if (++this.unhandled >= MAX_UNHANDLED_MESSAGES) socket.pause();
    this.handling = this.handling.then(async () => {
      try {
        const answer = await onMessage(message, bytes);
        if (answer && socket.writable) socket.write(toFrame(answer));
      } catch (cause) {
        const text = 'The connection was closed, as a message from the peer could not be taken';
        this.abandon(socket, new MllpError('closed', text, { cause }));
      }
      if (--this.unhandled < MAX_UNHANDLED_MESSAGES) this.socket?.resume();
    });
  }

  private abandon(socket: Socket, failure?: MllpError): void {
    socket.destroy();
    if (socket !== this.socket) return;
    this.socket = undefined;
    if (failure) this.exchange?.fail(failure);
  }

  private async disconnect(): Promise<void> {
    await this.handling;
    const { socket } = this;
    this.socket = undefined;
    if (socket) await hangUp(socket);
  }
}

/** Lets what was written leave, and does not wait long for the peer to close its side. */
function hangUp(socket: Socket): Promise<void> {
  return new Promise((resolve) => {
    if (socket.destroyed) return resolve();
    const timer = setTimeout(() => socket.destroy(), LINGER_TIME);
    socket.once('close', () => {
      clearTimeout(timer);
      resolve();
    });
    socket.resume().end();
  });
}

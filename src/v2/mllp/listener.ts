import { once } from 'node:events';
import { type AddressInfo, createServer, type Server, type Socket } from 'node:net';
import { createServer as createTlsServer, type Server as TlsServer } from 'node:tls';
import { allowList } from './allow-list.js';
import { DEFAULT_FRAME_SIZE } from './framer.js';
import { InboundConnection, type InboundSettings } from './inbound.js';
import {
  errorCodeOf,
  KEEP_ALIVE_DELAY,
  type ListenerEvent,
  type ListenerLimits,
  type ListenerOptions,
  type TlsOptions,
} from './options.js';

export type { Frame } from './framer.js';
export type { Connection, ListenerEvent, ListenerOptions, TlsOptions } from './options.js';

/** Frames up to this size get through even when large ones have used up the buffers. */
const SMALL_FRAME = 64 * 1024;

/** Accepts MLLP connections on one port. It knows frames, and nothing of what is in them. */
export class MllpListener {
  private readonly server: Server;
  private readonly tlsServer: TlsServer | undefined;
  private readonly settings: InboundSettings;
  private readonly isAllowed: (address: string) => boolean;
  /** Includes those that are still in their TLS handshake. */
  private readonly sockets = new Set<Socket>();
  /** The sockets in their TLS handshake, by remote address. Closing does not wait for them. */
  private readonly handshakes = new Map<string, Socket>();
  private readonly connections = new Set<InboundConnection>();
  private bufferedBytes = 0;
  private lastId = 0;
  private closing: Promise<void> | undefined;

  static async listen(options: ListenerOptions): Promise<MllpListener> {
    const listener = new MllpListener(options);
    const { server } = listener;
    await once(server.listen(options.port, options.host ?? '127.0.0.1'), 'listening');
    server.on('error', (error) => listener.report('accept-failed', '', errorCodeOf(error)));
    return listener;
  }

  private constructor(options: ListenerOptions) {
    this.settings = {
      limits: withDefaults(options.limits ?? {}),
      idleTimeout: options.idleTimeout,
      onFrame: options.onFrame,
      onEvent: (event) => options.onEvent?.(event),
      onBuffered: (change) => this.account(change),
    };
    this.isAllowed = options.allow ? allowList(options.allow) : () => true;
    this.tlsServer = options.tls && this.createTlsLayer(options.tls);
    this.server = createServer(
      // Half open, for senders that close their side after the last message and then read.
      {
        allowHalfOpen: true,
        noDelay: true,
        keepAlive: true,
        keepAliveInitialDelay: KEEP_ALIVE_DELAY,
      },
      (socket) => this.admit(socket),
    );
  }

  get port(): number {
    return (this.server.address() as AddressInfo).port;
  }

  get connectionCount(): number {
    return this.sockets.size;
  }

  /** Stops accepting, answers the frames that the handler has, and closes every connection. */
  close(graceMs = 10_000): Promise<void> {
    this.closing ??= new Promise((resolve) => {
      const deadline = setTimeout(() => {
        for (const socket of this.sockets) socket.destroy();
      }, graceMs);
      this.server.close(() => {
        clearTimeout(deadline);
        resolve();
      });
      for (const socket of this.handshakes.values()) socket.destroy();
      for (const connection of this.connections) connection.finish();
    });
    return this.closing;
  }

  /** Before any TLS, so that a stranger costs no handshake. */
  private admit(socket: Socket): void {
    const remote = remoteOf(socket);
    const isFull = this.sockets.size >= this.settings.limits.connections;
    const isAllowed = this.isAllowed(socket.remoteAddress ?? '');
    if (isFull || !isAllowed) {
      socket.destroy();
      this.report(isAllowed ? 'too-many-connections' : 'not-allowed', remote);
      return;
    }
    this.sockets.add(socket);
    socket.on('close', () => {
      this.sockets.delete(socket);
      this.handshakes.delete(remote);
      this.report('disconnected', remote);
    });
    this.report('connected', remote);
    if (!this.tlsServer) return this.serve(socket);
    this.handshakes.set(remote, socket);
    this.tlsServer.emit('connection', socket);
  }

  private serve(socket: Socket): void {
    const connection = new InboundConnection(
      ++this.lastId,
      remoteOf(socket),
      socket,
      this.settings,
    );
    this.handshakes.delete(connection.remote);
    this.connections.add(connection);
    socket.on('close', () => this.connections.delete(connection));
    if (this.closing) connection.finish();
  }

  private createTlsLayer({ ca, cert, key, passphrase }: TlsOptions): TlsServer {
    const handshakeTimeout = Math.min(this.settings.limits.frameTime, 10_000);
    const server = createTlsServer(
      { ca, cert, key, passphrase, requestCert: ca !== undefined, handshakeTimeout },
      (socket) => this.serve(socket),
    );
    return server.on('tlsClientError', (error, socket) => {
      if (this.closing) return void socket.destroy();
      // Declared as an Error, but it is OpenSSL's code for why a certificate was not trusted.
      const distrust = socket.authorizationError as unknown as string | null;
      // A closed TLS socket has lost its address; the one beneath it was asked on admission.
      const { _parent: beneath } = socket as { _parent?: Socket | null };
      this.report('tls-failed', remoteOf(beneath ?? socket), distrust ?? errorCodeOf(error));
      socket.destroy();
    });
  }

  /** Pausing would not do: unfinished frames could wait for each other's memory for ever. */
  private account(change: number): void {
    this.bufferedBytes += change;
    if (change < 0 || this.bufferedBytes <= this.settings.limits.bufferedBytes) return;
    let largest: InboundConnection | undefined;
    for (const connection of this.connections) {
      if (connection.unfinishedBytes > (largest?.unfinishedBytes ?? SMALL_FRAME)) {
        largest = connection;
      }
    }
    largest?.drop('buffers-full');
  }

  private report(type: ListenerEvent['type'], remote: string, code?: string): void {
    this.settings.onEvent({ type, remote, code });
  }
}

function withDefaults(limits: Partial<ListenerLimits>): ListenerLimits {
  const frameSize = limits.frameSize ?? DEFAULT_FRAME_SIZE;
  return {
    frameSize,
    frameTime: limits.frameTime ?? 60_000,
    connections: limits.connections ?? 256,
    unanswered: limits.unanswered ?? 64,
    bufferedBytes: limits.bufferedBytes ?? 8 * Math.max(frameSize, DEFAULT_FRAME_SIZE),
  };
}

function remoteOf({ remoteAddress, remotePort }: Socket): string {
  if (remoteAddress === undefined) return '';
  const address = remoteAddress.replace(/^::ffff:(?=\d+\.)/, '');
  return address.includes(':') ? `[${address}]:${remotePort}` : `${address}:${remotePort}`;
}

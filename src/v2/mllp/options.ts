import type { Frame } from './framer.js';

/** Certificates and keys, as PEM text. */
export interface TlsOptions {
  /** On a listener, this makes client certificates required. */
  ca?: string;
  cert?: string;
  key?: string;
  passphrase?: string;
  servername?: string;
}

export interface ListenerLimits {
  /** Bytes in one frame. */
  frameSize: number;
  /** Milliseconds for a frame to arrive, for a TLS handshake, and for a sender to take a reply. */
  frameTime: number;
  connections: number;
  /** Frames of one connection that are with the handler. Beyond it, reading pauses. */
  unanswered: number;
  /** Bytes of unfinished and unanswered frames, over all connections. */
  bufferedBytes: number;
}

/** A sender's connection, as the frame handler sees it. */
export interface Connection {
  readonly id: number;
  /** `address:port`. */
  readonly remote: string;
  readonly isOpen: boolean;
  /** Sends a further reply, behind those that are due. False if the connection is gone. */
  send(reply: Buffer): boolean;
}

/**
 * Called for each frame in the order of arrival, also while earlier ones are pending. Gives the
 * reply, unframed, or undefined for none.
 */
export type FrameHandler = (
  frame: Frame,
  connection: Connection,
) => Buffer | undefined | Promise<Buffer | undefined>;

/** For logs and metrics. It holds nothing of what was sent. */
export interface ListenerEvent {
  type:
    | 'connected'
    | 'disconnected'
    // Turned away.
    | 'not-allowed'
    | 'too-many-connections'
    | 'tls-failed'
    // The connection carries on.
    | 'junk'
    | 'frame-oversized'
    | 'frame-abandoned'
    | 'accept-failed'
    // The connection is closed.
    | 'not-mllp'
    | 'frame-timeout'
    | 'not-reading'
    | 'idle'
    | 'buffers-full'
    | 'handler-failed'
    | 'socket-error';
  remote: string;
  /** The system's or OpenSSL's error code; for `not-mllp`, `tls` or `http` if it looks so. */
  code?: string;
}

export interface ListenerOptions {
  host?: string;
  port: number;
  tls?: TlsOptions;
  /** Addresses and CIDR ranges that may connect; any, if left out. */
  allow?: readonly string[];
  /** Milliseconds of silence after which a connection is closed; never, if left out. */
  idleTimeout?: number;
  limits?: Partial<ListenerLimits>;
  onFrame: FrameHandler;
  onEvent?: (event: ListenerEvent) => void;
}

/** TCP keep-alive finds a peer that vanished without closing. */
export const KEEP_ALIVE_DELAY = 30_000;

export function errorCodeOf(error: unknown): string | undefined {
  if (!(error instanceof Error)) return undefined;
  return 'code' in error ? String(error.code) : error.name;
}

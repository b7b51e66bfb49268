import { once } from 'node:events';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';
import { connect as connectTls, type ConnectionOptions } from 'node:tls';
import { until } from './until.js';

export { sendWithNodeHl7Client } from '../../src/cli/demo/sender.js';
export { until };

export const VT = '\x0b';
export const END = '\x1c\r';

/** One end of a connection that writes any bytes, and shares no code with the product. */
export class RawPeer {
  /** Resolves once the other end has closed. */
  readonly closed: Promise<void>;
  isClosed = false;
  /** The frames that `next` has not taken yet. */
  readonly frames: Buffer[] = [];

  static async connect(port: number, tls?: ConnectionOptions): Promise<RawPeer> {
    const address = { port, host: '127.0.0.1' };
    const socket = tls ? connectTls({ ...address, ...tls }) : connect(address);
    const peer = new RawPeer(socket);
    await once(socket, tls ? 'secureConnect' : 'connect');
    return peer;
  }

  constructor(readonly socket: Socket) {
    let rest = '';
    socket.setNoDelay(true).on('error', () => {});
    socket.on('data', (chunk: Buffer) => {
      const parts = (rest + chunk.toString('latin1')).split(END);
      rest = parts.pop()!;
      for (const part of parts) this.frames.push(Buffer.from(part.slice(1), 'latin1'));
    });
    this.closed = new Promise((resolve) => socket.on('close', resolve)).then(() => {
      this.isClosed = true;
    });
  }

  /** Writes bytes as they are. */
  write(bytes: string | Buffer): void {
    this.socket.write(bytes);
  }

  /** Writes one frame. */
  send(message: string | Buffer): void {
    this.write(Buffer.concat([VT, message, END].map((part) => Buffer.from(part))));
  }

  /** The next frame, as UTF-8. */
  async next(): Promise<string> {
    return (await this.nextBytes()).toString();
  }

  async nextBytes(): Promise<Buffer> {
    await until(() => this.frames.length > 0 || this.isClosed);
    const frame = this.frames.shift();
    if (!frame) throw new Error('The connection closed before a frame came');
    return frame;
  }

  close(): void {
    this.socket.destroy();
  }
}

/** A receiver whose every move the test makes. */
export async function rawServer() {
  const peers: RawPeer[] = [];
  const server = createServer((socket) => peers.push(new RawPeer(socket)));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  let taken = 0;
  return {
    port: (server.address() as AddressInfo).port,
    peers,
    /** The next connection. */
    async accept(): Promise<RawPeer> {
      await until(() => peers.length > taken);
      return peers[taken++]!;
    },
    async close(): Promise<void> {
      for (const peer of peers) peer.close();
      await new Promise((resolve) => server.close(resolve));
    },
  };
}

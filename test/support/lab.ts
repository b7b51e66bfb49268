import { once } from 'node:events';
import { createServer, type AddressInfo, type Socket } from 'node:net';
import { createServer as createTlsServer, type TlsOptions } from 'node:tls';
import { END, VT } from './mllp.js';
import { until } from './until.js';

/** A message as the lab got it. It is split here, with no code of the product's. */
export interface Received {
  text: string;
  bytes: Buffer;
  socket: Socket;
  /** A field of the first segment of that name, such as `ORC-1`. */
  get(field: string): string;
}

export type Answer = (message: Received) => string | string[] | undefined;

let lastReply = 0;

/** A reply to a message: an ACK, or with further segments an ORL. */
export function reply({ get }: Received, code = 'AA', ...segments: string[]): string {
  const type = segments.some((line) => line.startsWith('ORC')) ? 'ORL^O22' : 'ACK';
  const header = `MSH|^~\\&|LIS|LAB|||20260302120000+0000||${type}|LAB${++lastReply}|P|2.5.1`;
  return [header, `MSA|${code}|${get('MSH-10')}`, ...segments, ''].join('\r');
}

/** A receiving system on loopback, which answers as it is told. */
export async function startLab(
  answer: Answer = (message) => reply(message),
  options: { port?: number; tls?: TlsOptions } = {},
) {
  const received: Received[] = [];
  const sockets = new Set<Socket>();
  function serve(socket: Socket) {
    let rest = '';
    sockets.add(socket.on('error', () => {}).on('close', () => sockets.delete(socket)));
    socket.on('data', (chunk: Buffer) => {
      const frames = (rest + chunk.toString('latin1')).split(END);
      rest = frames.pop()!;
      for (const frame of frames) {
        const message = split(Buffer.from(frame.slice(1), 'latin1'), socket);
        received.push(message);
        for (const text of [lab.answer(message) ?? []].flat()) socket.write(VT + text + END);
      }
    });
  }
  const server = options.tls ? createTlsServer(options.tls, serve) : createServer(serve);
  await once(server.listen(options.port ?? 0, '127.0.0.1'), 'listening');
  const { port } = server.address() as AddressInfo;
  const hangUp = () => sockets.forEach((socket) => socket.destroy());
  const lab = {
    ...{ port, received, answer, hangUp },
    /** The keys of a destination that leads here. */
    destination: (more: object = {}) => ({ name: 'lis', host: '127.0.0.1', port, ...more }),
    controls: () => received.map(({ get }) => get('ORC-1')),
    /** The nth message, from 1, once it has come. */
    nth: (n: number) => until(() => received[n - 1]),
    close: () => new Promise((resolve) => (server.close(resolve), hangUp())),
  };
  return lab;
}

function split(bytes: Buffer, socket: Socket): Received {
  const text = bytes.toString();
  const get = (field: string) => {
    const [name, number] = field.split('-');
    const line = text.split('\r').find((one) => one.startsWith(`${name}|`));
    return line?.split('|')[Number(number) - (name === 'MSH' ? 1 : 0)] ?? '';
  };
  return { text, bytes, socket, get };
}

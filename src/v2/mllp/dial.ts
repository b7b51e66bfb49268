import { connect, isIP, type Socket } from 'node:net';
import { connect as connectTls } from 'node:tls';
import { MllpError } from './error.js';
import { errorCodeOf, KEEP_ALIVE_DELAY, type TlsOptions } from './options.js';

export interface Address {
  host: string;
  port: number;
  tls?: TlsOptions;
}

/** Opens a connection, with its TLS handshake. `signal` gives up the attempt. */
export function dial(address: Address, timeout: number, signal: AbortSignal): Promise<Socket> {
  const { host, port, tls } = address;
  return new Promise((resolve, reject) => {
    const servername = tls?.servername ?? (isIP(host) ? undefined : host);
    const socket = tls ? connectTls({ ...tls, host, port, servername }) : connect({ host, port });

    const stopWatching = (): void => {
      clearTimeout(timer);
      signal.removeEventListener('abort', giveUp);
    };
    const fail = (reason: string | undefined, cause?: Error): void => {
      stopWatching();
      socket.destroy();
      reject(new MllpError('connect', `Cannot connect to ${host}:${port}: ${reason}`, { cause }));
    };
    const giveUp = (): void => fail('the client was closed');
    const onError = (error: Error): void => fail(errorCodeOf(error), error);
    const timer = setTimeout(() => fail(`no answer in ${timeout / 1000} s`), timeout);
    signal.addEventListener('abort', giveUp);

    socket.on('error', onError);
    socket.once(tls ? 'secureConnect' : 'connect', () => {
      stopWatching();
      resolve(socket.setNoDelay(true).setKeepAlive(true, KEEP_ALIVE_DELAY));
    });
  });
}

/** Reads `HOST:PORT`; undefined for anything else. */
export function parseAddress(text: string): { host: string; port: number } | undefined {
  const [, ipv6, name, digits] = /^(?:\[(.+)\]|([^:/\s]+)):(\d+)$/.exec(text) ?? [];
  const host = ipv6 ?? name;
  const port = Number(digits);
  return host && port >= 1 && port <= 65_535 ? { host, port } : undefined;
}

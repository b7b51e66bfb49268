import { readFileSync } from 'node:fs';
import { createSecureContext } from 'node:tls';
import { findCharset } from '../v2/charsets.js';
import type { ClientOptions } from '../v2/mllp/client.js';
import { parseAddress } from '../v2/mllp/dial.js';
import type { TlsOptions } from '../v2/mllp/options.js';
import { UsageError } from './usage-error.js';

/** The flags of `replay`, as they were typed. */
export interface ReplayOptions {
  to?: string;
  rate?: string;
  newIds?: boolean;
  archives?: boolean;
  timeout?: string;
  ackMode?: string;
  charset?: string;
  stopOnError?: boolean;
  quiet?: boolean;
  json?: boolean;
  tls?: boolean;
  ca?: string;
  cert?: string;
  key?: string;
  servername?: string;
}

const MAX_TIMEOUT_SECONDS = 86_400;

export function clientOptions(options: ReplayOptions): ClientOptions {
  const { to = '127.0.0.1:2575', timeout = '30', ackMode = 'auto', charset } = options;
  if (ackMode !== 'auto' && ackMode !== 'original') {
    throw new UsageError(`--ack-mode is auto or original, not "${ackMode}"`);
  }
  if (charset !== undefined && !findCharset(charset)) {
    throw new UsageError(`--charset "${charset}" is not known; try UTF-8, 8859/1 or windows-1252`);
  }
  return {
    ...listenerAddress(to),
    tls: readTls(options),
    timeout: Math.min(positiveNumber('--timeout', timeout), MAX_TIMEOUT_SECONDS) * 1000,
    ackMode,
    charset,
  };
}

/** The least time between two messages, in milliseconds. */
export function sendingInterval({ rate }: ReplayOptions): number {
  return rate === undefined ? 0 : 1000 / positiveNumber('--rate', rate);
}

function listenerAddress(text: string): { host: string; port: number } {
  const address = parseAddress(text);
  if (address) return address;
  throw new UsageError(`--to is HOST:PORT, such as 127.0.0.1:2575, not "${text}"`);
}

function positiveNumber(flag: string, text: string): number {
  const value = Number(text);
  if (!(value > 0)) throw new UsageError(`${flag} is a number above 0, not "${text}"`);
  return value;
}

function readTls({ tls, ca, cert, key, servername }: ReplayOptions): TlsOptions | undefined {
  if (!(tls || ca || cert || key || servername)) return undefined;
  if (!cert !== !key) throw new UsageError('--cert and --key go together');
  const pem = {
    ca: readPem('--ca', ca),
    cert: readPem('--cert', cert),
    key: readPem('--key', key),
    // Not a flag, which other users of the machine could see.
    passphrase: process.env.ORDERGATE_KEY_PASSPHRASE,
  };
  try {
    createSecureContext(pem);
  } catch (error) {
    throw new UsageError(
      `--cert and --key cannot be used (${(error as Error).message}); ` +
        'an encrypted key needs ORDERGATE_KEY_PASSPHRASE',
    );
  }
  return { ...pem, servername };
}

function readPem(flag: string, file: string | undefined): string | undefined {
  if (!file) return undefined;
  let text: string;
  try {
    text = readFileSync(file, 'utf8');
  } catch (error) {
    throw new UsageError(`${flag}: ${(error as Error).message}`);
  }
  if (!text.includes('-----BEGIN ')) throw new UsageError(`${flag}: ${file} is not a PEM file`);
  return text;
}

import { isIP } from 'node:net';
import { allowList } from '../../v2/mllp/allow-list.js';
import { BadValue } from '../faults.js';
import type { Value } from './structure.js';
import { matching, scalar } from './values.js';

export const LOOPBACK = '127.0.0.1';

export function isLoopback(address: string): boolean {
  return address === 'localhost' || allowList(['127.0.0.0/8', '::1'])(address);
}

export const host = scalar({ type: 'string' }, (value) => {
  const address = value.trim().replace(/^\[(.*)\]$/, '$1');
  if (isIP(address) || /^(?![\d.]+$)[\w.-]+$/.test(address)) return address.toLowerCase();
  throw new BadValue('must be a host name or an IP address, with no scheme and no port');
});

export const hostAndPort = matching(
  /^(\[[\da-f:]+\]|[\w.-]+)(:\d{1,5})?$/i,
  'HOST or HOST:PORT, with no scheme',
);

export const addressRange = scalar({ type: 'string' }, (value) => {
  try {
    allowList([value]);
    return value;
  } catch (error) {
    throw new BadValue((error as Error).message);
  }
});

/** A URL can hold a password, so no error quotes it. */
export function url(example: string, schemes: string[], check?: (url: URL) => void): Value<string> {
  return scalar({ type: 'string' }, (written) => {
    const value = written.trim();
    if (!URL.canParse(value) || !schemes.some((scheme) => value.startsWith(`${scheme}://`))) {
      throw new BadValue(`must be a URL such as ${example}`);
    }
    check?.(new URL(value));
    return value;
  });
}

import { hash, timingSafeEqual } from 'node:crypto';
import type { IncomingHttpHeaders } from 'node:http';
import type { Config } from '../config/index.js';
import { isLoopback } from '../config/schema/network.js';
import type { Role } from './api-types.js';
import { HttpError, type Caller } from './route.js';

type Settings = Config['http'];

const LOCAL: Caller = { name: 'local', role: 'operator' };

/**
 * Keeps other sites' pages out. A page that has pointed its own name at this address sends that
 * name as Host, and one that calls across sites sends its Origin.
 */
export function checkSite(headers: IncomingHttpHeaders, settings: Settings): void {
  const { origin, host = '' } = headers;
  const isListed = (authority: string): boolean =>
    [authority, hostnameOf(authority)].some((name) => settings.allowedHosts.includes(name));
  const name = hostnameOf(host);
  // Off loopback every request needs a token, which no other site has. Prometheus comes by address.
  const takesAnyName = !isLoopback(settings.host) && settings.tokens.length > 0;
  if (
    !takesAnyName &&
    !isLoopback(name) &&
    name !== settings.host &&
    !isListed(host.toLowerCase())
  ) {
    const text = 'The Host is not a name of this gateway; add it to http.allowedHosts.';
    throw new HttpError(403, { code: 'wrong-host', text });
  }

  const from = origin !== undefined && URL.canParse(origin) ? new URL(origin).host : undefined;
  const isOwn = from !== undefined && (from === host.toLowerCase() || isListed(from));
  const site = headers['sec-fetch-site'];
  const isForeign = site === 'cross-site' || site === 'same-site';
  if (origin === undefined ? isForeign : !isOwn) {
    throw new HttpError(403, { code: 'wrong-origin', text: 'Pages of other sites are refused.' });
  }
}

/** Who is calling, if they have the role. With no tokens configured, anyone is an operator. */
export function authorize(header: string | undefined, role: Role, { tokens }: Settings): Caller {
  if (tokens.length === 0) return LOCAL;
  const given = digest(/^Bearer +(\S+) *$/i.exec(header ?? '')?.[1] ?? '');
  const holder = tokens.find(({ token }) => timingSafeEqual(digest(token), given));
  if (!holder) {
    const text = 'Send a token of http.tokens, as "Authorization: Bearer TOKEN".';
    throw new HttpError(401, { code: 'no-token', text });
  }
  if (role === 'operator' && holder.role !== 'operator') {
    throw new HttpError(403, { code: 'read-only', text: 'This token is read-only.' });
  }
  return { name: holder.name, role: holder.role };
}

function digest(token: string): Buffer {
  return hash('sha256', token, 'buffer');
}

function hostnameOf(authority: string): string {
  return authority
    .toLowerCase()
    .replace(/:\d+$/, '')
    .replace(/^\[(.*)\]$/, '$1');
}

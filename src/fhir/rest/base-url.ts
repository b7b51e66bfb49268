import { FhirError } from './fhir-error.js';

const READ = /^([A-Z][A-Za-z]+)\/(?!_|\.\.?(?:\/|$))[\w.-]+(?:\/_history\/(?!\.\.?$)[\w.-]+)?$/;

/** The type that `Patient/1` or `Patient/1/_history/2` reads; undefined for anything else. */
export function typeRead(query: string): string | undefined {
  return READ.exec(query)?.[1];
}

/** The server's address. Every URL that gets our credentials is made here, and lies under it. */
export class BaseUrl {
  /** With no slash at its end. */
  readonly href: string;
  readonly #origin: string;
  readonly #path: string;

  constructor(url: string) {
    const { origin, pathname } = new URL(url);
    this.#origin = origin;
    this.#path = pathname.replace(/\/+$/, '');
    this.href = origin + this.#path;
  }

  /** A reference without this server's address, if it had that. */
  relative(reference: string): string {
    const prefix = `${this.href}/`;
    return reference.startsWith(prefix) ? reference.slice(prefix.length) : reference;
  }

  resolve(query: string): URL {
    const url = new URL(query === '' ? this.href : `${this.href}/${query}`);
    if (/^[a-z][a-z\d+.-]*:/i.test(query) || !this.#holdsPath(url)) throw badReference(query);
    return url;
  }

  /**
   * Where to ask for the page that `link` names. A server behind a reverse proxy links to its inner
   * host and path. That host is never contacted: the link's query goes to the configured address.
   */
  nextPage(link: string, current: URL): URL {
    if (!URL.canParse(link, current.href)) throw pagingError('is not a URL');
    const named = new URL(link, current);
    const next = new URL(this.#origin);
    next.pathname = this.#pagePath(named, current);
    next.search = named.search;
    return next;
  }

  #pagePath(named: URL, current: URL): string {
    if (named.origin === this.#origin && this.#holdsPath(named)) return named.pathname;
    const searched = current.pathname.slice(this.#path.length);
    if (searched.length > 1 && named.pathname.replace(/\/$/, '').endsWith(searched)) {
      return current.pathname;
    }
    if (this.#path !== '' && this.#holdsPath(named)) return named.pathname;
    if (named.search === '') throw pagingError('leads away from fhir.url');
    return this.#path;
  }

  #holdsPath(url: URL): boolean {
    return `${url.pathname}/`.startsWith(`${this.#path}/`);
  }
}

export function badReference(reference: string): FhirError {
  return new FhirError('A reference does not name a resource on the configured FHIR server', {
    kind: 'refused',
    code: 'bad-reference',
    detail: reference,
  });
}

export function pagingError(fault: string): FhirError {
  const message = `The FHIR server's link to the next page ${fault}`;
  return new FhirError(message, { kind: 'outage', code: 'paging' });
}

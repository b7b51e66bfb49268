import { randomUUID } from 'node:crypto';
import { stringifyFhir } from '../model/json.js';
import type { NativeResource } from '../releases/release.js';
import { isResource, jsonOf, notFhir, resourceOf, serverDateOf } from './answers.js';
import { authorised, type Send } from './auth.js';
import { badReference, BaseUrl, pagingError, typeRead } from './base-url.js';
import {
  asBundle,
  assertSucceeded,
  malformed,
  matchesOf,
  nextLinkOf,
  responseEntries,
  statusOf,
  writtenBy,
  type Bundle,
  type BundleEntry,
  type TransactionEntry,
  type Written,
} from './bundles.js';
import { FhirError } from './fhir-error.js';
import type { FhirClientOptions } from './options.js';
import { Transport, type HttpAnswer } from './transport.js';

export type { Bundle, FhirClientOptions, TransactionEntry, Written };

export interface Page {
  bundle: Bundle;
  /** The server's clock when it answered, to the second. */
  serverDate?: Date;
}

const JSON_TYPE = 'application/fhir+json';
const DSTU2_JSON_TYPE = 'application/json+fhir';
const ACCEPT = `${JSON_TYPE}, ${DSTU2_JSON_TYPE};q=0.9, application/json;q=0.8`;

/** No cached result, and no ignoring of an unknown parameter, which would match everything. */
const READ_HEADERS = { accept: ACCEPT, 'cache-control': 'no-cache', prefer: 'handling=strict' };
const WRITE_HEADERS = { accept: ACCEPT, prefer: 'return=minimal' };

const MAX_BATCH_ENTRIES = 100;
const MAX_PARALLEL_READS = 4;
/** Web servers commonly refuse a longer URL, so a longer search goes in a POST. */
const MAX_QUERY_LENGTH = 2000;

/** The FHIR REST API of one server, of any release. Every failure is a `FhirError`. */
export class FhirClient {
  /** The base URL, with no slash at its end. */
  readonly url: string;
  readonly #base: BaseUrl;
  readonly #transport: Transport;
  readonly #send: Send;
  readonly #searchByPost: boolean;
  #batchReads: boolean;
  #contentType = JSON_TYPE;
  #clock?: { date: number; at: number };

  constructor(options: FhirClientOptions) {
    this.#base = new BaseUrl(options.url);
    this.url = this.#base.href;
    this.#transport = new Transport(options);
    this.#send = authorised(options.auth, this.#transport, this.#base);
    this.#batchReads = options.batchReads ?? true;
    this.#searchByPost = options.searchByPost ?? true;
  }

  /** The server's CapabilityStatement, or DSTU2's Conformance. */
  async metadata(): Promise<NativeResource> {
    const action = 'the request for /metadata';
    const answer = await this.#get(this.#base.resolve('metadata'));
    if (answer.status === 404) throw notFhir(answer, action);
    const statement = resourceOf(answer, action, ['CapabilityStatement', 'Conformance']);
    if (statement.resourceType === 'Conformance') this.#contentType = DSTU2_JSON_TYPE;
    return statement;
  }

  /** Reads `Type/id` or one version of it. Undefined when the server says that it is gone. */
  async read(reference: string): Promise<NativeResource | undefined> {
    const found = await this.lookUp(reference);
    return typeof found === 'string' ? undefined : found;
  }

  /** As `read`, but it tells a resource that was deleted from one that the server never had. */
  async lookUp(reference: string): Promise<NativeResource | 'deleted' | 'unknown'> {
    const path = this.#base.relative(reference);
    const type = typeRead(path);
    if (!type) throw badReference(reference);
    const url = this.#base.resolve(path);
    let answer = await this.#get(url);
    if (answer.status === 404 && !isResource(jsonOf(answer))) {
      // "Gone" can cancel an order, and this 404 may be a proxy's with nothing behind it. It counts
      // only if it comes again once the server has been seen to be there.
      await this.metadata();
      answer = await this.#get(url);
    }
    if (isGone(answer.status)) return answer.status === 410 ? 'deleted' : 'unknown';
    return resourceOf(answer, `a read of ${type}`, [type]);
  }

  /** The matches of a query such as `Patient?identifier=...`, from all pages or up to `limit`. */
  search(query: string, { limit }: { limit?: number } = {}): Promise<NativeResource[]> {
    return collectMatches(this.pages(query), limit);
  }

  /** The pages of a search or a history, each fetched when it is asked for. */
  async *pages(query: string): AsyncGenerator<Page> {
    const url = this.#base.resolve(query);
    const isLong =
      this.#searchByPost && url.search.length > MAX_QUERY_LENGTH && /^[A-Za-z]+\?/.test(query);
    const at = performance.now();
    const first = pageOf(await (isLong ? this.#postSearch(url) : this.#get(url)));
    this.#clock = first.serverDate && { date: first.serverDate.getTime(), at };
    yield* this.#pagesFrom(first, url);
  }

  /** The latest that the server's clock can show now, going by its answer to the last search. */
  latestServerTime(): number | undefined {
    // The Date header leaves out the milliseconds.
    return this.#clock && Math.ceil(this.#clock.date + 1000 + performance.now() - this.#clock.at);
  }

  /** The result of each read and search, in as few requests as the server allows. */
  async getAll(queries: readonly string[]): Promise<NativeResource[][]> {
    const relative = queries.map((query) => this.#base.relative(query));
    const results: NativeResource[][] = [];
    for (const chunk of chunksOf(relative, MAX_BATCH_ENTRIES)) {
      results.push(...(await this.#getChunk(chunk)));
    }
    return results;
  }

  /** Writes the entries as one transaction, and says what became of each. */
  async transaction(
    entries: readonly TransactionEntry[],
    type: 'transaction' | 'batch' = 'transaction',
  ): Promise<Written[]> {
    if (entries.length === 0) return [];
    // A validating server refuses an entry that has no fullUrl.
    const named = entries.map(({ fullUrl, ...entry }) => {
      const { url } = entry.request;
      fullUrl ??= typeRead(url) ? `${this.url}/${url}` : `urn:uuid:${randomUUID()}`;
      return { fullUrl, ...entry };
    });
    return writtenBy(await this.#postBundle(type, named, WRITE_HEADERS), entries);
  }

  /** Closes the connections. Requests under way fail as an outage. */
  close(): Promise<void> {
    return this.#transport.close();
  }

  async *#pagesFrom(first: Page, firstUrl: URL): AsyncGenerator<Page> {
    const followed = new Set<string>();
    let page = first;
    yield page;
    for (let link = nextLinkOf(page.bundle); link; link = nextLinkOf(page.bundle)) {
      if (followed.has(link)) throw pagingError('leads to a page that it has sent already');
      followed.add(link);
      const answer = await this.#get(this.#base.nextPage(link, firstUrl));
      if (isGone(answer.status)) throw pagingError('has expired, or does not work at fhir.url');
      page = pageOf(answer);
      yield page;
    }
  }

  async #getChunk(queries: string[]): Promise<NativeResource[][]> {
    if (!this.#batchReads || queries.length === 1) return this.#getOneByOne(queries);
    try {
      return await this.#getInBatch(queries);
    } catch (error) {
      if (!mayRefuseBatches(error)) throw error;
      // If these fail too, the fault was not in the batch, and batches stay on.
      const results = await this.#getOneByOne(queries);
      if (error.code !== 'too-large') this.#batchReads = false;
      return results;
    }
  }

  async #getOneByOne(queries: string[]): Promise<NativeResource[][]> {
    const getOne = async (query: string): Promise<NativeResource[]> => {
      if (!typeRead(query)) return this.search(query);
      const resource = await this.read(query);
      return resource ? [resource] : [];
    };
    const results: NativeResource[][] = [];
    for (const group of chunksOf(queries, MAX_PARALLEL_READS)) {
      results.push(...(await Promise.all(group.map(getOne))));
    }
    return results;
  }

  async #getInBatch(queries: string[]): Promise<NativeResource[][]> {
    const urls = queries.map((query) => this.#base.resolve(query));
    const requests = queries.map((url) => ({ request: { method: 'GET', url } }));
    const response = await this.#postBundle('batch', requests, READ_HEADERS);
    const results: NativeResource[][] = [];
    for (const [index, entry] of responseEntries(response, queries.length, 'a batch').entries()) {
      results.push(await this.#resultOf(entry, queries[index]!, urls[index]!));
    }
    return results;
  }

  async #resultOf(entry: BundleEntry, query: string, url: URL): Promise<NativeResource[]> {
    const type = typeRead(query);
    if (type && isGone(statusOf(entry))) return [];
    const action = `a ${type ? 'read' : 'search'} in a batch`;
    assertSucceeded(entry, action);
    const { resource } = entry;
    if (!type) return collectMatches(this.#pagesFrom({ bundle: asBundle(resource, action) }, url));
    if (resource?.resourceType !== type) throw malformed(action, `holds no ${type}`);
    return [resource];
  }

  #get(url: URL): Promise<HttpAnswer> {
    return this.#send({ method: 'GET', url, headers: READ_HEADERS });
  }

  #postSearch({ origin, pathname, search }: URL): Promise<HttpAnswer> {
    return this.#send({
      method: 'POST',
      url: new URL(`${origin}${pathname}/_search`),
      headers: { ...READ_HEADERS, 'content-type': 'application/x-www-form-urlencoded' },
      body: search.slice(1),
    });
  }

  async #postBundle(
    type: 'batch' | 'transaction',
    entry: readonly TransactionEntry[],
    headers: Record<string, string>,
  ): Promise<Bundle> {
    const url = this.#base.resolve('');
    const body = stringifyFhir({ resourceType: 'Bundle', type, entry });
    const post = (contentType: string): Promise<HttpAnswer> =>
      this.#send({
        method: 'POST',
        url,
        body,
        headers: { ...headers, 'content-type': contentType },
      });

    const tried = this.#contentType;
    let answer = await post(tried);
    if (answer.status === 415) {
      const other = tried === JSON_TYPE ? DSTU2_JSON_TYPE : JSON_TYPE;
      answer = await post(other);
      if (answer.status !== 415) this.#contentType = other;
    }
    return asBundle(resourceOf(answer, `a ${type}`, ['Bundle']), `a ${type}`);
  }
}

function isGone(status: number): boolean {
  return status === 404 || status === 410;
}

function pageOf(answer: HttpAnswer): Page {
  const bundle = asBundle(resourceOf(answer, 'a search', ['Bundle']), 'a search');
  return { bundle, serverDate: serverDateOf(answer) };
}

async function collectMatches(
  pages: AsyncIterable<Page>,
  limit = Infinity,
): Promise<NativeResource[]> {
  // A resource that changes during the paging can come twice, and must not count as two matches.
  const matches = new Map<unknown, NativeResource>();
  for await (const { bundle } of pages) {
    for (const match of matchesOf(bundle)) {
      const hasIdentity = bundle.type !== 'history' && match.id;
      matches.set(hasIdentity ? `${match.resourceType}/${match.id}` : match, match);
    }
    if (matches.size >= limit) break;
  }
  return [...matches.values()].slice(0, limit);
}

function mayRefuseBatches(error: unknown): error is FhirError {
  if (!(error instanceof FhirError)) return false;
  if (error.kind === 'server') return error.status === 501 || error.code === 'not-fhir';
  return error.kind === 'refused' || error.status === 403;
}

function* chunksOf<T>(items: T[], size: number): Generator<T[]> {
  for (let start = 0; start < items.length; start += size) yield items.slice(start, start + size);
}

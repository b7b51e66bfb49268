// A reverse proxy on loopback that makes a real FHIR server keep a vendor's documented limits. It
// shares no code with the product.
import { once } from 'node:events';
import { createServer, type IncomingHttpHeaders } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import { Pool, type Dispatcher } from 'undici';

export interface Limits {
  maxEntries?: number;
  /** The cap on a transaction that has a conditional entry. */
  maxConditionalEntries?: number;
  maxPageSize?: number;
  identifierConditionsOnly?: boolean;
  noFormSearch?: boolean;
  /** A new resource may not be named in an extension, where the reference would stay unresolved. */
  noReferencesInExtensions?: boolean;
  noCircles?: boolean;
  noTransactions?: boolean;
  noTypeHistory?: boolean;
  /** Only the newest version of a resource is in its history. */
  noOldVersions?: boolean;
  /** For this many milliseconds no search finds a write, unless it is older than the proxy. */
  lag?: number;
  identifiersDoNotLag?: boolean;
  /** A request without this header is refused. */
  needsHeader?: string;
  /** A backslash in a search escapes nothing. */
  ignoresEscapes?: boolean;
  /** Picks entries of a write that fail with 503, while the others are kept. */
  fails?: (entry: any) => boolean;
  /** A request that has this text in it gets 403. */
  forbids?: string;
  /** Changes the text of each answer. */
  alter?: (body: string) => string;
  /** What the server's clock shows at a true time. */
  clock?: (time: number) => number;
}

const LAG = 2000;
const SINCE = /_lastUpdated=ge([^&]+)/;

/** Each vendor's limits, and the `fhir` keys that suit them. */
export const VENDORS: Record<string, () => { limits: Limits; fhir: object }> = {
  hapi: () => ({ limits: {}, fhir: { preset: 'hapi' } }),
  medplum: () => ({ limits: { maxConditionalEntries: 8 }, fhir: { preset: 'medplum' } }),
  azure: () => ({ limits: { maxEntries: 500, noOldVersions: true }, fhir: { preset: 'azure' } }),
  google: () => ({
    limits: {
      identifierConditionsOnly: true,
      noFormSearch: true,
      noReferencesInExtensions: true,
      lag: LAG,
      identifiersDoNotLag: true,
    },
    fhir: { preset: 'google', searchLag: `${LAG}ms` },
  }),
  healthlake: () => ({
    limits: {
      maxEntries: 100,
      maxPageSize: 100,
      lag: LAG,
      needsHeader: 'x-amz-fhir-history-consistency-level',
    },
    fhir: { preset: 'healthlake', searchLag: `${LAG}ms` },
  }),
  intersystems: () => ({
    limits: { noCircles: true, noTypeHistory: true },
    fhir: { preset: 'intersystems' },
  }),
  'no-transactions': () => ({ limits: { noTransactions: true }, fhir: { transactions: false } }),
  /**
   * As the one before, and a message breaks off once at each order, Task and report that it writes.
   * It is for finding faults: a message with over five of those is failed, as it keeps getting 503.
   */
  'failing-writes': () => {
    const tried = new Set<string>();
    const fails = ({ request }: any) =>
      /^(ServiceRequest|Task|DiagnosticReport)/.test(request.url) &&
      tried.size < tried.add(JSON.stringify(request)).size;
    return { limits: { noTransactions: true, fails }, fhir: { transactions: false } };
  },
};

interface Request {
  method: string;
  url: string;
  headers: IncomingHttpHeaders;
  body: string;
}

export async function startVendorProxy(target: string, limits: Limits) {
  const { origin, pathname } = new URL(target);
  const upstream = new Pool(origin);
  const refusals: string[] = [];
  const startedAt = Date.now();

  async function serve(request: Request) {
    if (limits.ignoresEscapes) {
      // Doubled, each backslash stands for itself.
      for (const part of ['url', 'body'] as const)
        request[part] = request[part].replaceAll('%5C', '%5C%5C');
    }
    if (limits.forbids && (request.url + request.body).includes(limits.forbids)) {
      return { status: 403, headers: {}, body: JSON.stringify(outcome('forbidden')) };
    }
    const isBundle = request.method === 'POST' && request.url === pathname;
    const bundle = isBundle ? JSON.parse(request.body) : undefined;
    const refusal = refusalOf(request, bundle, limits);
    if (refusal) {
      refusals.push(refusal);
      return { status: 400, headers: {}, body: JSON.stringify(outcome(refusal)) };
    }

    const entries: any[] = bundle?.entry ?? [];
    const failing = entries.filter((entry) => entry.resource && limits.fails?.(entry));
    const passing = entries.filter((entry) => !failing.includes(entry));
    if (failing.length > 0) request.body = JSON.stringify({ ...bundle, entry: passing });
    const answer =
      failing.length > 0 && passing.length === 0
        ? { status: 200, headers: {}, body: '{"resourceType":"Bundle"}' }
        : await forward(request);
    const isAltered = failing.length > 0 || limits.lag || limits.noOldVersions;
    if (answer.status !== 200 || !isAltered) return answer;

    const response = keepingDecimals(answer.body);
    const indexedUpTo = Math.max(startedAt, Date.now() - (limits.lag ?? 0));
    if (!isBundle) thinOut(response.json, request.url + request.body, limits, indexedUpTo);
    else {
      const answered = response.json.entry ?? [];
      response.json.entry = entries.map((entry) =>
        failing.includes(entry) ? { response: { status: '503' } } : answered.shift(),
      );
      entries.forEach(({ request: { url } }, index) =>
        thinOut(response.json.entry[index].resource, url, limits, indexedUpTo),
      );
    }
    return { ...answer, body: response.toText() };
  }

  async function forward({ method, url, headers, body }: Request) {
    const { clock, alter = (same) => same } = limits;
    const { statusCode, ...answer } = await upstream.request({
      method: method as Dispatcher.HttpMethod,
      path: clock ? url.replace(SINCE, '_lastUpdated=ge2000-01-01') : url,
      headers: endToEnd(headers),
      body: body || undefined,
    });
    const passed = {
      status: statusCode,
      headers: endToEnd(answer.headers),
      body: alter(await answer.body.text()),
    };
    if (!clock) return passed;
    passed.headers.date = new Date(clock(Date.now())).toUTCString();
    return { ...passed, body: byClock(passed.body, url, clock) };
  }

  const server = createServer(
    { keepAliveTimeout: 65_000, maxHeaderSize: 65_536 },
    (incoming, response) => {
      const { method = '', url = '', headers } = incoming;
      text(incoming)
        .then((body) => serve({ method, url, headers, body }))
        .then((answer) => response.writeHead(answer.status, answer.headers).end(answer.body))
        .catch(() => response.destroy());
    },
  );
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}${pathname}`,
    refusals,
    async close() {
      const closed = new Promise((resolve) => server.close(resolve));
      server.closeAllConnections();
      await Promise.all([closed, upstream.destroy()]);
    },
  };
}

function refusalOf({ method, url, headers }: Request, bundle: any, limits: Limits) {
  const entries: any[] = bundle?.entry ?? [];
  const urls = [url, ...entries.map(({ request }) => request.url)];
  const conditions = entries.flatMap(({ request }) => request.ifNoneExist ?? []);
  const isTransaction = bundle?.type === 'transaction';
  const {
    maxEntries = Infinity,
    maxConditionalEntries = Infinity,
    maxPageSize = Infinity,
  } = limits;
  const broken = {
    'too many entries':
      entries.length > (conditions[0] ? Math.min(maxConditionalEntries, maxEntries) : maxEntries),
    'too large a page': urls.some((one) => Number(/_count=(\d+)/.exec(one)?.[1]) > maxPageSize),
    'a condition other than identifier':
      limits.identifierConditionsOnly && conditions.some((one) => !/^identifier=[^&]+$/.test(one)),
    'a form-encoded search': limits.noFormSearch && method === 'POST' && url.includes('/_search'),
    'an unresolved reference in an extension':
      limits.noReferencesInExtensions &&
      extensionsIn(entries).some((resource) => newResourcesIn({ resource })[0]),
    'a circular reference': limits.noCircles && hasCircle(entries),
    'a transaction': limits.noTransactions && isTransaction,
    'a reference between the entries of a batch':
      bundle?.type === 'batch' && entries.some((entry) => newResourcesIn(entry).length > 0),
    "a type's history": limits.noTypeHistory && /\/[A-Z]\w+\/_history/.test(url),
    'a missing header': limits.needsHeader && !headers[limits.needsHeader],
  };
  return Object.entries(broken).find(([, isBroken]) => isBroken)?.[0];
}

function extensionsIn(value: any): unknown[] {
  if (typeof value !== 'object') return [];
  return Object.entries(value).flatMap(([key, child]) =>
    key === 'extension' ? [child] : extensionsIn(child),
  );
}

function newResourcesIn({ resource = {} }: any) {
  return [...JSON.stringify(resource).matchAll(/"reference":"(urn:uuid:[^"]+)"/g)].map(
    ([, url]) => url,
  );
}

/** Entries that refer to no remaining one are taken away until only circles are left. */
function hasCircle(entries: any[]): boolean {
  const urls = new Set(entries.map(({ fullUrl }) => fullUrl));
  const waiting = entries.filter((entry) => newResourcesIn(entry).some((url) => urls.has(url)));
  return waiting.length > 0 && (waiting.length === entries.length || hasCircle(waiting));
}

/** Takes out of a search's or a history's answer what the vendor would not have in it. */
function thinOut(bundle: any, query: string, limits: Limits, indexedUpTo: number) {
  const { lag, identifiersDoNotLag, noOldVersions } = limits;
  if (!bundle?.entry) return;
  if (noOldVersions && /[A-Z]\w+\/[\w.-]+\/_history/.test(query)) bundle.entry.length = 1;
  if (bundle.type !== 'searchset' || !lag || (identifiersDoNotLag && query.includes('identifier=')))
    return;
  bundle.entry = bundle.entry.filter(
    ({ resource }) => Date.parse(resource.meta.lastUpdated) <= indexedUpTo,
  );
}

/** Stamps the resources by another clock, and applies the search's `_lastUpdated` to those stamps. */
function byClock(body: string, url: string, clock: (time: number) => number) {
  const stamped = body.replace(/(?<="lastUpdated":")[^"]+/g, (time) =>
    new Date(clock(Date.parse(time))).toISOString(),
  );
  const since = SINCE.exec(decodeURIComponent(url))?.[1];
  if (!since) return stamped;
  const bundle = JSON.parse(stamped);
  const entry = bundle.entry?.filter(({ resource }) => resource.meta.lastUpdated >= since);
  return JSON.stringify({ ...bundle, entry });
}

/** JSON.parse would turn 1.50 into 1.5, which in FHIR is another value. */
function keepingDecimals(body: string) {
  const json = JSON.parse(body.replace(/("value": ?)(-?\d+\.\d+)/g, '$1"decimal:$2"'));
  return { json, toText: () => JSON.stringify(json).replace(/"decimal:([-\d.]+)"/g, '$1') };
}

function outcome(refusal: string) {
  const issue = [{ severity: 'error', code: 'not-supported', diagnostics: `Refused: ${refusal}` }];
  return { resourceType: 'OperationOutcome', issue };
}

function endToEnd(headers: IncomingHttpHeaders) {
  const hops = ['host', 'connection', 'keep-alive', 'transfer-encoding', 'content-length'];
  return Object.fromEntries(Object.entries(headers).filter(([name]) => !hops.includes(name)));
}

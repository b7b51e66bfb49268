import { once, setMaxListeners } from 'node:events';
import { createServer, type IncomingHttpHeaders, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { buffer } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { Pool, type Dispatcher } from 'undici';

export interface SeenRequest {
  method: string;
  /** The path and query. */
  url: string;
  headers: IncomingHttpHeaders;
  body: string;
}

export type Fault =
  /** Resets the connection. The server never sees the request. */
  | { type: 'down' }
  /** Forwards the request after a delay, even if the client has given up by then. */
  | { type: 'slow'; delay: number }
  /** Holds the request until `until` resolves, and then forwards it. */
  | { type: 'hold'; until: Promise<unknown> }
  /** 429, with Retry-After in seconds. */
  | { type: 'throttle'; retryAfter?: number }
  /** An OperationOutcome, with 503 unless told otherwise. */
  | { type: 'error'; status?: number }
  /** A web server's error page, with 502 unless told otherwise. */
  | { type: 'html'; status?: number }
  /** An OperationOutcome that quotes the whole request, with 400 unless told otherwise. */
  | { type: 'echo'; status?: number }
  /** Lets the server commit, and resets the connection in place of its answer. */
  | { type: 'drop-response' }
  /** Any other answer. An object is sent as FHIR JSON. */
  | { type: 'answer'; status: number; headers?: Record<string, string>; body?: string | object };

export interface FaultScope {
  when?: (request: SeenRequest) => boolean;
  /** How many requests it strikes before it ends by itself. */
  times?: number;
}

export type FaultProxy = Awaited<ReturnType<typeof startFaultProxy>>;

const HOP_HEADERS = ['host', 'connection', 'keep-alive', 'transfer-encoding', 'content-length'];

export const isTransaction = ({ method, body }: SeenRequest) =>
  method === 'POST' && body.includes('"type":"transaction"');

/**
 * A reverse proxy on loopback that injects faults in front of a FHIR server. Like many real ones,
 * it leaves the server's own address in paging links. A long run should pass `record: false`.
 */
export async function startFaultProxy(target: string, { port = 0, record = true } = {}) {
  const { origin, pathname } = new URL(target);
  const upstream = new Pool(origin);
  const closing = new AbortController();
  setMaxListeners(0, closing.signal);
  const requests: SeenRequest[] = [];
  const active = new Set<{ fault: Fault } & Required<FaultScope>>();
  const counts = { requests: 0, faults: 0, connections: 0 };

  function faultFor(request: SeenRequest): Fault | undefined {
    const rule = [...active].find(({ when }) => when(request));
    if (!rule) return undefined;
    if (--rule.times <= 0) active.delete(rule);
    counts.faults++;
    return rule.fault;
  }

  async function serve(request: SeenRequest, response: ServerResponse) {
    counts.requests++;
    if (record) requests.push(request);
    const fault = faultFor(request);
    if (fault?.type === 'down') return reset(response);
    const canned = fault && cannedAnswer(fault, request);
    if (canned) return reply(response, canned);
    if (fault?.type === 'slow') await sleep(fault.delay, undefined, { signal: closing.signal });
    if (fault?.type === 'hold') await fault.until;

    const answer = await upstream.request({
      method: request.method as Dispatcher.HttpMethod,
      path: request.url,
      headers: endToEnd(request.headers),
      body: request.body || undefined,
    });
    const body = await buffer(answer.body);
    if (fault?.type === 'drop-response') return reset(response);
    response.writeHead(answer.statusCode, endToEnd(answer.headers)).end(body);
  }

  const server = createServer({ keepAliveTimeout: 65_000 }, (incoming, response) => {
    const { method = '', url = '', headers } = incoming;
    buffer(incoming)
      .then((body) => serve({ method, url, headers, body: body.toString() }, response))
      .catch(() => response.destroy());
  });
  server.on('connection', () => counts.connections++);
  await once(server.listen(port, '127.0.0.1'), 'listening');

  return {
    /** Stands in for the target's base URL. */
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}${pathname.replace(/\/$/, '')}`,
    requests,
    counts,
    /** Starts a fault, and returns the function that ends it. The oldest one that applies strikes. */
    inject(fault: Fault, { when = () => true, times = Infinity }: FaultScope = {}) {
      const rule = { fault, when, times };
      active.add(rule);
      return () => void active.delete(rule);
    },
    /** Ends every fault. */
    heal: () => active.clear(),
    /** Forgets what was recorded and counted. */
    forget() {
      requests.length = 0;
      Object.assign(counts, { requests: 0, faults: 0, connections: 0 });
    },
    async close() {
      closing.abort();
      const closed = new Promise((resolve) => server.close(resolve));
      server.closeAllConnections();
      await Promise.all([closed, upstream.destroy()]);
    },
  };
}

type Answer = Omit<Extract<Fault, { type: 'answer' }>, 'type'>;

function cannedAnswer(fault: Fault, request: SeenRequest): Answer | undefined {
  switch (fault.type) {
    case 'throttle': {
      const headers = { 'retry-after': String(fault.retryAfter ?? 1) };
      return { status: 429, headers, body: outcome('throttled', 'Too many requests') };
    }
    case 'error':
      return { status: fault.status ?? 503, body: outcome('exception', 'Injected fault') };
    case 'html': {
      const body = '<!DOCTYPE html><html><body><h1>Down for maintenance</h1></body></html>';
      return { status: fault.status ?? 502, headers: { 'content-type': 'text/html' }, body };
    }
    case 'echo': {
      const { url, headers, body } = request;
      const text = `Cannot process ${url} ${headers.authorization ?? ''} ${body}`;
      return { status: fault.status ?? 400, body: outcome('processing', text) };
    }
    case 'answer':
      return fault;
    default:
      return undefined;
  }
}

function outcome(code: string, diagnostics: string) {
  return { resourceType: 'OperationOutcome', issue: [{ severity: 'error', code, diagnostics }] };
}

function reply(response: ServerResponse, { status, headers, body }: Answer) {
  response.writeHead(status, { 'content-type': 'application/fhir+json', ...headers });
  response.end(typeof body === 'object' ? JSON.stringify(body) : body);
}

function reset(response: ServerResponse) {
  response.socket?.resetAndDestroy();
}

function endToEnd(headers: IncomingHttpHeaders) {
  return Object.fromEntries(
    Object.entries(headers).filter(([name]) => !HOP_HEADERS.includes(name)),
  );
}

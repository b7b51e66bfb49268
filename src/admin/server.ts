import { isIPv6, type AddressInfo } from 'node:net';
import { fastify, type FastifyInstance, type FastifyReply, type FastifyRequest } from 'fastify';
import { z } from 'zod';
import type { Gateway } from '../gateway/gateway.js';
import { ListenError } from '../gateway/runtime/listen-error.js';
import { originOf } from '../gateway/runtime/log.js';
import { authorize, checkSite } from './access.js';
import { auditor } from './auditing.js';
import { serveConsole } from './console-files.js';
import { asHttpError } from './errors.js';
import { describeIssues } from './filter.js';
import { startMetrics } from './metrics.js';
import { badRequest, HttpError, type Caller, type Route } from './route.js';
import { probeRoutes } from './routes/status.js';
import { WrongTokens } from './wrong-tokens.js';

export interface Admin {
  url: string;
  close(): Promise<void>;
}

const HEADERS = {
  'content-security-policy':
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; " +
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
  'x-content-type-options': 'nosniff',
  'cross-origin-resource-policy': 'same-origin',
  'referrer-policy': 'no-referrer',
  'cache-control': 'no-store',
};
const NO_PARAMETERS = z.strictObject({});
const NOBODY: Caller = { name: '', role: 'read-only' };
const REQUEST_TIMEOUT = 60_000;
/** For requests under way when the process stops. */
const CLOSING_GRACE = 3000;

/** Starts the HTTP server. Without `api` it has only `/health`, `/ready` and `/metrics`. */
export async function startAdmin(gateway: Gateway, { api }: { api: boolean }): Promise<Admin> {
  const { config, log } = gateway.services;
  const { host, port, tls } = config.http;
  const bodyLimit = config.limits.httpBody;
  const https = tls && { ...tls, requestCert: Boolean(tls.ca), rejectUnauthorized: true };
  const options = { bodyLimit, requestTimeout: REQUEST_TIMEOUT, frameworkErrors: refuseUrl };
  const app = (https ? fastify({ ...options, https }) : fastify(options)) as FastifyInstance;

  // A message's bytes must reach intake as they were sent, whatever they are labelled as.
  app.removeAllContentTypeParsers();
  app.addContentTypeParser('*', { parseAs: 'buffer' }, (_request, body, done) => done(null, body));
  app.addHook('onRequest', (_request, reply, done) => {
    reply.headers(HEADERS);
    done();
  });
  app.setNotFoundHandler(() => {
    throw new HttpError(404, { code: 'not-found', text: 'No such route; see /api/openapi.json.' });
  });
  const wrongTokens = new WrongTokens(log);
  app.setErrorHandler(async (error, request, reply) => {
    const known = asHttpError(error, bodyLimit);
    if (!known)
      log.error({ route: request.routeOptions.url, ...originOf(error) }, 'internal error');
    const { status, fault } =
      known ?? new HttpError(500, { code: 'internal-error', text: 'See the log.' });
    if (status === 401) reply.header('www-authenticate', 'Bearer');
    if (status === 401 && request.headers.authorization) {
      gateway.services.events.emit('wrong-token');
      if (!(await wrongTokens.hold(request.ip))) reply.header('connection', 'close');
    }
    return reply.code(status).type('application/json').send({ error: fault });
  });

  const probes = probeRoutes(startMetrics(gateway));
  addRoutes(app, api ? (await import('./routes/index.js')).allRoutes(probes) : probes, gateway);
  if (api) serveConsole(app);

  await app.listen({ host, port }).catch((error: unknown) => {
    throw new ListenError('The HTTP server', config.http, error);
  });
  const address = `${isIPv6(host) ? `[${host}]` : host}:${(app.server.address() as AddressInfo).port}`;
  return {
    url: `${tls ? 'https' : 'http'}://${address}`,
    async close() {
      const timer = setTimeout(() => app.server.closeAllConnections(), CLOSING_GRACE);
      await app.close();
      clearTimeout(timer);
      wrongTokens.endRound();
    },
  };
}

function refuseUrl(_error: Error, _request: FastifyRequest, reply: FastifyReply): void {
  const { status, fault } = badRequest('The path is malformed or too long.');
  void reply.code(status).headers(HEADERS).send({ error: fault });
}

function readQuery({ method, query: schema }: Route, sent: object): Record<string, unknown> {
  const entries = Object.entries(sent);
  // A form leaves its unused fields empty. But in a change, a script's unset variable would widen
  // "this order" to every message.
  const empty = entries.find(([name, value]) => value === '' && schema && name in schema.shape);
  if (empty && method !== 'GET') throw badRequest(`${empty[0]}: is empty; fill it or leave it out`);
  const given = Object.fromEntries(entries.filter(([, value]) => value !== ''));
  const { data, error } = (schema ?? NO_PARAMETERS).safeParse(given);
  if (error) throw badRequest(describeIssues(error));
  return data;
}

function addRoutes(app: FastifyInstance, routes: readonly Route[], gateway: Gateway): void {
  const { services } = gateway;
  const record = auditor(services.queue, services.log);
  const callers = new WeakMap<FastifyRequest, Caller>();
  for (const route of routes) {
    app.route({
      method: route.method,
      url: route.path,
      // Before the body is read, so that a stranger cannot make the gateway hold one.
      onRequest(request, _reply, done) {
        if (route.role === 'anyone') return done();
        const { http } = services.config;
        checkSite(request.headers, http);
        callers.set(request, authorize(request.headers.authorization, route.role, http));
        done();
      },
      handler(request, reply) {
        const query = readQuery(route, request.query as object);
        const { id = '' } = request.params as { id?: string };
        const isOfMessage = route.path.startsWith('/api/messages/:id');
        const messageId = isOfMessage ? id : (query.id as string | undefined);
        const caller = callers.get(request) ?? NOBODY;
        reply.code(route.status ?? 200);
        if (route.gives) reply.type(route.gives);
        return route.handle({
          ...{ gateway, services, caller, id, query, reply },
          body: (request.body as Buffer | undefined) ?? Buffer.alloc(0),
          audit: (action, detail) =>
            record({ actor: caller.name, action, messageId, detail }, caller.role),
        });
      },
    });
  }
}

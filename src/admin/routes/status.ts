import { Registry } from 'prom-client';
import { z } from 'zod';
import { QueueError } from '../../queue/index.js';
import * as api from '../api-types.js';
import { pageSchema } from '../filter.js';
import { readOverview } from '../overview.js';
import { route, type Route } from '../route.js';
import { iso } from '../views.js';

/** What every process with an HTTP port answers. */
export function probeRoutes(scrape: () => Promise<string>): Route[] {
  return [
    route({
      method: 'GET',
      path: '/health',
      operationId: 'getHealth',
      answers: { 200: api.health },
      summary: 'Whether the process is alive',
      role: 'anyone',
      handle: () => ({ status: 'ok' }),
    }),
    route({
      method: 'GET',
      path: '/ready',
      operationId: 'getReadiness',
      answers: { 200: api.health },
      summary: 'Whether messages can be stored. The FHIR server need not be up',
      role: 'anyone',
      async handle({ services }) {
        const { full } = await services.queue.check();
        if (full) throw new QueueError('redis-full', 'Redis is full.');
        return { status: 'ready' };
      },
    }),
    route({
      method: 'GET',
      path: '/metrics',
      operationId: 'getMetrics',
      answers: { 200: undefined },
      summary: 'Prometheus metrics',
      role: 'read-only',
      gives: Registry.PROMETHEUS_CONTENT_TYPE,
      handle: scrape,
    }),
  ];
}

export const statusRoutes = [
  route({
    method: 'GET',
    path: '/api/overview',
    operationId: 'getOverview',
    answers: { 200: api.overview },
    summary: 'Feeds, destinations, the FHIR server, the backlog, traffic and failures',
    role: 'read-only',
    async handle({ gateway, services }): Promise<api.Overview> {
      const [overview, error] = await Promise.all([readOverview(gateway), services.fhir.trouble()]);
      return { ...overview, fhir: { ...overview.fhir, reachable: !error, error } };
    },
  }),
  route({
    method: 'GET',
    path: '/api/session',
    operationId: 'getSession',
    answers: { 200: api.session },
    summary: "The caller's name and role",
    role: 'read-only',
    handle: ({ caller, services: { config } }): api.Session => ({
      ...caller,
      signedIn: config.http.tokens.length > 0,
      feeds: config.feeds.map(({ name }) => name),
      destinations: config.destinations.map(({ name }) => name),
    }),
  }),
  route({
    method: 'GET',
    path: '/api/audit',
    operationId: 'listAudit',
    answers: { 200: api.auditPage },
    summary: 'Who viewed, retried, edited or skipped what, newest first',
    role: 'operator',
    query: pageSchema.extend({
      operatorsOnly: z.stringbool().optional().describe('Leaves out what read-only tokens did.'),
    }),
    async handle({ services, query }): Promise<api.Page<api.AuditItem>> {
      const { items, next } = await services.queue.audit.list(query);
      return {
        items: items.map(({ id, at, ...item }) => ({ at: iso(at), ...item })),
        next: next ?? null,
      };
    },
  }),
];

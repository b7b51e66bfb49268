import { z } from 'zod';
import { gatherFromResources } from '../../fhir/graph/from-resources.js';
import { isJsonObject, parseFhir } from '../../fhir/model/json.js';
import { isResource } from '../../fhir/rest/answers.js';
import { batchOf, readBatch, type Batch } from '../../gateway/export/load/batch.js';
import { exportOnRequest } from '../../gateway/export/exporter.js';
import type { Exported } from '../../gateway/export/outbox.js';
import { WAKE } from '../../gateway/export/poller.js';
import { isOnServer } from '../../fhir/model/order-graph.js';
import type { Services } from '../../gateway/services.js';
import * as api from '../api-types.js';
import { badRequest, HttpError, named, route, type Route } from '../route.js';

const FORMS = 'an order resource, a Bundle, or {"reference": "ServiceRequest/7"}';

function parseBody(body: Buffer): unknown {
  try {
    return parseFhir(new TextDecoder().decode(body));
  } catch (error) {
    throw badRequest(`The body must be JSON (${(error as Error).message}): ${FORMS}.`);
  }
}

async function readOrders(given: unknown, services: Services): Promise<Batch> {
  const { fhir } = services;
  if (isResource(given)) {
    const batch = { ...gatherFromResources([given]), versions: new Map() };
    // An order by itself refers to its patient and the rest on the server.
    const isWhole = batch.graphs.every(({ order, targets }) => targets.has(order.subject));
    if (given.resourceType === 'Bundle' || isWhole) return batch;
    const id = given.id ?? batch.graphs[0]?.key.split('#')[1];
    return { ...(await batchOf([{ ...given, id }], services)), versions: new Map() };
  }
  const reference = isJsonObject(given) ? given.reference : undefined;
  if (typeof reference !== 'string' || !isOnServer(reference)) {
    throw badRequest(`The body must be ${FORMS}.`);
  }
  const isOrder = (await fhir.release()).orderTypes.includes(reference.split('/')[0] ?? '');
  const native = isOrder && (await fhir.client.read(reference));
  if (native) return readBatch([native], services);
  throw new HttpError(404, {
    code: 'not-found',
    text: `The FHIR server has no order ${reference}.`,
  });
}

/** A notification is only a wake-up: the poll finds what changed, so its body is not trusted. */
function hook(method: Route['method'], path: string, operationId: string): Route {
  return route({
    method,
    path,
    operationId,
    answers: { 200: api.outcome },
    summary: 'A rest-hook notification, which makes the gateway poll at once',
    role: 'read-only',
    query: z.looseObject({}),
    async handle({ services }) {
      await services.queue.signals.send(WAKE);
      return {
        resourceType: 'OperationOutcome',
        issue: [{ severity: 'information', code: 'informational' }],
      };
    },
  });
}

export const exportRoutes = [
  route({
    method: 'POST',
    path: '/api/export',
    operationId: 'exportOrder',
    answers: { 202: api.exportReport, 422: api.exportReport.or(api.errorAnswer) },
    summary: `Queue an order for its destinations. The body is ${FORMS}`,
    role: 'operator',
    query: z.strictObject({
      destination: z.string().optional().describe('This one alone, whatever its filter says.'),
    }),
    takes: 'application/fhir+json',
    status: 202,
    async handle({ services, query, body, audit, reply }) {
      const given = parseBody(body);
      const destinations = query.destination
        ? [named('destination', query.destination, services.settings().destinations)]
        : [...services.settings().destinations.values()];
      if (destinations.length === 0) throw badRequest('The config has no destinations.');
      const batch = await readOrders(given, services);
      const orders = [...batch.graphs, ...batch.unreadable].map(({ key }) => key);
      if (orders.length === 0) throw badRequest(`The body holds no order; it must be ${FORMS}.`);

      await audit('export', { ...query, orders });
      const items: Exported[] = [];
      for (const destination of destinations) {
        const options = { filtered: !query.destination };
        items.push(...(await exportOnRequest(batch, destination, options, services)));
      }
      const isSent = items.some(
        ({ control, withheld }) => control ?? withheld?.code === 'unchanged',
      );
      return reply.code(isSent ? 202 : 422).send({ items });
    },
  }),
  hook('POST', '/hooks/fhir', 'notify'),
  // A subscription with a payload sends the resource as an update.
  hook('PUT', '/hooks/fhir/:type/:id', 'notifyOfResource'),
];

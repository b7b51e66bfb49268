import { z } from 'zod';
import { stringifyFhir } from '../../fhir/model/json.js';
import { asFrame } from '../../gateway/inbound/intake.js';
import { decodeMessage } from '../../v2/decode.js';
import * as api from '../api-types.js';
import { filterSchema, pageSchema, toMessageFilter } from '../filter.js';
import { badRequest, HL7_TYPE, named, route, storedMessage, type Call } from '../route.js';
import { deliveryOf, faultOf, messageDetail, messageItem } from '../views.js';
import type { Feed } from '../../gateway/channels/settings.js';

export const feedParameter = z.string().optional().describe('The first feed unless given.');

export function chosenFeed({ services, query }: Call<{ feed?: string }>): Feed {
  return named(
    'feed',
    query.feed ?? services.config.feeds[0]?.name ?? '',
    services.settings().feeds,
  );
}

export function requireBody({ body }: Call<unknown>, what: string): Buffer {
  if (body.length === 0) throw badRequest(`The body must be ${what}.`);
  return body;
}

const STATUS_OF_INTAKE = {
  queued: 202,
  duplicate: 200,
  ignored: 200,
  rejected: 422,
  'not-stored': 503,
};

export const messageRoutes = [
  route({
    method: 'GET',
    path: '/api/messages',
    operationId: 'searchMessages',
    answers: { 200: api.messagePage },
    summary: 'Search messages, newest first',
    role: 'read-only',
    query: filterSchema.extend(pageSchema.shape),
    async handle({ services, query, audit }): Promise<api.Page<api.MessageItem>> {
      const { limit, cursor, ...filter } = query;
      await audit('search', filter);
      const { messages } = services.queue;
      const { items, next } = await messages.search({ ...toMessageFilter(filter), limit, cursor });
      return { items: items.map(messageItem), next: next ?? null };
    },
  }),
  route({
    method: 'GET',
    path: '/api/messages/:id',
    operationId: 'getMessage',
    answers: { 200: api.messageDetail },
    summary: 'One message, with its text, ACK, history and effects',
    role: 'read-only',
    async handle({ services, id, audit }) {
      const message = await storedMessage(services, id);
      await audit('view');
      return messageDetail(message, services);
    },
  }),
  route({
    method: 'GET',
    path: '/api/messages/:id/fhir',
    operationId: 'getWrittenFhir',
    answers: { 200: api.writtenFhir },
    summary: 'The versions of the resources that a message wrote, read from the FHIR server',
    role: 'read-only',
    async handle({ services, id, audit }): Promise<api.WrittenFhir> {
      const { written = [] } = deliveryOf(await storedMessage(services, id));
      await audit('view-fhir');
      const found = await services.fhir.client.getAll(
        written.map(({ reference, versionId }) =>
          versionId ? `${reference}/_history/${versionId}` : reference,
        ),
      );
      const jsonOf = ([resource]: unknown[] = []): string | undefined =>
        resource ? stringifyFhir(resource, 2) : undefined;
      return { items: written.map((item, index) => ({ ...item, json: jsonOf(found[index]) })) };
    },
  }),
  route({
    method: 'POST',
    path: '/api/messages',
    operationId: 'submitMessage',
    answers: {
      200: api.receipt,
      202: api.receipt,
      422: api.receipt,
      503: api.receipt.or(api.errorAnswer),
    },
    summary: 'Take one v2 message, as a feed does',
    role: 'operator',
    query: z.strictObject({ feed: feedParameter }),
    takes: HL7_TYPE,
    status: 202,
    async handle(call): Promise<api.Receipt> {
      const feed = chosenFeed(call);
      const frame = asFrame(requireBody(call, 'one HL7 v2 message'), feed);
      await call.audit('submit', { feed: feed.name });
      const { outcome, id, state, validation, reply } = await call.services.intake.receive(
        frame,
        feed,
      );
      const notStored = { code: 'not-stored', text: 'The message cannot be stored now.' };
      const error = outcome === 'not-stored' ? notStored : validation.error;
      call.reply.code(STATUS_OF_INTAKE[validation.error && id ? 'rejected' : outcome]);
      return {
        id,
        state,
        duplicate: outcome === 'duplicate',
        ack: reply && decodeMessage(reply, feed.charset).text,
        error: error && faultOf(error),
      };
    },
  }),
];

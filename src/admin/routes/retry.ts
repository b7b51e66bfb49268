import { z } from 'zod';
import {
  changeAll,
  resubmitMessage,
  retryMessage,
  type Refusal,
} from '../../gateway/operator/retry.js';
import type { Change } from '../../queue/index.js';
import { INBOUND_LANE, laneOf } from '../../queue/message.js';
import * as api from '../api-types.js';
import { filterSchema, toMessageFilter } from '../filter.js';
import { HL7_TYPE, HttpError, named, route, storedMessage, type Call } from '../route.js';
import { inOwnCharset, withSegmentEnds } from '../../v2/typed-text.js';
import { charsetOf, messageItem, whyUnchanged } from '../views.js';
import { requireBody } from './messages.js';

const confirmation = z.strictObject({
  confirmPatient: z.stringbool().optional().describe('Vouch for a patient match that was doubted.'),
});

function refusal(change: Exclude<Change, { ok: true }> | Refusal): HttpError {
  const status = change.reason === 'refused' ? 422 : change.reason === 'not-found' ? 404 : 409;
  return new HttpError(status, whyUnchanged(change));
}

async function changed(
  change: Change | Refusal,
  { services, id }: Call<unknown>,
): Promise<unknown> {
  if (!change.ok) throw refusal(change);
  return messageItem(await storedMessage(services, id));
}

const laneRoutes = (['pause', 'resume'] as const).map((action) =>
  route({
    method: 'POST',
    path: `/api/delivery/${action}`,
    operationId: `${action}Delivery`,
    answers: { 200: api.pause },
    summary: `${action === 'pause' ? 'Pause' : 'Resume'} delivery to the FHIR server, or to one destination`,
    role: 'operator',
    query: z.strictObject({ destination: z.string().optional() }),
    async handle({ services, query: { destination }, audit }) {
      if (destination) named('destination', destination, services.settings().destinations);
      await audit(action, { destination });
      await services.queue.lanes[action](destination ? laneOf('out', destination) : INBOUND_LANE);
      return { paused: action === 'pause' };
    },
  }),
);

export const mendingRoutes = [
  route({
    method: 'POST',
    path: '/api/messages/:id/retry',
    operationId: 'retryMessage',
    answers: { 200: api.messageItem },
    summary: "Queue a finished message again, with today's config",
    role: 'operator',
    query: confirmation,
    async handle(call) {
      const { services, id, caller, query, audit } = call;
      await storedMessage(services, id);
      await audit('retry', query);
      return changed(await retryMessage(services, id, { actor: caller.name, ...query }), call);
    },
  }),
  route({
    method: 'POST',
    path: '/api/messages/:id/skip',
    operationId: 'skipMessage',
    answers: { 200: api.messageItem },
    summary: 'Give up on a queued, failed or rejected message',
    role: 'operator',
    async handle(call) {
      const { services, id, caller, audit } = call;
      await storedMessage(services, id);
      await audit('skip');
      return changed(await services.queue.messages.skip(id, { actor: caller.name }), call);
    },
  }),
  route({
    method: 'POST',
    path: '/api/messages/:id/resubmit',
    operationId: 'resubmitMessage',
    answers: { 202: api.messageItem },
    summary: 'Queue an edited copy of a message, which is kept and linked to it',
    role: 'operator',
    query: confirmation,
    takes: HL7_TYPE,
    status: 202,
    async handle(call) {
      const { services, id, caller, query, audit } = call;
      const original = await storedMessage(services, id);
      const edited = requireBody(call, 'the edited message');
      await audit('resubmit', query);
      const bytes = inOwnCharset(withSegmentEnds(edited), charsetOf(original, services));
      const copy = await resubmitMessage(services, id, bytes, { actor: caller.name, ...query });
      if (!copy.ok) throw refusal(copy);
      if (copy.id) return messageItem(await storedMessage(services, copy.id));
      throw new HttpError(503, { code: 'not-stored', text: 'The copy cannot be stored now.' });
    },
  }),
  route({
    method: 'POST',
    path: '/api/messages/retry',
    operationId: 'retryMessages',
    answers: { 200: api.counts },
    summary: 'Retry all that match, in their first order; failed ones unless state is given',
    role: 'operator',
    query: filterSchema,
    async handle({ services, caller, query, audit }) {
      await audit('retry-all', query);
      return changeAll(services, toMessageFilter({ state: ['failed'], ...query }), (id) =>
        retryMessage(services, id, { actor: caller.name }),
      );
    },
  }),
  route({
    method: 'POST',
    path: '/api/messages/skip',
    operationId: 'skipMessages',
    answers: { 200: api.counts },
    summary: 'Skip all that match; failed ones unless state is given',
    role: 'operator',
    query: filterSchema,
    async handle({ services, caller, query, audit }) {
      await audit('skip-all', query);
      return changeAll(services, toMessageFilter({ state: ['failed'], ...query }), (id) =>
        services.queue.messages.skip(id, { actor: caller.name }),
      );
    },
  }),
  ...laneRoutes,
];

import { Readable } from 'node:stream';
import { z } from 'zod';
import { changeAll, retryMessage } from '../../gateway/operator/retry.js';
import { mllpOptions } from '../../gateway/export/build.js';
import type { Services } from '../../gateway/services.js';
import type { StoredMessage } from '../../queue/message.js';
import { writeBatch } from '../../v2/batch.js';
import { MllpClient, MllpError, type ClientOptions } from '../../v2/mllp/client.js';
import { parseAddress } from '../../v2/mllp/dial.js';
import * as api from '../api-types.js';
import { filterSchema, toMessageFilter, type Filter } from '../filter.js';
import { badRequest, HL7_TYPE, HttpError, route, storedMessage } from '../route.js';

const MAX_REFUSALS_LISTED = 100;

const selection = filterSchema.extend({
  id: z.string().optional().describe('One message, in place of a filter.'),
});

type Selection = Filter & { id?: string };

/** Oldest first. */
async function* selected(services: Services, query: Selection): AsyncGenerator<StoredMessage> {
  const { messages } = services.queue;
  const summaries = query.id ? [{ id: query.id }] : messages.walk(toMessageFilter(query));
  for await (const { id } of summaries) {
    const message = await messages.get(id);
    if (message && isWhole(message)) yield message;
  }
}

function isWhole({ size, error, history }: StoredMessage): boolean {
  const codes = [error, ...history.map((entry) => entry.error)].map((one) => one?.code);
  return size > 0 && !codes.includes('too-large') && !codes.includes('not-hl7');
}

/** Refuses an id that would select nothing. */
async function checkId(services: Services, { id }: Selection): Promise<StoredMessage | undefined> {
  const message = id === undefined ? undefined : await storedMessage(services, id);
  if (!message || isWhole(message)) return message;
  throw new HttpError(422, { code: 'not-whole', text: `No whole message was kept as ${id}.` });
}

/**
 * A receiver acts on what it gets. So unless the search says otherwise, it gets only what was
 * delivered, and an order comes once: a destination gets its own messages, others what came in.
 */
function withDefaults(query: Selection, to: string, { settings }: Services): Selection {
  const hasSide = query.feed ?? query.destination ?? query.direction;
  const side: Selection = settings().destinations.has(to)
    ? { destination: to }
    : { direction: 'in' };
  return { state: ['delivered'], ...(!hasSide && side), ...query };
}

async function* unreplaced(all: AsyncIterable<StoredMessage>): AsyncGenerator<StoredMessage> {
  for await (const message of all) if (!message.resubmittedAs) yield message;
}

function addressOf(to: string, { settings }: Services): ClientOptions {
  const destination = settings().destinations.get(to);
  const address = destination ? mllpOptions(destination) : parseAddress(to);
  if (address) return address;
  throw badRequest('to: must be fhir, the name of a destination, or HOST:PORT');
}

async function sendAll(
  messages: AsyncIterable<StoredMessage>,
  address: ClientOptions,
): Promise<api.ReplayReport> {
  const client = new MllpClient(address);
  const result: api.ReplayReport = { accepted: 0, refused: 0, refusals: [] };
  let last = '';
  try {
    for await (const { id, raw } of messages) {
      last = id;
      const reply = await client.send(raw);
      if (!reply || reply.accepted) result.accepted++;
      else if (++result.refused <= MAX_REFUSALS_LISTED) {
        result.refusals.push({ id, text: `${reply.code} ${reply.reason}`.trim() });
      }
    }
    return result;
  } catch (error) {
    if (!(error instanceof MllpError)) throw error;
    return { ...result, error: { code: error.code, text: `Stopped at ${last}: ${error.message}` } };
  } finally {
    await client.close();
  }
}

export const replayRoutes = [
  route({
    method: 'POST',
    path: '/api/replay',
    operationId: 'replayMessages',
    answers: { 200: api.replayed, 502: api.replayReport },
    summary: 'Replay stored messages in their first order, to the FHIR server or over MLLP',
    role: 'operator',
    query: selection.extend({
      to: z.string().describe('fhir, the name of a destination, or HOST:PORT.'),
    }),
    async handle({ services, caller, query, audit, reply }) {
      const one = await checkId(services, query);
      if (query.to !== 'fhir') {
        const address = addressOf(query.to, services);
        await audit('replay', query);
        const messages = selected(services, withDefaults(query, query.to, services));
        const result = await sendAll(one ? messages : unreplaced(messages), address);
        return reply.code('error' in result ? 502 : 200).send(result);
      }

      const filter = toMessageFilter({ state: ['delivered'], ...query });
      if ((one ?? filter).direction === 'out')
        throw badRequest('Only inbound messages go to FHIR.');
      await audit('replay', query);
      const retry = (id: string): Promise<{ ok: boolean }> =>
        retryMessage(services, id, { actor: caller.name });
      if (!one) return changeAll(services, { ...filter, direction: 'in' }, retry);
      const { ok } = await retry(one.id);
      return { changed: Number(ok), unchanged: Number(!ok) };
    },
  }),
  route({
    method: 'GET',
    path: '/api/batch',
    operationId: 'downloadBatch',
    answers: { 200: undefined },
    summary: 'Download stored messages as a batch file, oldest first',
    role: 'read-only',
    query: selection,
    gives: HL7_TYPE,
    async handle({ services, query, audit, reply }) {
      await checkId(services, query);
      await audit('download', query);
      async function* bytes(): AsyncGenerator<Buffer> {
        for await (const { raw } of selected(services, query)) yield raw;
      }
      reply.header('content-disposition', 'attachment; filename="messages.hl7"');
      return reply.send(Readable.from(writeBatch(bytes()), { objectMode: false }));
    },
  }),
];

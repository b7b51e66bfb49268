import { Readable } from 'node:stream';
import { z } from 'zod';
import { changeAll, retryMessage } from '../../gateway/mending.js';
import { mllpOptions } from '../../gateway/outgoing.js';
import type { Services } from '../../gateway/services.js';
import type { StoredMessage } from '../../queue/message.js';
import { writeBatch } from '../../v2/batch.js';
import { MllpClient, MllpError, type ClientOptions } from '../../v2/mllp/client.js';
import { parseAddress } from '../../v2/mllp/dial.js';
import { filterSchema, toMessageFilter, type Filter } from '../filter.js';
import { badRequest, HL7_TYPE, route, storedMessage } from '../route.js';

const MAX_REFUSALS_LISTED = 100;

const selection = filterSchema.extend({
  id: z.string().optional().describe('One message, in place of a filter.'),
});

type Selection = Filter & { id?: string };

/** Oldest first, and without those of which no whole message was kept. */
async function* selected(services: Services, query: Selection): AsyncGenerator<StoredMessage> {
  const { messages } = services.queue;
  const summaries = query.id ? [{ id: query.id }] : messages.walk(toMessageFilter(query));
  for await (const { id } of summaries) {
    const message = await messages.get(id);
    const isBroken = ['too-large', 'not-hl7'].includes(message?.error?.code ?? '');
    if (message && message.size > 0 && !isBroken) yield message;
  }
}

function addressOf(to: string, { destinations }: Services): ClientOptions {
  const destination = destinations.get(to);
  const address = destination ? mllpOptions(destination) : parseAddress(to);
  if (address) return address;
  throw badRequest('to: must be fhir, the name of a destination, or HOST:PORT');
}

async function sendAll(
  messages: AsyncIterable<StoredMessage>,
  address: ClientOptions,
): Promise<object> {
  const client = new MllpClient(address);
  const result = { accepted: 0, refused: 0, refusals: [] as { id: string; text: string }[] };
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
    summary: 'Replay stored messages in their first order, to the FHIR server or over MLLP',
    role: 'operator',
    query: selection.extend({
      to: z.string().describe('fhir, the name of a destination, or HOST:PORT.'),
    }),
    async handle({ services, caller, query, audit, reply }) {
      if (query.id) await storedMessage(services, query.id);
      const address = query.to === 'fhir' ? undefined : addressOf(query.to, services);
      await audit('replay', query);
      if (address) {
        const result = await sendAll(selected(services, query), address);
        return reply.code('error' in result ? 502 : 200).send(result);
      }
      const retry = (id: string): Promise<{ ok: boolean }> =>
        retryMessage(services, id, { actor: caller.name });
      if (query.id) {
        const { ok } = await retry(query.id);
        return { changed: Number(ok), unchanged: Number(!ok) };
      }
      const filter = toMessageFilter({ state: ['delivered'], ...query });
      if (filter.direction === 'out') throw badRequest('Only inbound messages go to FHIR.');
      return changeAll(services, { ...filter, direction: 'in' }, retry);
    },
  }),
  route({
    method: 'GET',
    path: '/api/batch',
    summary: 'Download stored messages as a batch file, oldest first',
    role: 'read-only',
    query: selection,
    gives: HL7_TYPE,
    async handle({ services, query, audit, reply }) {
      if (query.id) await storedMessage(services, query.id);
      await audit('download', query);
      async function* bytes(): AsyncGenerator<Buffer> {
        for await (const { raw } of selected(services, query)) yield raw;
      }
      reply.header('content-disposition', 'attachment; filename="messages.hl7"');
      return reply.send(Readable.from(writeBatch(bytes()), { objectMode: false }));
    },
  }),
];

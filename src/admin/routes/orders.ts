import type { ServiceRequest } from 'fhir/r4.js';
import { z } from 'zod';
import { identifierType } from '../../fhir/model/identifiers.js';
import { stringifyFhir } from '../../fhir/model/json.js';
import { describeConcept } from '../../fhir/orders/details.js';
import { isOrderNumber } from '../../fhir/orders/numbers.js';
import { RELEASE_NAMES } from '../../fhir/releases/release.js';
import { FhirError } from '../../fhir/rest/fhir-error.js';
import { convertToBundle, describeUpdate } from '../../gateway/convert.js';
import type { Services } from '../../gateway/services.js';
import { explainMessage } from '../../gateway/translate.js';
import type { MessageSummary } from '../../queue/message.js';
import type { OrderTimeline, Trial } from '../api-types.js';
import { HL7_TYPE, HttpError, route } from '../route.js';
import { effectsOf, messageItem, noteOf } from '../views.js';
import { chosenFeed, feedParameter, requireBody } from './messages.js';

const LONGEST_TIMELINE = 500;
/** Explaining maps a message once for each field, and senders wait meanwhile. */
const LARGEST_TRIAL = 100_000;

async function presentOrder(
  reference: string,
  { fhir }: Services,
): Promise<Pick<OrderTimeline, 'order' | 'orderError'>> {
  try {
    const release = await fhir.release();
    const isOrder = release.orderTypes.includes(reference.split('/')[0] ?? '');
    const native = isOrder && (await fhir.client.read(reference.replace(/#.*/, '')));
    if (!native) return {};
    const { code, status, subject, identifier = [] } = release.read(native) as ServiceRequest;
    const numbers = identifier
      .filter(isOrderNumber)
      .map((id) => `${identifierType(id)} ${id.value}`);
    const patient = subject?.display ?? subject?.reference;
    const json = stringifyFhir(native, 2);
    return { order: { service: describeConcept(code), status, patient, numbers, json } };
  } catch (error) {
    if (error instanceof FhirError) return { orderError: error.message };
    throw error;
  }
}

/** A message that is queued, failed or refused was matched to no order, so its numbers tie it. */
async function messagesOf(
  reference: string,
  ownNumbers: string[],
  { queue: { messages } }: Services,
): Promise<MessageSummary[]> {
  const { items } = await messages.search({ order: reference, limit: LONGEST_TIMELINE });
  const all = new Map(items.map((item) => [item.id, item]));
  const patients = new Set(items.flatMap(({ terms }) => terms.patients));
  const mayBeTheirs = ({ terms, orders }: MessageSummary): boolean =>
    orders.length === 0 &&
    (patients.size === 0 ||
      terms.patients.length === 0 ||
      terms.patients.some((id) => patients.has(id)));
  for (const number of ownNumbers) {
    const found = await messages.search({ number, limit: LONGEST_TIMELINE });
    for (const item of found.items.filter(mayBeTheirs)) all.set(item.id, item);
  }
  return [...all.values()].sort((a, b) => a.id.localeCompare(b.id));
}

export const orderRoutes = [
  route({
    method: 'GET',
    path: '/api/order',
    summary: "One order's timeline: its messages in both directions, and what each changed",
    role: 'read-only',
    query: z.strictObject({
      reference: z.string().min(1).max(300).describe('Such as ServiceRequest/7.'),
    }),
    async handle({ services, query: { reference }, audit }): Promise<OrderTimeline> {
      await audit('view-order', { reference });
      const present = await presentOrder(reference, services);
      const numbers = present.order?.numbers.map((number) => number.slice(5)) ?? [];
      const messages: OrderTimeline['messages'] = [];
      for (const summary of await messagesOf(reference, numbers, services)) {
        const stored = await services.queue.messages.get(summary.id);
        const effects = stored
          ? effectsOf(stored).filter((one) => one.reference === reference)
          : [];
        messages.push({ ...messageItem(summary), effects });
      }
      if (present.order || messages.length > 0) return { reference, ...present, messages };
      throw new HttpError(404, { code: 'not-found', text: `No order is known as ${reference}.` });
    },
  }),
  route({
    method: 'POST',
    path: '/api/convert',
    summary: "A message's FHIR and its field coverage. Nothing is stored",
    role: 'read-only',
    query: z.strictObject({ feed: feedParameter, release: z.enum(RELEASE_NAMES).optional() }),
    takes: HL7_TYPE,
    async handle(call): Promise<Trial> {
      const bytes = requireBody(call, 'one HL7 v2 message');
      if (bytes.length > LARGEST_TRIAL) {
        const text = `The message is over ${LARGEST_TRIAL} bytes; use ordergate convert --explain.`;
        throw new HttpError(413, { code: 'too-large', text });
      }
      const { mapped, fields } = await explainMessage(bytes, chosenFeed(call));
      const { fhir } = call.services.config;
      const release = call.query.release ?? (fhir.release === 'auto' ? undefined : fhir.release);
      const { bundle, updates, warnings } = convertToBundle(mapped, { ...fhir, release });
      return {
        bundle: bundle && stringifyFhir(bundle, 2),
        updates: updates.map(describeUpdate),
        warnings: [...mapped.warnings.map(noteOf), ...warnings.map(({ text }) => ({ text }))],
        fields,
      };
    },
  }),
];

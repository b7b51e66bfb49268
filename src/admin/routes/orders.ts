import type { ServiceRequest } from 'fhir/r4.js';
import { z } from 'zod';
import { identifierType } from '../../fhir/model/identifiers.js';
import { stringifyFhir } from '../../fhir/model/json.js';
import { describeConcept } from '../../fhir/model/concepts.js';
import { numbersOf } from '../../fhir/model/order-numbers.js';
import { FhirError } from '../../fhir/rest/fhir-error.js';
import { briefly } from '../../gateway/runtime/fhir-server.js';
import type { Services } from '../../gateway/services.js';
import type { MessageSummary } from '../../queue/message.js';
import * as api from '../api-types.js';
import { HttpError, route } from '../route.js';
import { deliveryOf, effectsOf, messageItem } from '../views.js';

const LONGEST_TIMELINE = 500;

type Present = Pick<api.OrderTimeline, 'order' | 'orderError'> & { values?: string[] };
type Entry = api.OrderTimeline['messages'][number];

async function readOrder(reference: string, { fhir }: Services): Promise<Present> {
  const release = await fhir.release();
  const isOrder = release.orderTypes.includes(reference.split('/')[0] ?? '');
  const native = isOrder && (await fhir.client.read(reference.replace(/#.*/, '')));
  if (!native) return {};
  const { code, status, subject, identifier } = release.read(native) as ServiceRequest;
  const own = numbersOf(identifier);
  const numbers = own.map((id) => [identifierType(id), id.value].filter(Boolean).join(' '));
  const patient = subject?.display ?? subject?.reference;
  const json = stringifyFhir(native, 2);
  return {
    order: { service: describeConcept(code), status, patient, numbers, json },
    values: own.flatMap(({ value }) => value ?? []),
  };
}

/** An operator looks most when the server is away, so the timeline does without it. */
function presentOrder(reference: string, services: Services): Promise<Present> {
  return briefly(readOrder(reference, services)).catch((error: unknown) => {
    if (!(error instanceof FhirError)) throw error;
    return error.code === 'bad-reference' ? {} : { orderError: error.message };
  });
}

/** The messages that were applied to the order or sent for it, and the numbers that they knew. */
async function matchedMessages(
  reference: string,
  { queue: { messages } }: Services,
): Promise<{ entries: Entry[]; numbers: string[] }> {
  const { items } = await messages.search({ order: reference, limit: LONGEST_TIMELINE });
  const isThis = (order: { reference: string }): boolean => order.reference === reference;
  const entries: Entry[] = [];
  const numbers: string[] = [];
  for (const { id } of items) {
    const stored = await messages.get(id);
    if (!stored) continue;
    entries.push({ ...messageItem(stored), effects: effectsOf(stored).filter(isThis) });
    numbers.push(...(deliveryOf(stored).orders?.find(isThis)?.numbers ?? []));
    if (stored.direction === 'out' && stored.orders.length === 1) {
      numbers.push(...stored.terms.numbers);
    }
  }
  return { entries, numbers };
}

/** A message that is queued, failed or refused was matched to no order, so its numbers tie it. */
async function unmatchedMessages(
  numbers: ReadonlySet<string>,
  patients: ReadonlySet<string>,
  { queue: { messages } }: Services,
): Promise<Entry[]> {
  const mayBeTheirs = ({ terms, error }: MessageSummary): boolean =>
    patients.size === 0 ||
    terms.patients.length === 0 ||
    terms.patients.some((id) => patients.has(id)) ||
    error?.code === 'patient-mismatch';
  const found = new Map<string, Entry>();
  for (const number of numbers) {
    for (const item of (await messages.search({ number, limit: LONGEST_TIMELINE })).items) {
      if (item.orders.length > 0 || !mayBeTheirs(item)) continue;
      found.set(item.id, { ...messageItem(item), effects: [] });
    }
  }
  return [...found.values()];
}

export const orderRoute = route({
  method: 'GET',
  path: '/api/order',
  operationId: 'getOrderTimeline',
  answers: { 200: api.orderTimeline },
  summary: "One order's timeline: its messages in both directions, and what each changed",
  role: 'read-only',
  query: z.strictObject({
    reference: z.string().min(1).max(300).describe('Such as ServiceRequest/7.'),
  }),
  async handle({ services, query: { reference }, audit }): Promise<api.OrderTimeline> {
    await audit('view-order', { reference });
    const { values = [], ...present } = await presentOrder(reference, services);
    const { entries, numbers } = await matchedMessages(reference, services);
    const patients = new Set(entries.flatMap((entry) => entry.patients));
    const others = await unmatchedMessages(new Set([...values, ...numbers]), patients, services);
    const messages = [...entries, ...others].sort((a, b) => a.id.localeCompare(b.id));
    if (present.order || messages.length > 0) return { reference, ...present, messages };
    if (present.orderError)
      throw new HttpError(502, { code: 'fhir-away', text: present.orderError });
    throw new HttpError(404, { code: 'not-found', text: `No order is known as ${reference}.` });
  },
});

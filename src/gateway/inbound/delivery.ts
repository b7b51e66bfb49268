import type { OrderDraft } from '../../fhir/model/order-message.js';
import { deliverOrders } from '../../fhir/orders/apply.js';
import type { FhirTarget } from '../../fhir/orders/context.js';
import { OrderError } from '../../fhir/resources/errors.js';
import type { Hold, LaneWorker, MessageFilter, OutcomeReport } from '../../queue/index.js';
import { INBOUND_LANE, type Json, type Outcome, type StoredMessage } from '../../queue/message.js';
import { fingerprint } from '../../v2/fingerprint.js';
import { takeAnswer } from '../responses/load.js';
import { queueApplicationAck } from './application-acks.js';
import { failureOutcome, OutOfTurn, reportAttempt, TakenOver } from '../runtime/outcomes.js';
import type { Feed } from '../channels/settings.js';
import { orderKey, orderNumbers } from './ordering-keys.js';
import { originOf } from '../runtime/log.js';
import type { Ending } from './acks.js';
import type { Services } from '../services.js';
import { senderNames, translate, type Translation } from './map.js';
import { readWhatParses } from './validate.js';

/** What an operator's retry or resubmission leaves on a message for the worker. */
export interface DeliveryContext {
  confirmPatient?: boolean;
  /** The message was delivered before, and is to be merged again with today's config. */
  remap?: boolean;
  /** Of an edited copy: the original's, so that it undoes nothing that came after that. */
  sequence?: number;
}

/** Starts delivering queued inbound messages to the FHIR server. */
export function startDelivery(services: Services): Promise<LaneWorker> {
  const { concurrency, retry } = services.config.fhir;
  return services.queue.work(INBOUND_LANE, (stored, hold) => handle(stored, hold, services), {
    concurrency,
    retry,
    onOutcome: (report) => afterAttempt(report, services),
  });
}

async function handle(stored: StoredMessage, hold: Hold, services: Services): Promise<Outcome> {
  const feed = services.feeds.get(stored.channel);
  if (!feed) {
    const text = `The config has no feed named ${stored.channel}; add it again, and retry.`;
    return { status: 'failed', error: { code: 'unknown-feed', text } };
  }

  let translation: Translation | undefined;
  let outcome: Outcome;
  try {
    // Mapped again at each attempt, so that mending the config mends the failures.
    translation = await translate(stored.raw, feed);
    outcome = await deliver(stored, translation, feed, hold, services);
  } catch (error) {
    outcome = failureOutcome(error, services.log);
    if (outcome.status === 'failed' && translation) outcome.awaits = awaited(error, translation);
  }
  // Before the outcome is stored, so that a crash between the two loses no ACK.
  if (outcome.status !== 'retry') {
    await acknowledge(stored, { ...outcome, state: outcome.status }, services);
  }
  return outcome;
}

async function deliver(
  stored: StoredMessage,
  translation: Translation,
  feed: Feed,
  hold: Hold,
  services: Services,
): Promise<Outcome> {
  const { message, mapped } = translation;
  const context: DeliveryContext = stored.context;
  const target = await fhirTarget(services);
  const refusals = await takeAnswer(stored, translation, services);
  const wasWoken = stored.history.some(({ event }) => event === 'woken');

  const { orders, written, warnings } = await deliverOrders(mapped, target, {
    receipt: {
      fingerprint: fingerprint(stored.raw),
      sequence: wasWoken ? stored.sequence : (context.sequence ?? stored.sequence),
      feed: feed.name,
      sender: senderNames(message),
    },
    patients: feed.patients,
    matching: feed.matching,
    retried: stored.retried || context.sequence !== undefined,
    remap: context.remap,
    confirmPatient: context.confirmPatient,
    async beforeWrite(numbers) {
      await checkTurn(stored, numbers, services);
      if (!(await hold.isHeld())) throw new TakenOver();
    },
    hasOtherNewOrder: (numbers, before) => hasOtherNewOrder(stored, numbers, before, services),
  });
  return {
    status: 'delivered',
    result: { orders, written } as unknown as Json,
    orders: orders.map(({ reference }) => reference),
    warnings: [...refusals, ...warnings.map(({ text }) => text)].map((text) => ({ text })),
    provides: orders.flatMap(({ numbers }) => numbers.map(orderKey)),
  };
}

/**
 * A message with only an order's placer number and one with only its filler number share no key.
 * That they are for one order shows only now, when the order has been found.
 */
async function checkTurn(
  { sequence, terms }: StoredMessage,
  numbers: string[],
  { queue }: Services,
): Promise<void> {
  const own = new Set(terms.numbers);
  for (const number of new Set(numbers.filter((one) => !own.has(one)))) {
    const query = {
      number,
      direction: 'in',
      state: 'queued',
      oldestFirst: true,
      limit: 5,
    } as const;
    const earlier = (await queue.messages.search(query)).items.find(
      (one) => one.sequence < sequence,
    );
    if (earlier) throw new OutOfTurn(`It waits for ${earlier.id}, which is for the same order.`);
  }
}

async function hasOtherNewOrder(
  own: StoredMessage,
  numbers: string[],
  before: number,
  { queue, feeds }: Services,
): Promise<boolean> {
  for (const number of numbers) {
    const filter: MessageFilter = {
      number,
      direction: 'in',
      state: ['queued', 'failed', 'rejected'],
    };
    for await (const { id, sequence } of queue.messages.walk(filter)) {
      if (id === own.id || id === own.originalId || sequence >= before) continue;
      const other = await queue.messages.get(id);
      const feed = other && feeds.get(other.channel);
      // One that cannot be mapped yet may hold anything.
      const translation = feed && (await translate(other.raw, feed).catch(() => undefined));
      const isNew = (order: OrderDraft): boolean =>
        order.event.action === 'place' && orderNumbers(order).includes(number);
      if (translation?.mapped.orders.some(isNew) ?? true) return true;
    }
  }
  return false;
}

async function fhirTarget({ config, fhir, queue }: Services): Promise<FhirTarget> {
  const { tasks, provenance, procedureCategories, maxTransactionEntries } = config.fhir;
  return {
    release: await fhir.release(),
    client: fhir.client,
    tasks,
    provenance,
    procedureCategories,
    maxTransactionEntries,
    memory: {
      getMany: (names) => queue.memory.getMany(names),
      setMany: (entries, ttl) => queue.memory.setMany(entries, ttl),
      withLock: (names, action) => queue.locks.withLock(names, action),
    },
  };
}

/** An update that came before its order is queued again when that order is delivered. */
function awaited(error: unknown, { mapped }: Translation): string[] | undefined {
  if (!(error instanceof OrderError) || error.code !== 'order-not-found') return undefined;
  const missing = mapped.orders.filter(({ position }) => position === error.position);
  return missing.flatMap(orderNumbers).map(orderKey);
}

async function acknowledge(
  stored: StoredMessage,
  ending: Ending,
  services: Services,
): Promise<void> {
  const feed = services.feeds.get(stored.channel);
  if (typeof feed?.ack.application !== 'object') return;
  const message = readWhatParses(stored.raw, feed);
  if (message) await queueApplicationAck(services, feed, stored.id, message, ending);
}

function afterAttempt(report: OutcomeReport, services: Services): void {
  reportAttempt(report, services);
  const { message, outcome, state } = report;
  // It is the queue that gives up on a message which keeps failing while others pass.
  if (outcome.status !== 'retry' || state !== 'failed') return;
  acknowledge(message, { state, error: outcome.error }, services).catch((error: unknown) =>
    services.log.error({ id: message.id, ...originOf(error) }, 'application ACK not queued'),
  );
}

import type { OrderMessage } from '../model/order-message.js';
import { FhirError } from '../rest/fhir-error.js';
import { assignOrders } from './match/assign.js';
import { changesBetween } from './write/summary.js';
import { commit, type Written } from '../resources/transaction.js';
import type { DeliveredOrder, Delivery, DeliveryOptions, FhirTarget } from './context.js';
import { describeConcept } from '../model/concepts.js';
import { keyIdentifier } from './state/keys.js';
import type { KnownOrder } from './state/known-orders.js';
import { readLedger } from './state/ledger.js';
import type { MatchRules } from './match/update.js';
import { isOrderNumber, numbersOf } from '../model/order-numbers.js';
import type { OrderWarning } from '../resources/errors.js';
import { writesTasks } from './write/order-entries.js';
import { ownedParts } from './write/dependents.js';
import { planWrites, type Plan } from './write/plan.js';
import { Recall, type Sighting, type Unrecorded } from '../resources/id-cache.js';
import type { Revision } from './write/service-request.js';
import { Overtaken, settleShared } from '../patients/resolve.js';
import { ORDER, surveyServer, type Survey } from './load.js';

/** Beyond this many conflicts in a row, the caller's backoff takes over. */
const MAX_MERGES = 6;

/** The server kept changing under the message, or answers a search and a condition differently. */
export class UnsettledError extends Error {}

/**
 * Applies a message to the server: resolve, merge, write. Doing it twice changes nothing.
 * It throws OrderError where it would have to guess, and FhirError where the server fails.
 */
export async function deliverOrders(
  message: OrderMessage,
  target: FhirTarget,
  options: DeliveryOptions,
): Promise<Delivery> {
  if (message.orders.length === 0) return { orders: [], written: [], warnings: [] };
  const recall = new Recall(target.memory, target.client.url);
  const written: Written[] = [];
  for (let merges = 1; ; merges++) {
    try {
      return await attempt(message, target, recall, options, written);
    } catch (error) {
      const isConflict = error instanceof FhirError && error.kind === 'conflict';
      if (!isConflict && !(error instanceof Overtaken)) throw error;
      if (merges < MAX_MERGES) continue;
      if (isConflict) throw error;
      throw new UnsettledError(
        'a conditional create keeps finding a resource that a search for the same identifier ' +
          'does not; does the server ignore the case of identifiers?',
      );
    }
  }
}

async function attempt(
  message: OrderMessage,
  target: FhirTarget,
  recall: Recall,
  options: DeliveryOptions,
  written: Written[],
): Promise<Delivery> {
  const { receipt, retried, remap } = options;
  const warnings = new Map<string, OrderWarning>();
  const warn = (warning: OrderWarning): void => void warnings.set(warning.text, warning);

  const survey = await surveyServer(message, target.client, recall, target);
  const { reader } = survey;
  const rules = matchRules(survey, options);
  const contested = await contestedStandIns(survey, options);
  const assignments = assignOrders(message, survey.orders, { rules, receipt, warn, contested });

  if (assignments.length === 0) return { orders: [], written, warnings: [...warnings.values()] };

  const numbers = assignments.flatMap(({ order }) => numbersOf(order.resource.identifier));
  await options.beforeWrite?.(numbers.flatMap(({ value }) => value ?? []));
  const settled = await settleShared({
    message,
    assignments,
    survey,
    target,
    recall,
    options,
    warn,
  });
  written.push(...settled.written);

  const parts = ownedParts(message, assignments, settled.patient);
  for (const { draft, orders, identifiers } of parts) {
    const type = draft.resource.resourceType;
    const mayExist =
      orders.length > 0 ? orders.some(({ native }) => native) : !settled.isNewPatient;
    if (!mayExist || !target.release.holds(type)) continue;
    for (const identifier of identifiers) reader.wantSearch(type, identifier);
  }
  for (const { order } of writesTasks(target) ? assignments : []) {
    const key = keyIdentifier(order.key);
    if (order.native && reader.found('Task', [key]).length === 0) reader.wantSearch('Task', key);
  }
  await reader.load();

  const plan = planWrites(
    message,
    { ...settled, assignments, parts, find: (type, keys) => reader.found(type, keys)[0] },
    { settings: target, receipt, retried, remap, warn, at: new Date().toISOString() },
  );
  const results = await commit(target.client, plan.units, target.maxTransactionEntries);
  written.push(...[...results.values()].filter(({ action }) => action !== 'found'));

  const outcomes = plan.orders.map(({ revision, unit }) => {
    const [result, ...companions] = unit.map((write) => results.get(write));
    const task = companions.find((companion) => companion?.reference.startsWith('Task/'));
    return { revision, result, task: task?.reference };
  });
  await Promise.all([
    recall.remember(orderSightings(outcomes, survey, recall)),
    recall.keepUnrecorded(unrecorded(plan)),
  ]);
  // The search missed an order that exists. Now that its id is known, the message is merged into it.
  if (outcomes.some(({ result }) => result?.action === 'found')) throw new Overtaken();

  const meant = outcomes.filter(({ revision }) => revision.assignments.length > 0);
  return { orders: meant.map(summarize), written, warnings: [...warnings.values()] };
}

async function contestedStandIns(
  { orders }: Survey,
  { receipt, hasOtherNewOrder }: DeliveryOptions,
): Promise<Set<KnownOrder>> {
  const contested = new Set<KnownOrder>();
  for (const order of orders.all()) {
    const { origin } = order.ledger;
    if (!origin?.standIn || origin.sequence <= receipt.sequence) continue;
    const numbers = numbersOf(order.resource.identifier).flatMap(({ value }) => value ?? []);
    if (await hasOtherNewOrder?.(numbers, origin.sequence)) contested.add(order);
  }
  return contested;
}

function matchRules({ patients }: Survey, options: DeliveryOptions): MatchRules {
  const { receipt, matching, confirmPatient } = options;
  const groups = (matching?.pairedSenders ?? []).filter((group) =>
    group.some((name) => receipt.sender.includes(name)),
  );
  const partners = groups.flat().filter((name) => !receipt.sender.includes(name));
  return {
    kinship: ({ resource }) => patients.kinship(resource.subject),
    isPaired: ({ ledger }) =>
      ledger.origin?.sender.some((name) => partners.includes(name)) ?? false,
    describePatient: () => patients.describe(),
    confirmPatient,
    stopOtherService: matching?.stopOtherService,
  };
}

interface OrderOutcome {
  revision: Revision;
  /** Absent if the order was not written. */
  result?: Written;
  task?: string;
}

function orderSightings(
  outcomes: OrderOutcome[],
  { sightings, reader }: Survey,
  recall: Recall,
): Map<string, Sighting[]> {
  const changed = new Map<string, Sighting[]>();
  for (const { revision, result, task: writtenTask } of outcomes) {
    const { key } = revision.order;
    const reference = result?.reference ?? revision.order.reference;
    const [storedTask] = reader.found('Task', [keyIdentifier(key)]);
    const task = writtenTask ?? (storedTask && `Task/${storedTask.id}`);
    for (const number of numbersOf(revision.resource.identifier)) {
      const name = recall.nameOf(ORDER, number);
      const known = changed.get(name) ?? sightings.get(name) ?? [];
      if (known.some((seen) => seen.reference === reference && seen.task === task)) continue;
      const others = known.filter((seen) => seen.reference !== reference);
      changed.set(name, [...others, { reference, key, task }]);
    }
  }
  return changed;
}

// A message that changes nothing writes nothing, yet an older one must not undo what it said.
function unrecorded({ orders }: Plan): [string, Unrecorded][] {
  const inLedger = ({ resource }: KnownOrder): string[] => readLedger(resource)?.applied ?? [];
  return orders
    .filter(({ unit }) => unit.length === 0)
    .map(({ revision: { order, ledger } }) => {
      const recorded = inLedger(order);
      const applied = ledger.applied.filter((key) => !recorded.includes(key)).slice(-100);
      return [order.key + order.reference, { applied, marks: ledger.marks }];
    });
}

function summarize({ revision, result }: OrderOutcome): DeliveredOrder {
  const { order, resource, ledger, assignments } = revision;
  const changes = order.native ? changesBetween(order.resource, resource) : [];
  const { progress } = ledger.life;
  const earlier = order.ledger.life.progress;
  if (order.native && progress !== earlier) {
    changes.push({ element: 'progress', from: earlier, to: progress });
  }
  const isRepeat = assignments.every(({ kind }) => kind === 'repeat');
  const idle = isRepeat ? 'repeat' : 'unchanged';
  return {
    reference: result?.reference ?? order.reference,
    positions: assignments.map(({ draft }) => draft.position),
    control: assignments.map(({ draft }) => draft.event.code).join(', '),
    outcome: !order.native ? 'created' : result ? 'changed' : idle,
    status: resource.status,
    progress,
    service: describeConcept(resource.code),
    numbers: (resource.identifier ?? []).filter(isOrderNumber).flatMap(({ value }) => value ?? []),
    changes: result ? changes : [],
  };
}

import type { OrderMessage } from '../model/order-message.js';
import { numbersOf } from '../model/order-numbers.js';
import { ensureParties } from '../patients/create.js';
import { retryOnConflict, type Attempt } from '../resources/attempt.js';
import type { Write } from '../resources/entries.js';
import { MatchError, StaleReadError, type Warning } from '../resources/errors.js';
import type { FhirTarget } from '../resources/target.js';
import { commit, type Written } from '../resources/transaction.js';
import type { Assignment } from './assignment.js';
import { factsOf, type ApplyContext, type ApplyOptions } from './context.js';
import { doubtsOf, endedDoubts, type Doubt } from './doubts.js';
import { cacheOrders } from './load/cache.js';
import { loadServerState, type HasOtherNewOrder } from './load/candidates.js';
import { loadDependents } from './load/dependents.js';
import { keepWarnings, keptWarnings } from './load/warnings.js';
import { assignOrders } from './match/assign.js';
import type { Revision } from './merge/revision.js';
import { partiesOf, withoutPatientFacts } from './parties.js';
import { locationOf, planWrites, type Plan } from './write/plan.js';
import { summarize, type DeliveredOrder } from './write/summary.js';

export interface DeliveryOptions extends ApplyOptions {
  /** Called with the matched orders' numbers before anything is written. It throws to stop that. */
  beforeWrite?: (numbers: string[]) => Promise<void>;
  hasOtherNewOrder?: HasOtherNewOrder;
  /** Called if an update finds no order. It throws while the search may merely be lagging. */
  onOrderMissed?: () => void;
  /**
   * Called before the orders are written, so that a crash loses no doubt and no destination hears of
   * an order first. If a doubt is about a new order, it is called again with that order's reference.
   */
  onDoubts?: (doubts: Doubt[]) => Promise<unknown>;
  /** Called with the earlier doubts whose cause the message took away. */
  onDoubtsEnded?: (doubts: Pick<Doubt, 'cause' | 'subject'>[]) => Promise<unknown>;
}

export interface Delivery {
  orders: DeliveredOrder[];
  written: Written[];
  warnings: Warning[];
  /** The server's reference for each draft of the message that it holds, by `fullUrl`. */
  references: Map<string, string>;
}

/**
 * Applies a message to the server: load, decide, commit. Doing it twice changes nothing.
 * It throws MatchError where it would have to guess, and FhirError where the server fails.
 */
export async function deliverOrders(
  message: OrderMessage,
  target: FhirTarget,
  options: DeliveryOptions,
): Promise<Delivery> {
  if (message.orders.length === 0) {
    return { orders: [], written: [], warnings: [], references: new Map() };
  }
  const written: Written[] = [];
  return retryOnConflict(target, (attempt) => apply(message, attempt, options, written));
}

/** `written` gathers what all attempts wrote, since one may create the patient and then fail. */
async function apply(
  message: OrderMessage,
  attempt: Attempt,
  options: DeliveryOptions,
  written: Written[],
): Promise<Delivery> {
  const { target } = attempt;
  const warnings = new Map<string, Warning>();
  const context: ApplyContext = {
    ...options,
    ...factsOf(message),
    ...(await loadServerState(message, attempt, options)),
    settings: target,
    at: new Date().toISOString(),
    warn: (warning) => void warnings.set(warning.text, warning),
  };
  const assignments = assignOrWait(message, context, options);
  if (assignments.length === 0) {
    return { orders: [], written, warnings: [...warnings.values()], references: new Map() };
  }

  if (assignments.some(({ kind }) => kind === 'repeat')) {
    for (const warning of await keptWarnings(options.receipt, attempt.ids)) {
      if (!warnings.has(warning.text)) context.warn(warning);
    }
  }

  const numbers = assignments.flatMap(({ order }) => numbersOf(order.resource.identifier));
  await options.beforeWrite?.(numbers.flatMap(({ value }) => value ?? []));
  const input = partiesOf(message, assignments, context);
  const parties = await ensureParties(input, attempt);
  written.push(...parties.written);
  const [trusted, applied] =
    parties.trust?.verdict === 'doubt'
      ? withoutPatientFacts(message, assignments)
      : [message, assignments];
  await loadDependents(trusted, applied, parties, context, attempt);

  const plan = planWrites(trusted, applied, { ...parties, ...input.facts }, context);
  const revisions = plan.orders.map(({ revision }) => revision);
  const doubts = doubtsOf(
    [...warnings.values()],
    revisions,
    ({ order }) => order.native && order.reference,
  );
  if (doubts.length > 0) await options.onDoubts?.(doubts);
  const results = await commit(attempt, plan.units).catch(async (error: unknown) => {
    await keepWarnings([...warnings.values()], options.receipt, attempt.ids);
    throw error;
  });
  written.push(...[...results.values()].filter(({ action }) => action !== 'found'));
  await cacheOrders(plan, results, attempt);

  const located = new Map(plan.orders.map((order) => [order.revision, locationOf(order, results)]));
  // The search missed an order that exists. Now that its id is cached, the next attempt finds it.
  if ([...located.values()].some((one) => one.written?.action === 'found'))
    throw new StaleReadError();
  if (doubts.some(({ order }) => !order)) {
    const locate = (one: Revision): string =>
      located.get(one)?.written?.reference ?? one.order.reference;
    await options.onDoubts?.(doubtsOf([...warnings.values()], revisions, locate));
  }
  const ended = endedDoubts(revisions);
  if (ended.length > 0) await options.onDoubtsEnded?.(ended);

  const orders = [...located]
    .filter(([revision]) => revision.assignments.length > 0)
    .map(([revision, { written: result, task }]) => summarize(revision, result?.reference, task));
  const references = finalReferences(plan, results);
  return { orders, written, warnings: [...warnings.values()], references };
}

function assignOrWait(
  message: OrderMessage,
  context: ApplyContext,
  { onOrderMissed }: DeliveryOptions,
): Assignment[] {
  let assignments: Assignment[];
  try {
    assignments = assignOrders(message, context);
  } catch (error) {
    if (error instanceof MatchError && error.code === 'order-not-found') onOrderMissed?.();
    throw error;
  }
  const assigned = new Set(assignments.map(({ draft }) => draft.position));
  const isMissed =
    assignments.some(({ order }) => !order.native && order.ledger.origin?.standIn) ||
    message.orders.some(({ position }) => !assigned.has(position));
  if (isMissed) onOrderMissed?.();
  return assignments;
}

function finalReferences(plan: Plan, results: ReadonlyMap<Write, Written>): Map<string, string> {
  const references = new Map<string, string>();
  for (const [{ fullUrl }, { reference }] of results)
    if (fullUrl) references.set(fullUrl, reference);
  for (const [url, reference] of plan.references)
    references.set(url, references.get(reference) ?? reference);
  return references;
}

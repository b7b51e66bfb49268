import type { OrderMessage } from '../model/order-message.js';
import { numbersOf } from '../model/order-numbers.js';
import { ensureParties } from '../patients/create.js';
import { retryOnConflict, type Attempt } from '../resources/attempt.js';
import { StaleReadError, type Warning } from '../resources/errors.js';
import type { FhirTarget } from '../resources/target.js';
import { commit, type Written } from '../resources/transaction.js';
import { cacheOrders } from './cache.js';
import type { ApplyContext, ApplyOptions } from './context.js';
import { loadDependents, loadServerState, type HasOtherNewOrder } from './load.js';
import { assignOrders } from './match/assign.js';
import { partiesOf } from './match/parties.js';
import { planWrites } from './write/plan.js';
import { summarize, type DeliveredOrder } from './write/summary.js';

export interface DeliveryOptions extends ApplyOptions {
  /** Called with the matched orders' numbers before anything is written. It throws to stop that. */
  beforeWrite?: (numbers: string[]) => Promise<void>;
  hasOtherNewOrder?: HasOtherNewOrder;
}

export interface Delivery {
  orders: DeliveredOrder[];
  written: Written[];
  warnings: Warning[];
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
  if (message.orders.length === 0) return { orders: [], written: [], warnings: [] };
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
    ...(await loadServerState(message, attempt, options)),
    settings: target,
    at: new Date().toISOString(),
    warn: (warning) => void warnings.set(warning.text, warning),
  };
  const assignments = assignOrders(message, context);
  if (assignments.length === 0) return { orders: [], written, warnings: [...warnings.values()] };

  const numbers = assignments.flatMap(({ order }) => numbersOf(order.resource.identifier));
  await options.beforeWrite?.(numbers.flatMap(({ value }) => value ?? []));
  const input = partiesOf(message, assignments, context);
  const parties = await ensureParties(input, attempt);
  written.push(...parties.written);
  await loadDependents(message, assignments, parties, attempt);

  const plan = planWrites(message, assignments, { ...parties, ...input.facts }, context);
  const results = await commit(target.client, plan.units, target.maxTransactionEntries);
  written.push(...[...results.values()].filter(({ action }) => action !== 'found'));
  await cacheOrders(plan, results, attempt);

  const resultOf = ([write]: (typeof plan.units)[number]): Written | undefined =>
    write && results.get(write);
  // The search missed an order that exists. Now that its id is cached, the next attempt finds it.
  if (plan.orders.some(({ unit }) => resultOf(unit)?.action === 'found'))
    throw new StaleReadError();
  const orders = plan.orders
    .filter(({ revision }) => revision.assignments.length > 0)
    .map(({ revision, unit }) => summarize(revision, resultOf(unit)?.reference));
  return { orders, written, warnings: [...warnings.values()] };
}

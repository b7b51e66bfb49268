// Applies a result message: load its reports, apply it to its orders, then decide and commit.
import type { OrderDraft } from '../model/order-message.js';
import { referenceTo } from '../model/references.js';
import type { ResultMessage } from '../model/result-message.js';
import {
  deliverOrders,
  keepWarnings,
  type Delivery,
  type DeliveryOptions,
} from '../orders/index.js';
import { ensureParties } from '../patients/create.js';
import { retryOnConflict, type Attempt } from '../resources/attempt.js';
import { StaleReadError, type Warning } from '../resources/errors.js';
import type { CachedId } from '../resources/id-cache.js';
import type { FhirTarget } from '../resources/target.js';
import { commit, type Written } from '../resources/transaction.js';
import { searchKeys } from './keys.js';
import { loadOrders, loadParts, loadReports, parentKeys, REPORT } from './load.js';
import type { ReportState } from './load.js';
import { aimOrderDraft, changedPlacer, groupAsPlacer } from './order-drafts.js';
import { doubtsOf, situate, warnOfNoOrder, withOrder, type ReportSituation } from './situation.js';
import { isVoid } from './versions.js';
import { planReports } from './write/plan.js';

export interface ResultDelivery extends Pick<Delivery, 'orders' | 'written' | 'warnings'> {
  /** The results that found no order. The message is to be applied again if one arrives. */
  withoutOrder: OrderDraft[];
}

/** A long series under one placer number needs only its newest reports read by id. */
const MAX_CACHED = 20;

/** What outlasts an attempt that meets a conflict. */
interface Progress {
  /** Delivering the orders again would see only a repeat, and lose what the first time had to tell. */
  delivery?: Delivery;
  written: Written[];
  /** What a conditional create met, though no search had. */
  missed: string[];
  /** The subjects of stored reports that turned out not to be the patient of the message's orders. */
  otherPatients: Set<string | undefined>;
  /** Each OBR's position, with the key of a void report that turned out to be another order's. */
  otherOrders: Set<string>;
}

/** One attempt at one message. */
interface Step {
  message: ResultMessage;
  attempt: Attempt;
  options: DeliveryOptions;
  progress: Progress;
  warnings: Warning[];
}

/**
 * Applies a result message to its orders and reports. Doing it twice changes nothing, and doing it
 * again after a crash finishes it. It throws as `deliverOrders` does.
 */
export function deliverResults(
  message: ResultMessage,
  target: FhirTarget,
  options: DeliveryOptions,
): Promise<ResultDelivery> {
  const progress: Progress = {
    written: [],
    missed: [],
    otherPatients: new Set(),
    otherOrders: new Set(),
  };
  return retryOnConflict(target, (attempt) =>
    apply({ message, attempt, options, progress, warnings: [] }),
  );
}

async function apply(step: Step): Promise<ResultDelivery> {
  const { message, attempt, options, progress, warnings } = step;
  const { reader, target } = attempt;
  for (const reference of progress.missed) reader.wantRead(reference);
  const state = message.reports.length > 0 ? await loadReports(message, attempt) : undefined;
  const situations = state ? situationsOf(state, step) : [];

  const numbers = [...message.orders.map(groupAsPlacer), ...situations.map(changedPlacer)];
  const placedAs = await loadOrders(numbers, attempt);
  const byPosition = new Map(situations.map((one) => [one.draft.position, one]));
  const orders = message.orders.map((order) =>
    aimOrderDraft(order, byPosition.get(order.position), placedAs, (one) => warnings.push(one)),
  );
  const delivery = (progress.delivery ??= await deliverOrders(
    { ...message, orders },
    target,
    options,
  ));
  const matched = new Set(delivery.orders.flatMap(({ positions }) => positions));
  const withoutOrder = message.orders.filter(
    ({ position }) => !matched.has(position) && !byPosition.get(position)?.stored?.resource.basedOn,
  );
  for (const order of withoutOrder) {
    warnings.push(warnOfNoOrder(order, byPosition.has(order.position), message));
  }

  try {
    if (state) await writeReports(situations, delivery, state, step);
  } catch (error) {
    await keepWarnings(delivery.warnings, options.receipt, attempt.ids);
    throw error;
  }
  return {
    orders: delivery.orders,
    withoutOrder,
    written: [...delivery.written, ...progress.written],
    warnings: [...delivery.warnings, ...warnings],
  };
}

function situationsOf({ identity, candidatesOf }: ReportState, step: Step): ReportSituation[] {
  const { message, attempt, options, progress } = step;
  return situate(
    message,
    {
      candidatesOf,
      isOtherOrders: ({ position }, { ledger }) =>
        progress.otherOrders.has(`${position} ${ledger.key}`),
      comparePatient: (subject) =>
        progress.otherPatients.has(subject?.reference) ? 'different' : identity.compare(subject),
    },
    { loaded: attempt.reader.loaded, release: attempt.target.release },
    options,
  );
}

async function writeReports(
  matched: ReportSituation[],
  delivery: Delivery,
  state: ReportState,
  step: Step,
): Promise<void> {
  const { message, attempt, options, progress, warnings } = step;
  const { target } = attempt;
  const { loaded } = attempt.reader;
  await loadParts(message, matched, delivery, state, attempt);
  const references =
    delivery.orders.length > 0 ? delivery.references : await findParties(matched, state, step);

  const patient = message.subject && references.get(message.subject.fullUrl);
  const isRewrite = Boolean(options.remap) || progress.missed.length > 0;
  const situations = matched.map((situation) => {
    const { draft } = situation;
    const order = delivery.orders.find(({ positions }) => positions.includes(draft.position));
    // Two cultures under one accession may both have this organism's code and sub-id.
    const [parent, rival] = loaded.found('Observation', parentKeys(draft, state));
    return {
      ...withOrder(situation, order, { patient, isRewrite }, { loaded, release: target.release }),
      parent: parent && !rival ? referenceTo(parent) : undefined,
    };
  });
  checkMatches(situations, state, progress);

  const plan = planReports(message, situations, {
    settings: target,
    loaded,
    references,
    isSnapshot: options.changes === 'snapshot',
    at: new Date().toISOString(),
    warn: (warning) => void warnings.push(warning),
  });
  const doubts = doubtsOf(warnings, situations);
  if (doubts.length > 0) await options.onDoubts?.(doubts);
  const results = await commit(attempt, plan.units);
  const missedBefore = progress.missed.length;
  for (const result of results.values()) {
    if (result.action !== 'found') progress.written.push(result);
    else if (!result.reference.startsWith('Provenance/')) progress.missed.push(result.reference);
  }
  if (progress.missed.length > missedBefore) throw new StaleReadError();

  const reports = plan.reports.map(({ situation: { stored }, write }) =>
    stored ? referenceTo(stored.native) : write && results.get(write)?.reference,
  );
  await cacheReports(message, reports, attempt);
}

/** Starts the attempt again if a report's order shows that the stored report is not its own. */
function checkMatches(
  situations: readonly ReportSituation[],
  { identity }: ReportState,
  { otherPatients, otherOrders }: Progress,
): void {
  const before = otherPatients.size + otherOrders.size;
  for (const { draft, subject, order, stored, standing, key } of situations) {
    if (!stored) continue;
    const { subject: theirs, basedOn, status } = stored.resource;
    if (identity.survivorOf(theirs?.reference) !== identity.survivorOf(subject?.reference)) {
      otherPatients.add(theirs?.reference);
    }
    const isAnothers = order && basedOn?.every(({ reference }) => reference !== order.reference);
    const hasNews = standing === 'current' && draft.results.some((one) => !isVoid(one.status));
    if (isAnothers && hasNews && isVoid(status)) otherOrders.add(`${draft.position} ${key}`);
  }
  if (otherPatients.size + otherOrders.size > before) throw new StaleReadError();
}

/** Finds or creates the patient, the visit and the performers, for a message that matched no order. */
async function findParties(
  situations: readonly ReportSituation[],
  { identity }: ReportState,
  { message, attempt, options, progress, warnings }: Step,
): Promise<ReadonlyMap<string, string>> {
  await options.beforeWrite?.([]);
  const isRepeat = situations.every(
    ({ standing }) => standing === 'duplicate' || standing === 'superseded',
  );
  const onlyExistingOrders = situations.every(({ stored }) => stored);
  const parties = await ensureParties(
    {
      message,
      facts: { isRepeat, isStatus: true, isResult: true, onlyExistingOrders },
      loaded: attempt.reader.loaded,
      patients: identity,
      release: attempt.target.release,
      settings: options.patients,
      confirmPatient: options.confirmPatient,
      warn: (warning) => void warnings.push(warning),
    },
    attempt,
  );
  progress.written.push(...parties.written);
  return parties.references;
}

/** A read by id does not lag behind a write, as a search may. */
async function cacheReports(
  message: ResultMessage,
  references: readonly (string | undefined)[],
  { ids, cached }: Attempt,
): Promise<void> {
  const entries = new Map<string, CachedId[]>();
  for (const [index, draft] of message.reports.entries()) {
    const reference = references[index] ?? '';
    for (const name of searchKeys(draft, message).map((key) => ids.nameOf(REPORT, key))) {
      const known = entries.get(name) ?? cached.get(name) ?? [];
      if (!known.some((id) => id.reference === reference)) {
        entries.set(name, [...known, { reference }].slice(-MAX_CACHED));
      }
    }
  }
  await ids.set(entries);
}

// Applies a result message: load its reports, apply it to its orders, then decide and commit.
import type { ImagingStudy, Reference, ServiceRequest } from 'fhir/r4.js';
import type { OrderDraft } from '../model/order-message.js';
import { referenceTo } from '../model/references.js';
import type { ResultMessage } from '../model/result-message.js';
import { deliverOrders, describeDraft } from '../orders/index.js';
import type { Delivery, DeliveryOptions } from '../orders/index.js';
import { ensureParties } from '../patients/create.js';
import { retryOnConflict, type Attempt } from '../resources/attempt.js';
import { MatchError, StaleReadError, type Warn, type Warning } from '../resources/errors.js';
import type { CachedId } from '../resources/id-cache.js';
import type { FhirTarget } from '../resources/target.js';
import { commit, type Written } from '../resources/transaction.js';
import { messageKey, searchKeys } from './keys.js';
import {
  loadOrders,
  loadParts,
  loadReports,
  parentKeys,
  REPORT,
  type ReportState,
} from './load.js';
import { matchReports, otherPatient } from './match.js';
import { aimOrderDraft, changedPlacer, groupAsPlacer } from './order-drafts.js';
import { planReports, type ReportSituation } from './write/plan.js';
import { standingOf } from './versions.js';

export interface ResultOptions extends DeliveryOptions {
  /** The feed's `changes`. */
  changes?: 'merge' | 'snapshot';
  matching?: DeliveryOptions['matching'] & { reuseAfter?: number };
}

export interface ResultDelivery extends Pick<Delivery, 'orders' | 'written' | 'warnings'> {
  /** The results that found no order. The message is to be applied again if one arrives. */
  withoutOrder: OrderDraft[];
}

/** A long series under one placer number needs only its newest reports read by id. */
const MAX_CACHED = 20;

/** What outlasts an attempt that meets a conflict. */
interface Progress {
  /** A second delivery would see only a repeat, and lose what the first one has to tell. */
  delivery?: Delivery & { references?: ReadonlyMap<string, string> };
  written: Written[];
  /** What a conditional create met, though no search had. */
  missed: string[];
}

/**
 * Applies a result message to its orders and reports. Doing it twice changes nothing, and doing it
 * again after a crash finishes it. It throws as `deliverOrders` does.
 */
export function deliverResults(
  message: ResultMessage,
  target: FhirTarget,
  options: ResultOptions,
): Promise<ResultDelivery> {
  const progress: Progress = { written: [], missed: [] };
  return retryOnConflict(target, (attempt) => apply(message, attempt, options, progress));
}

async function apply(
  message: ResultMessage,
  attempt: Attempt,
  options: ResultOptions,
  progress: Progress,
): Promise<ResultDelivery> {
  const warnings: Warning[] = [];
  const warn: Warn = (warning) => void warnings.push(warning);
  for (const reference of progress.missed) attempt.reader.wantRead(reference);
  const state = message.reports.length > 0 ? await loadReports(message, attempt) : undefined;
  const situations = state ? situate(message, state, attempt, options) : [];

  const numbers = [...message.orders.map(groupAsPlacer), ...situations.map(changedPlacer)];
  const placedAs = await loadOrders(numbers, attempt);
  const byPosition = new Map(situations.map((one) => [one.draft.position, one]));
  const orders = message.orders.map((order) =>
    aimOrderDraft(order, byPosition.get(order.position), placedAs, warn),
  );
  progress.delivery ??= await deliverOrders({ ...message, orders }, attempt.target, options);
  const { delivery } = progress;
  const matched = new Set(delivery.orders.flatMap(({ positions }) => positions));
  const withoutOrder = message.orders.filter(
    ({ position }) => !matched.has(position) && !byPosition.get(position)?.stored?.resource.basedOn,
  );
  for (const order of withoutOrder) warn(noOrder(order, byPosition.has(order.position), message));

  if (state) await writeReports(message, situations, { state, attempt, options, progress, warn });
  return {
    orders: delivery.orders,
    withoutOrder,
    written: [...delivery.written, ...progress.written],
    warnings: [...delivery.warnings, ...warnings],
  };
}

/** Each report's stored version, and how the message stands to it. */
function situate(
  message: ResultMessage,
  { identity, candidatesOf }: ReportState,
  { reader, target }: Attempt,
  { receipt, retried, matching, confirmPatient }: ResultOptions,
): ReportSituation[] {
  const matches = matchReports(message, {
    candidatesOf,
    comparePatient: (subject) => identity.compare(subject),
    reuseAfter: matching?.reuseAfter,
    confirmPatient,
  });
  return matches.map((match) => {
    const { draft, stored } = match;
    const [native] = reader.loaded.found('ImagingStudy', draft.study?.identity ?? []);
    const study = native && (target.release.read(native) as ImagingStudy);
    const isForeign = native && study && identity.compare(study.subject) === 'different';
    if (isForeign && !confirmPatient) throw otherPatient(draft, native, study);

    const key = messageKey(receipt.fingerprint, draft);
    const arrival = { key, sentAt: message.source.sentAt, sequence: receipt.sequence, retried };
    const standing = standingOf(draft, stored && { ...stored.resource, ...stored }, arrival);
    return {
      ...match,
      draft: isForeign ? { ...draft, study: undefined } : draft,
      arrival,
      standing,
    };
  });
}

function noOrder(order: OrderDraft, hasReport: boolean, { subject }: ResultMessage): Warning {
  const { position } = order;
  const lack = `the result for ${describeDraft(order)} matches no order`;
  if (hasReport && !subject) {
    const text = `${lack}, and the message has no PID to say whose result it is`;
    throw new MatchError('order-not-found', text, position);
  }
  const outcome = hasReport ? 'its report is stored without one' : 'nothing was written';
  return { position, text: `${lack}, so ${outcome}; it is applied if the order arrives` };
}

interface Step {
  state: ReportState;
  attempt: Attempt;
  options: ResultOptions;
  progress: Progress;
  warn: Warn;
}

async function writeReports(
  message: ResultMessage,
  situations: ReportSituation[],
  step: Step,
): Promise<void> {
  const { state, attempt, options, progress, warn } = step;
  const { target, reader } = attempt;
  const delivered: (Delivery['orders'][number] & { task?: string })[] =
    progress.delivery?.orders ?? [];
  const wanted = delivered.flatMap(({ reference, task }) => [reference, task]);
  await loadParts(situations, wanted, state, attempt);
  if (delivered.length === 0) await options.beforeWrite?.([]);
  const references = await referencesOf(message, situations, step);

  const complete = situations.map((situation): ReportSituation => {
    const { draft, stored } = situation;
    const found = delivered.find(({ positions }) => positions.includes(draft.position));
    const native = reader.loaded.read(found?.reference);
    const order = native && (target.release.read(native) as ServiceRequest);
    const subject: Reference | undefined = message.subject
      ? { reference: references.get(message.subject.fullUrl) }
      : (order?.subject ?? stored?.resource.subject);
    const patients = [subject, stored?.resource.subject].map((one) =>
      state.identity.survivorOf(one?.reference),
    );
    if (stored && patients[0] !== patients[1])
      throw otherPatient(draft, stored.native, stored.resource);

    const [parent] = reader.loaded.found('Observation', parentKeys(draft, state));
    const task = reader.loaded.read(found?.task);
    // The version that a report stands at is written again where there is more to link it with.
    const isAgain =
      options.remap || progress.missed.length > 0 || (found && !stored?.resource.basedOn);
    return {
      ...situation,
      standing: situation.standing === 'duplicate' && isAgain ? 'current' : situation.standing,
      subject,
      order: found && { reference: found.reference, encounter: order?.encounter, task },
      parent: parent && referenceTo(parent),
    };
  });
  const plan = planReports(message, complete, {
    settings: target,
    loaded: reader.loaded,
    references,
    isSnapshot: options.changes === 'snapshot',
    at: new Date().toISOString(),
    warn,
  });
  const results = await commit(target.client, plan.units, target.maxTransactionEntries);
  const isMissed = ({ action, reference }: Written): boolean =>
    action === 'found' && !reference.startsWith('Provenance/');
  const missed = [...results.values()].filter(isMissed).map(({ reference }) => reference);
  progress.written = progress.written.concat(
    [...results.values()].filter((one) => one.action !== 'found'),
  );
  progress.missed = progress.missed.concat(missed);
  if (missed.length > 0) throw new StaleReadError();

  const reports = plan.reports.map(({ situation: { stored }, write }) =>
    stored ? referenceTo(stored.native) : write && results.get(write)?.reference,
  );
  await cacheReports(message, reports, attempt);
}

/** The patient, visit and performers. If no order matched, nobody has looked for them yet. */
async function referencesOf(
  message: ResultMessage,
  situations: readonly ReportSituation[],
  { state, attempt, options, progress, warn }: Step,
): Promise<ReadonlyMap<string, string>> {
  const { orders = [], references } = progress.delivery ?? {};
  if (orders.length > 0 && references) return references;
  const isRepeat = situations.every(
    ({ standing }) => standing === 'duplicate' || standing === 'superseded',
  );
  const parties = await ensureParties(
    {
      message,
      facts: {
        isRepeat,
        isStatus: true,
        isResult: true,
        onlyExistingOrders: situations.every(({ stored }) => stored),
      },
      loaded: attempt.reader.loaded,
      patients: state.identity,
      release: attempt.target.release,
      settings: options.patients,
      confirmPatient: options.confirmPatient,
      warn,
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

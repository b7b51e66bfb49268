// Chooses ORC-1, ORC-5 and ORC-16 of what a placer is sent. docs/export.md has the table.
import type { CodeableConcept } from 'fhir/r4.js';
import type {
  PlannedOrder,
  Report,
  Snapshot,
  Standing,
} from '../../../../fhir/model/export-plan.js';
import type { OrderGraph } from '../../../../fhir/model/order-graph.js';
import { numberOf } from '../../../../mapping/to-v2/numbers.js';
import type { DestinationMapping } from '../../../../mapping/to-v2/settings.js';
import { changedTerms } from '../content.js';
import { isAddedByFiller, reason, whyNoOrder, whyNotSendable } from '../eligibility.js';
import { passesFilter } from '../filter.js';
import { ownPlacerNumber } from '../identity.js';
import { UNCHANGED, type Decision, type SeenOrder } from '../order-control.js';
import { cancelledTask, isOpen, leadingTask, progressOf } from '../order-state.js';
import { graphFromSnapshot, newsOf, snapshotOf } from '../snapshot.js';
import { asPlaced } from './own-acts.js';
import { controlReason, isRefusalInForce, orderStatus, REFUSED, standingOf } from './standing.js';

/** One message, and what the placer knows once it has that. */
type Step = [Report, Standing];

const NOT_ITS_ORDER = reason('not-its-order', 'the destination is a placer, and did not place it');
const WITH_REASON: readonly Report[] = ['OC', 'OD', 'OH', 'UA'];

/** What brings a placer from `last` to the order as it is now. With no `last` it is not its order. */
export function decideReports(
  { graph, predates }: SeenOrder,
  destination: DestinationMapping,
  last: Snapshot | undefined,
): Decision {
  const { key } = graph;
  const now = standingOf(graph, last);
  if (last?.told) return plan(graph, stepsBetween(last.told, now, graph), last, now);

  const isNew = !predates && isAddedByFiller(graph) && passesFilter(graph, destination.filter);
  // With no filler number, the placer could not name the order in its NA.
  if (!isNew || now.state === 'stopped' || !now.filler || whyNoOrder(graph.order)) {
    return { key, ...NOT_ITS_ORDER };
  }
  const placed: Standing = { ...now, state: 'active' };
  const first = { ...snapshotOf(graph, 'active'), unnumbered: true, told: asPlaced(now) };
  return plan(graph, [['SN', placed], ...stepsBetween(placed, now, graph)], first, now);
}

export function decideDeletionReport(key: string, last: Snapshot | undefined): Decision {
  if (!last?.told || !isOpen(last)) return { key, ...UNCHANGED };
  const told: Standing = { ...last.told, state: 'stopped' };
  const snapshot: Snapshot = { ...last, state: 'stopped', told };
  const report = { status: orderStatus(told), reason: { text: 'Deleted from the FHIR server' } };
  const control = told.work === 'IP' ? 'OD' : 'OC';
  return [{ key, control, graph: graphFromSnapshot(key, last), snapshot, report }];
}

/** ORC-5 and ORC-16. `before` is what the placer knew, by which an older reason is left out. */
export function reportOf(
  [control, told]: Step,
  graph: OrderGraph,
  before?: Standing,
): PlannedOrder['report'] {
  const status = orderStatus(told);
  const { refusal } = graph.feeds ?? {};
  if (control === refusal?.code && refusal.reason) return { status, reason: refusal.reason };
  const hasReason = WITH_REASON.includes(control);
  return { status, reason: hasReason ? reasonOf(graph, told, before) : undefined };
}

function stepsBetween(told: Standing, now: Standing, graph: OrderGraph): Step[] {
  const steps: Step[] = [];
  let known: Standing = { ...told, refusal: now.refusal };
  const work = now.work ?? told.work;
  const tell = (control: Report, news: Partial<Standing>): void => {
    known = { ...known, filler: now.filler, ...news };
    steps.push([control, known]);
  };

  const code = now.refusal === told.refusal ? undefined : graph.feeds?.refusal?.code;
  const refusalTold = code ? now.refusal : told.refusalTold;
  const ask = REFUSED[code ?? ''];
  if (code && ask && told.asked?.includes(ask) && isRefusalInForce(code, now.state)) {
    const state = ask === 'change' ? known.state : now.state === 'on-hold' ? 'on-hold' : 'active';
    const asked = told.asked.filter((one) => one !== ask);
    tell(code as Report, { state, asked, refusalTold });
  }

  if (now.state === 'stopped') {
    const isRefused = code === 'UA' || (progressOf(graph) ?? graph.feeds?.progress) === 'rejected';
    const stop = isRefused ? 'UA' : work === 'IP' || known.state === 'completed' ? 'OD' : 'OC';
    const news = { state: now.state, work, asked: [], ...(isRefused && { refusalTold }) };
    if (known.state !== 'stopped') tell(stop, news);
    return steps;
  }

  const changed = changedTerms(known.terms, now.terms);
  const hasProgress = work !== known.work || now.filler !== known.filler;
  // The SC that schedules an order with no time carries the appointment.
  const isScheduled = hasProgress && changed.join() === 'time' && known.terms.time === undefined;
  const isChanged = changed.length > 0 && !isScheduled && known.state !== 'completed';
  if (now.state === 'completed') {
    const isOther = changed.includes('service') || changed.includes('site');
    if (isChanged && isOther) tell('XX', { terms: now.terms });
    if (known.state !== 'completed') tell('SC', { state: now.state, terms: now.terms });
    return steps;
  }

  if (!isOpen(known)) tell('SC', { state: now.state, work: work ?? 'SC' });
  else if (known.state !== now.state) {
    const asked = known.asked?.filter((one) => one !== 'hold' && one !== 'release');
    tell(now.state === 'on-hold' ? 'OH' : 'OE', { state: now.state, asked });
  }
  // ORC-5 of a held order says only that, so its progress is told once it is released.
  const hasWork = now.state === 'active' && now.work !== undefined && now.work !== known.work;
  if (hasWork || (now.filler && now.filler !== known.filler)) {
    tell('SC', now.state === 'active' ? { work: work ?? 'SC' } : {});
  }
  if (isChanged) tell('XX', { terms: now.terms });
  return steps;
}

function plan(graph: OrderGraph, steps: Step[], last: Snapshot, now: Standing): Decision {
  const { key, order } = graph;
  const before = last.told ?? now;
  const fault = whyNotSendable(graph);
  const placer = last.unnumbered ? ownPlacerNumber(graph) : undefined;
  const numbered = placer ? { ...last, placer, unnumbered: undefined } : last;
  const snapshotWith = (told: Standing): Snapshot => ({
    ...(fault ? { ...numbered, ...newsOf(graph, last) } : snapshotOf(graph, told.state, numbered)),
    filler: numberOf(order, 'FILL'),
    state: told.state,
    told,
  });
  const reached = steps.at(-1)?.[1] ?? before;
  const reason = now.reason?.digest === before.reason?.digest ? before.reason : now.reason;
  // What changes while the order is stopped is told if it is ever scheduled again.
  const terms = reached.state === 'stopped' ? reached.terms : now.terms;
  const final: Standing = { ...reached, refusal: now.refusal, reason, terms };
  if (steps.length === 0) return { key, ...UNCHANGED, snapshot: snapshotWith(final) };

  const orders = steps.map(([control, told], index): PlannedOrder => ({
    key,
    control,
    graph: fault ? graphFromSnapshot(key, last) : graph,
    snapshot: snapshotWith(index === steps.length - 1 && !fault ? final : told),
    report: reportOf([control, told], graph, before),
  }));
  // A status is never held up, and names the order as the placer knows it. SN and XX state the order.
  const stating = orders.findIndex(({ control }) => control === 'SN' || control === 'XX');
  if (!fault || (stating < 0 && last.patient)) return orders;
  return { key, ...fault, anyway: last.patient ? orders.slice(0, stating) : [] };
}

function reasonOf(
  graph: OrderGraph,
  told: Standing,
  before?: Standing,
): CodeableConcept | undefined {
  const { order, feeds } = graph;
  const given = standingOf(graph).reason;
  // The order keeps its last reason: "waiting for the specimen" is none for the cancel that follows.
  const isStale = given?.digest === before?.reason?.digest && before?.reason?.state !== told.state;
  if (feeds?.status === order.status && given && !isStale) return controlReason(graph);
  // Where an app halted the order itself, an open Task may still have the reason for an earlier hold.
  const task = cancelledTask(graph) ?? (order.status === 'active' ? leadingTask(graph) : undefined);
  return task?.statusReason;
}

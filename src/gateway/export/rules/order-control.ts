// Chooses ORC-1 of what a filler is sent. docs/export.md has the rules as a table.
import type {
  Control,
  ExportState,
  PlannedOrder,
  Snapshot,
} from '../../../fhir/model/export-plan.js';
import { followAll, type OrderGraph } from '../../../fhir/model/order-graph.js';
import { fillerNumbers, numberOf, shortNumber } from '../../../mapping/to-v2/numbers.js';
import { isOwnFeed, spokeLast } from '../../../mapping/to-v2/own-feed.js';
import type { DestinationMapping } from '../../../mapping/to-v2/settings.js';
import {
  changedTerms,
  contentDigest,
  differInDemographics,
  isSameContent,
  termsOf,
} from './content.js';
import {
  cameFrom,
  DO_NOT_PERFORM,
  isAddedByFiller,
  isOwnToPerform,
  isPerformedBy,
  reason,
  whyNoOrder,
  whyNotSendable,
  type Reason,
} from './eligibility.js';
import { passesFilter } from './filter.js';
import { isSamePatient, ownPlacerNumber } from './identity.js';
import { effectiveState, isOpen, stateOf } from './order-state.js';
import { graphFromSnapshot, newsOf, snapshotOf } from './snapshot.js';

export interface Withheld extends Reason {
  key: string;
  /** To be stored, though nothing is sent. */
  snapshot?: Snapshot;
}

/** What to send for an order, in turn, or why nothing. A hold can be sent beside a fault. */
export type Decision = PlannedOrder[] | (Withheld & { anyway?: PlannedOrder[] });

export interface SeenOrder {
  graph: OrderGraph;
  /** It existed before exporting began, so the destination is taken to have it. */
  predates?: boolean;
  /** Somebody asks for it: for the destinations that it is meant for, or for this one by name. */
  request?: 'filtered' | 'unfiltered';
  /** Why it must not be placed, as its test is ordered through its children or its parent. */
  covered?: Reason;
  /** The number under which the destination knows another order that once had this id. */
  takenNumber?: string;
}

export const UNCHANGED = reason(
  'unchanged',
  'nothing has changed that the destination needs to know',
);
const FILTERED = reason('filtered', "it does not pass the destination's filter");
const OWN_ORDER = reason('own-order', 'it came in from this destination');
const WITH_PARENT = reason('ordered-otherwise', "its parent's message covers it");
const OTHER_PATIENT = reason(
  'patient-changed',
  'it was exported for another patient; cancel it, and place a new order for this one',
);

/** The order control codes that bring a filler from `last` to the order as it is now. */
export function decide(
  seen: SeenOrder,
  destination: DestinationMapping,
  last: Snapshot | undefined,
): Decision {
  if (last) return decideChange(seen.graph, destination, last);
  const decision = decideFirst(seen, destination);
  const { takenNumber, graph } = seen;
  if (!takenNumber || !Array.isArray(decision) || numberOf(graph.order, 'PLAC')) return decision;
  // A number that is made from the id would be the other order's.
  const placer = { value: shortNumber(`${graph.key} ${takenNumber}`) };
  return decision.map((order) => ({ ...order, snapshot: { ...order.snapshot, placer } }));
}

function decideFirst(seen: SeenOrder, destination: DestinationMapping): Decision {
  const { graph, request } = seen;
  if (request === 'unfiltered') return decideOnRequest(graph, destination);

  const { key, order } = graph;
  const isOwn = !request && isOwnToPerform(graph, destination);
  const never = isOwn ? whyNoOrder(order) : whyNeverSent(graph, destination);
  if (never) return { key, ...never };
  if (request) return decideOnRequest(graph, destination);

  const state = effectiveState(graph);
  // The filler number of an open order that came by a feed says nothing of this destination.
  const isNumbered = numberOf(order, 'FILL') && (state === 'stopped' || !graph.feeds?.origin);
  const hasIt = isOwn || isPerformedBy(graph, destination);
  const isKnown = hasIt || seen.predates || isNumbered;
  if (seen.covered && !hasIt) return { key, ...seen.covered };
  if (order.doNotPerform && !isNumbered) return { key, ...DO_NOT_PERFORM };
  if (!isKnown && state !== 'active') {
    const text = `it is ${state === 'stopped' ? 'cancelled' : order.status}, and the destination never had it`;
    return { key, ...reason('never-exported', text) };
  }
  const hasLastWord = spokeLast(graph, destination);
  if (isOwn && hasLastWord && graph.feeds?.status === order.status && state === stateOf(order)) {
    return { key, ...OWN_ORDER, snapshot: assumedSnapshot(graph, state, destination) };
  }
  const fault = whyNotSendable(graph);
  if (fault) return { key, ...fault };
  if (!isKnown) return [planned('NW', graph, snapshotOf(graph, state))];

  // What the destination has of it is unknown, so an order that is still active counts as changed.
  const assumed = assumedSnapshot(graph, 'active', destination);
  if (state === 'active' && !hasLastWord) assumed.content = '';
  // With no record, a status that the destination itself last reported counts as known to it. With
  // a record that would be wrong: the lab says active, we send HD, and the placer's RL is then due.
  const saidSo = hasLastWord && graph.feeds?.fillerStatus === order.status && !order.doNotPerform;
  return decideChange(graph, destination, saidSo ? { ...assumed, state: stateOf(order) } : assumed);
}

/** Of an order that the destination may have, though the gateway has no record of that. */
export function assumedSnapshot(
  graph: OrderGraph,
  state: ExportState,
  destination: DestinationMapping,
): Snapshot {
  const snapshot = snapshotOf(graph, state);
  if (spokeLast(graph, destination) && fillerNumbers(graph.order).length === 1) {
    snapshot.ownFiller = true;
  }
  if (isOwnToPerform(graph, destination)) {
    if (isPerformedBy(graph, destination)) snapshot.unfiltered = true;
    if (!numberOf(graph.order, 'PLAC')) snapshot.unnumbered = true;
    else if (isAddedByFiller(graph) && !ownPlacerNumber(graph)) snapshot.borrowsNumber = true;
  }
  return snapshot;
}

/** Why a destination that does not have this order is not to get it. */
export function whyNeverSent(
  graph: OrderGraph,
  destination: DestinationMapping,
): Reason | undefined {
  if (cameFrom(graph, destination)) return OWN_ORDER;
  return passesFilter(graph, destination.filter) ? whyNoOrder(graph.order) : FILTERED;
}

/** For an order that somebody asks for by name: the code that states what it is now. */
export function decideOnRequest(graph: OrderGraph, destination: DestinationMapping): Decision {
  const { key, order } = graph;
  const refusal = order.doNotPerform
    ? DO_NOT_PERFORM
    : (whyNoOrder(order) ?? whyNotSendable(graph));
  if (refusal) return { key, ...refusal };
  const state = effectiveState(graph);
  const snapshot = assumedSnapshot(graph, state, destination);
  if (!passesFilter(graph, destination.filter)) snapshot.unfiltered = true;
  const controls = {
    active: 'NW',
    'on-hold': 'HD',
    completed: 'SC',
    stopped: stopControl(snapshot),
  } as const;
  return [planned(controls[state], graph, snapshot)];
}

export function decideDeletion(key: string, last: Snapshot | undefined): Decision {
  if (!last) return { key, ...reason('never-exported', 'the destination never had it') };
  if (!isOpen(last)) return { key, ...UNCHANGED };
  return [planned(stopControl(last), graphFromSnapshot(key, last), { ...last, state: 'stopped' })];
}

function decideChange(
  graph: OrderGraph,
  destination: DestinationMapping,
  last: Snapshot,
): Decision {
  const { key, order, feeds } = graph;
  const known: Snapshot = { ...last, ...newsOf(graph, last) };
  const withhold = (why: Reason, snapshot = known): Withheld => ({ key, ...why, snapshot });
  // The destination placed the order, and it has turned out that another performs it.
  if (isOwnFeed(feeds?.origin?.feed, destination) && !last.unfiltered && feeds?.fillerFeed) {
    if (!isPerformedBy(graph, destination)) return withhold(OWN_ORDER);
  }
  // An order that came from the destination, and that it performs, never had to pass its filter.
  const isOwn = isOwnFeed(feeds?.origin?.feed, destination) && isPerformedBy(graph, destination);
  const isWanted = isOwn || last.unfiltered || passesFilter(graph, destination.filter);
  const state = isWanted ? effectiveState(graph, last) : 'stopped';
  if (followsParent(graph, state, last)) {
    const withParent = state === last.state ? last.withParent : state !== 'active';
    return withhold(WITH_PARENT, { ...snapshotOf(graph, state, last), withParent });
  }
  // The lab's own order, which its own last message completed, as the last draw does a series.
  const isOwnEnd = feeds?.status === 'completed' && feeds.progress === 'completed';
  if (isOwn && state === 'completed' && isOwnEnd && spokeLast(graph, destination)) {
    return withhold(UNCHANGED, { ...known, state });
  }
  const content = contentDigest(graph);
  const fault = whyNoOrder(order) ?? whyNotSendable(graph);
  const isMoved = !fault && !isSamePatient(graph, last);
  known.moved = isMoved ? (last.moved ?? content) : undefined;
  const asKnown = (control: Control, snapshot: Snapshot): PlannedOrder =>
    planned(control, graphFromSnapshot(key, known), snapshot);

  if (state === 'stopped') {
    if (!isOpen(last)) return withhold(UNCHANGED);
    const byTask = (isWanted && stateOf(order) !== 'stopped') || undefined;
    const snapshot: Snapshot = { ...known, state, byTask };
    // A cancel is never held up, and names the service and patient that the destination knows.
    const isAsSent = !fault && !isMoved && isSameContent(content, last.content);
    const control = stopControl(known);
    return [isAsSent ? planned(control, graph, snapshot) : asKnown(control, snapshot)];
  }
  if (fault || isMoved) {
    // Nor is a hold held up.
    const isHeld = state === 'on-hold' && last.state === 'active';
    const snapshot = isHeld || state === 'completed' ? { ...known, state } : known;
    const anyway = isHeld ? [asKnown('HD', snapshot)] : [];
    const isOnlyMoved = isMoved && snapshot.state === state && isSameContent(content, known.moved);
    if (isOnlyMoved) return isHeld ? anyway : withhold(UNCHANGED, snapshot);
    // The destination is still working on this order, so even a return to draft needs looking into.
    const why = fault ?? OTHER_PATIENT;
    const stored = isHeld ? snapshot : known;
    return { ...withhold({ ...why, isFault: why.isFault || isOpen(last) }, stored), anyway };
  }
  return bringUpToDate(graph, state, last);
}

function bringUpToDate(graph: OrderGraph, state: ExportState, last: Snapshot): Decision {
  const orders: PlannedOrder[] = [];
  const placer = last.unnumbered || last.borrowsNumber ? ownPlacerNumber(graph) : undefined;
  const numbered = placer
    ? { ...last, placer, unnumbered: undefined, borrowsNumber: undefined }
    : last;
  const now = snapshotOf(graph, state, numbered);
  const isNews = placer && last.state !== 'stopped' && last.state !== 'replaced';
  if (isNews) orders.push(planned('NA', graph, { ...numbered, ...newsOf(graph, last) }));

  if (last.state === 'stopped' && state === 'active') {
    return [planned('NW', graph, { ...now, answered: undefined })];
  }
  if (!isOpen(last)) {
    const snapshot = { ...numbered, ...newsOf(graph, last) };
    return orders.length > 0 ? orders : { key: graph.key, ...UNCHANGED, snapshot };
  }
  if (state === 'completed') return [...orders, planned('SC', graph, now)];

  // After a merge the subject is another resource, and a merge alone sends nothing.
  const isRenamed =
    !now.begun && now.subject === last.subject && differInDemographics(now.patient, last.patient);
  const isMoved = state !== last.state;
  // The change goes first, so that a released order is not begun in its old form.
  if (isRenamed || !isSameContent(now.content, last.content)) {
    orders.push(planned('XO', graph, { ...now, state: last.state }));
  }
  if (isMoved) orders.push(planned(state === 'active' ? 'RL' : 'HD', graph, now));
  return orders.length > 0 ? orders : { key: graph.key, ...UNCHANGED, snapshot: now };
}

/**
 * True of a filler's component or occurrence that is stopped, held or released along with its parent,
 * or that only shares the parent's changed diagnoses. The filler is told of the parent alone.
 */
function followsParent(graph: OrderGraph, state: ExportState, last: Snapshot): boolean {
  const { child } = graph.feeds ?? {};
  if (child !== 'component' && child !== 'occurrence') return false;
  if (state === last.state) {
    return !last.terms || changedTerms(last.terms, termsOf(graph.order)).length === 0;
  }
  const parents = followAll(graph, graph.order.basedOn, 'ServiceRequest');
  const isAsParent = parents.some((parent) => stateOf(parent) === state);
  return isAsParent && (state !== 'active' || last.withParent === true);
}

function stopControl({ begun }: Snapshot): Control {
  return begun ? 'DC' : 'CA';
}

function planned(control: Control, graph: OrderGraph, snapshot: Snapshot): PlannedOrder {
  return { key: graph.key, control, graph, snapshot };
}

import type { ServiceRequest } from 'fhir/r4.js';
import type {
  Control,
  ExportState,
  PlannedOrder,
  Snapshot,
} from '../../../fhir/model/export-plan.js';
import { isSameIdentifier } from '../../../fhir/model/identifiers.js';
import type { OrderGraph } from '../../../fhir/model/order-graph.js';
import { spokeLast } from '../../../mapping/to-v2/own-feed.js';
import {
  cameFrom,
  DO_NOT_PERFORM,
  reason,
  whyNoOrder,
  whyNotSendable,
  type Reason,
} from './eligibility.js';
import { passesFilter } from './filter.js';
import { fillerNumbers, numberOf } from '../../../mapping/to-v2/numbers.js';
import type { DestinationMapping } from '../../../mapping/to-v2/settings.js';
import { graphFromSnapshot, newsOf, snapshotOf } from './snapshot.js';
import { patientOf, subjectKey } from '../../../mapping/to-v2/subject.js';

export interface Withheld extends Reason {
  key: string;
  /** To be stored, though nothing is sent. */
  snapshot?: Snapshot;
}

/** What to send for an order, in turn, or why nothing. */
export type Decision = PlannedOrder[] | Withheld;

export interface SeenOrder {
  graph: OrderGraph;
  /** It existed before exporting began, so the destination is taken to have it. */
  predates?: boolean;
  /** Somebody asks for it: for the destinations that it is meant for, or for this one by name. */
  request?: 'filtered' | 'unfiltered';
}

const UNCHANGED = reason('unchanged', 'nothing has changed that the destination needs to know');
const FILTERED = reason('filtered', "it does not pass the destination's filter");
const OWN_ORDER = reason('own-order', 'it came in from this destination');
const OTHER_PATIENT = reason(
  'patient-changed',
  'it was exported for another patient; cancel it, and place a new order for this one',
);

/** The order control codes that bring a destination from `last` to the order as it is now. */
export function decide(
  seen: SeenOrder,
  destination: DestinationMapping,
  last: Snapshot | undefined,
): Decision {
  const { graph, request } = seen;
  if (last) return decideChange(graph, destination, last);
  if (request === 'unfiltered') return decideOnRequest(graph, destination);

  const { key, order } = graph;
  const never = whyNeverSent(graph, destination);
  if (never) return { key, ...never };
  if (request) return decideOnRequest(graph, destination);

  const state = stateOf(order);
  // The filler number of an open order that came by a feed says nothing of this destination.
  const isNumbered = numberOf(order, 'FILL') && (state === 'stopped' || !graph.feeds?.origin);
  const isKnown = seen.predates || isNumbered;
  if (order.doNotPerform && !isNumbered) return { key, ...DO_NOT_PERFORM };
  if (!isKnown && state !== 'active') {
    const text = `it is ${order.status}, and the destination never had it`;
    return { key, ...reason('never-exported', text) };
  }
  const fault = whyNotSendable(graph);
  if (fault) return { key, ...fault };
  if (!isKnown) return [planned('NW', graph, snapshotOf(graph, state))];

  // What the destination has of it is unknown, so an order that is still active counts as changed.
  const assumed = assumedSnapshot(graph, 'active', destination);
  const hasLastWord = spokeLast(graph, destination);
  if (state === 'active' && !hasLastWord) assumed.content = '';
  // With no record, a status that the destination itself last reported counts as known to it. With
  // a record that would be wrong: the lab says active, we send HD, and the placer's RL is then due.
  const saidSo = hasLastWord && graph.feeds?.fillerStatus === order.status && !order.doNotPerform;
  return decideChange(graph, destination, saidSo ? { ...assumed, state } : assumed);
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
  const state = stateOf(order);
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

export function isOpen({ state }: Snapshot): boolean {
  return state === 'active' || state === 'on-hold';
}

/** Merged records are one patient: they share an identifier, or the survivor links to the other. */
export function isSamePatient(graph: OrderGraph, last: Snapshot): boolean {
  if (subjectKey(graph) === last.subject) return true;
  const { identifier = [], link = [] } = patientOf(graph) ?? {};
  const known = last.patient?.identifier ?? [];
  return (
    identifier.some((one) => one.system && known.some((other) => isSameIdentifier(one, other))) ||
    link.some(({ type, other }) => type === 'replaces' && other?.reference === last.subject)
  );
}

function decideChange(
  graph: OrderGraph,
  destination: DestinationMapping,
  last: Snapshot,
): Decision {
  const { key, order } = graph;
  const known: Snapshot = { ...last, ...newsOf(graph, last) };
  const withhold = (why: Reason, snapshot = known): Withheld => ({ key, ...why, snapshot });
  const isWanted = last.unfiltered || passesFilter(graph, destination.filter);
  const state = isWanted ? stateOf(order) : 'stopped';
  const fault =
    whyNoOrder(order) ??
    whyNotSendable(graph) ??
    (isSamePatient(graph, last) ? undefined : OTHER_PATIENT);

  if (state === 'stopped') {
    if (!isOpen(last)) return withhold(UNCHANGED);
    const snapshot: Snapshot = { ...known, state };
    // A cancel is never held up, and names the service and patient that the destination knows.
    const isAsSent = !fault && snapshotOf(graph, state).content === last.content;
    return [
      planned(stopControl(known), isAsSent ? graph : graphFromSnapshot(key, known), snapshot),
    ];
  }
  // The destination is still working on this order, so even a return to draft needs looking into.
  if (fault) return withhold({ ...fault, isFault: fault.isFault || isOpen(last) });

  const now = snapshotOf(graph, state, last);
  if (!isOpen(last)) {
    const isBack = last.state === 'stopped' && state === 'active';
    return isBack ? [planned('NW', graph, now)] : withhold(UNCHANGED);
  }
  if (state === 'completed') return [planned('SC', graph, now)];

  const orders: PlannedOrder[] = [];
  const isChanged = now.content !== last.content;
  const isMoved = state !== last.state;
  // The change goes first, so that a released order is not begun in its old form.
  if (isChanged) orders.push(planned('XO', graph, isMoved ? { ...now, state: last.state } : now));
  if (isMoved) orders.push(planned(state === 'active' ? 'RL' : 'HD', graph, now));
  return orders.length > 0 ? orders : withhold(UNCHANGED, now);
}

export function stateOf({
  status,
  doNotPerform,
}: ServiceRequest): Exclude<ExportState, 'replaced'> {
  if (doNotPerform || status === 'revoked' || status === 'entered-in-error') return 'stopped';
  return status === 'on-hold' || status === 'completed' ? status : 'active';
}

function stopControl({ begun }: Snapshot): Control {
  return begun ? 'DC' : 'CA';
}

function planned(control: Control, graph: OrderGraph, snapshot: Snapshot): PlannedOrder {
  return { key: graph.key, control, graph, snapshot };
}

// Which attention items export raises, and when their causes are gone.
import { describeConcept } from '../../../fhir/model/concepts.js';
import type { Snapshot } from '../../../fhir/model/export-plan.js';
import { KEY_SYSTEM } from '../../../fhir/model/names.js';
import { resourceOfKey, type OrderGraph } from '../../../fhir/model/order-graph.js';
import { fillerNumbers, placerOf } from '../../../mapping/to-v2/numbers.js';
import type { DestinationMapping } from '../../../mapping/to-v2/settings.js';
import type { AttentionIdentity, NewAttentionItem } from '../../../queue/attention/item.js';
import { cameFrom, whyNoOrder } from './eligibility.js';
import { lackedKeys, passesFilter } from './filter.js';
import type { ExportPlan } from './messages.js';
import { effectiveState, hasProgressed, isOpen, stateOf } from './order-state.js';
import { isRefusalInForce, REFUSED } from './placer/standing.js';

export interface Notices {
  raise: NewAttentionItem[];
  close: AttentionIdentity[];
}

const REQUESTS: Readonly<Record<string, string>> = {
  stop: 'cancel the order, and may still perform it',
  hold: 'hold the order, and may still perform it',
  release: 'release the order, which stays on hold',
  change: 'change the order, and may perform it as it was',
};

/** What a plan for one filler gives cause for. `before` has its records. */
export function noticesOfPlan(
  { messages, withheld }: ExportPlan,
  { name, acceptWithin }: { name: string; acceptWithin?: number },
  before: ReadonlyMap<string, Snapshot>,
): Notices {
  const notices: Notices = { raise: [], close: [] };
  const sent = messages.flatMap(({ orders }) => orders);
  for (const { key, snapshot } of [...sent, ...withheld]) {
    if (!snapshot || snapshot.told) continue;
    const last = before.get(key);
    const isOver = snapshot.answered || !isOpen(snapshot);
    if (acceptWithin && isOver && last) notices.close.push(unanswered(key, name));
    if (snapshot.moved === undefined || last?.moved !== undefined || !isOpen(last ?? snapshot))
      continue;
    const text =
      `The order now belongs to another patient, and ${name} still has it under the former. ` +
      'Only its hold and its cancel are sent. Cancel it, and order the test for the right patient.';
    notices.raise.push(
      item({ kind: 'doubt', cause: 'patient-moved', subject: key }, snapshot, text),
    );
  }
  for (const { key, control, graph, snapshot } of sent) {
    const facts = graph.feeds?.contradicts ?? [];
    if (facts.length === 0 || !['NW', 'RO', 'XO'].includes(control)) continue;
    const text =
      `The placer gave another ${facts.join(' and ')} than the server's Patient has, and ${name} ` +
      "was sent the server's. Check the patient, and correct the Patient or set patients.update.";
    notices.raise.push(
      item({ kind: 'doubt', cause: 'demographics', subject: key }, snapshot, text),
    );
  }
  return notices;
}

export function unansweredItem(
  key: string,
  destination: string,
  record: Snapshot,
): NewAttentionItem {
  const text =
    `${destination} acknowledged the order, and has reported nothing of it within its ` +
    'acceptWithin. Ask whether it has the order.';
  return item(unanswered(key, destination), record, text);
}

/** For an open order whose id the server has given to another. */
export function displacedItem(
  key: string,
  destination: string,
  record: Snapshot,
): NewAttentionItem {
  const text =
    `${key} is no longer the order that ${destination} knows by this number: the FHIR server was ` +
    `restored or replaced, or the resource was overwritten. ${destination} still has that order, ` +
    'and is sent nothing more of it. Enter it again on the server, or cancel it there by hand.';
  const subject = `${key} ${record.placer.value}`;
  const identity = { kind: 'doubt', cause: `order-displaced ${destination}`, subject } as const;
  return { ...item(identity, record, text), order: undefined };
}

/** `isNew`: this refusal has not been looked at before. `isTold`: a placer was sent it. */
export function noticesOfRefusal(graph: OrderGraph, isNew: boolean, isTold: boolean): Notices {
  const { key, order, feeds } = graph;
  if (!feeds?.refusal) return { raise: [], close: [] };
  const { code, count } = feeds.refusal;
  const reason = describeConcept(feeds.refusal.reason);
  const isChangedSince = feeds.messages > count && ['XR', 'XX'].includes(feeds.lastCode ?? '');
  const isInForce = (one: string): boolean =>
    isRefusalInForce(one, stateOf(order)) && !(one === 'UX' && isChangedSince);
  const identity = (one: string): AttentionIdentity => {
    return { kind: 'refused', cause: REFUSED[one] ?? 'order', subject: key };
  };
  const close = ['UA', 'UC', 'UH', 'UR', 'UX'].filter((one) => !isInForce(one)).map(identity);
  if (!isNew || isTold || !isInForce(code)) return { raise: [], close };

  const request = REQUESTS[REFUSED[code] ?? ''];
  const what = request ? `was unable to ${request}` : 'refused the order, and will not perform it';
  const text = `The filler ${what} (${code}${reason ? `: ${reason}` : ''}). No placer was told; tell whoever ordered it.`;
  return { raise: [{ ...identity(code), ...about(graph), text }], close };
}

/**
 * Whether an order goes nowhere: `unrouted` with its item if it lacks what a filter asks for, and
 * `untaken` if no filler is meant to take it. `isHeld` says that a filler has a record of it.
 */
export function routeOf(
  graph: OrderGraph,
  fillers: readonly DestinationMapping[],
  isHeld: boolean,
): { route: 'taken' | 'untaken' } | { route: 'unrouted'; item: NewAttentionItem } {
  const { key, order, feeds } = graph;
  const hasFiller =
    isHeld ||
    feeds?.fillerFeed !== undefined ||
    fillerNumbers(order).length > 0 ||
    hasProgressed(graph);
  const isDue = effectiveState(graph) === 'active' && !whyNoOrder(order);
  const others = fillers.filter((one) => !cameFrom(graph, one));
  if (hasFiller || !isDue || fillers.some(({ filter }) => passesFilter(graph, filter))) {
    return { route: 'taken' };
  }
  const lacked = [...new Set(others.flatMap(({ filter }) => lackedKeys(graph, filter)))];
  if (lacked.length === 0) return { route: 'untaken' };
  const text =
    `The order has no ${lacked.join(' or ')}, so no destination takes it and nobody will perform ` +
    'it. Give it one, or post it to /api/export for a destination.';
  return { route: 'unrouted', item: { ...unrouted(key), ...about(graph), text } };
}

export function unrouted(key: string): AttentionIdentity {
  return { kind: 'unrouted', cause: 'lacks-filter-value', subject: key };
}

function unanswered(key: string, destination: string): AttentionIdentity {
  return { kind: 'unanswered', cause: destination, subject: key };
}

function item(identity: AttentionIdentity, record: Snapshot, text: string): NewAttentionItem {
  const numbers = [!record.unnumbered && record.placer, record.filler, record.accession];
  const values = numbers.flatMap((number) => (number && number.value) || []);
  return { ...identity, numbers: values, order: resourceOfKey(identity.subject), text };
}

function about({ key, order }: OrderGraph): Pick<NewAttentionItem, 'numbers' | 'order'> {
  const own = order.identifier?.filter(({ system }) => system !== KEY_SYSTEM) ?? [];
  const numbers = own.flatMap(({ value }) => value ?? []);
  // An order with no number of its own is known to fillers by the one that the gateway makes.
  return { numbers: [...numbers, placerOf(order, key).value ?? ''], order: resourceOfKey(key) };
}

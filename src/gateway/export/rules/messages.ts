import type { PlannedMessage, PlannedOrder, Snapshot } from '../../../fhir/model/export-plan.js';
import type { OrderGraph } from '../../../fhir/model/order-graph.js';
import {
  decide,
  decideDeletion,
  decideOnRequest,
  type Decision,
  type SeenOrder,
  type Withheld,
} from './order-control.js';
import type { DestinationMapping } from '../../../mapping/to-v2/settings.js';
import { reason } from './eligibility.js';
import { isSamePatient } from './identity.js';
import { isOpen } from './order-state.js';
import { decideDeletionReport, decideReports } from './placer/reports.js';
import { graphFromSnapshot } from './snapshot.js';

export type OrderChange = SeenOrder | { deleted: string };

export interface QueuedMessage extends PlannedMessage {
  /** The ids of the failed messages that this one makes needless. */
  replaces?: string[];
  /** What is sent in its place if it cannot be written, so that one order holds up no other. */
  fallback?: PlannedMessage[];
}

export interface ExportPlan {
  /** To be sent in this order. */
  messages: QueuedMessage[];
  withheld: Withheld[];
}

type Receiver = DestinationMapping & { role?: 'placer' | 'filler' };
type Snapshots = ReadonlyMap<string, Snapshot>;

const NO_FILLER = reason(
  'not-its-order',
  'the destination is a placer, and gets no order to perform',
);

/** The orders whose snapshots `planExport` needs for this one: itself, and those it replaces. */
export function snapshotKeys(graph: OrderGraph): string[] {
  return [graph.key, ...replacedKeys(graph)];
}

/** The messages that tell a destination what has changed. Each order may be given once. */
export function planExport(
  changes: readonly OrderChange[],
  destination: Receiver,
  snapshots: Snapshots,
): ExportPlan {
  const [onChange, onDeletion] =
    destination.role === 'placer'
      ? [decideReports, decideDeletionReport]
      : [decide, decideDeletion];
  const decisions = changes.map((change) =>
    'deleted' in change
      ? onDeletion(change.deleted, snapshots.get(change.deleted))
      : onChange(change, destination, snapshots.get(change.graph.key)),
  );
  return arrange(decisions, destination, snapshots);
}

/** The messages that state these orders as they are, whatever the filter and the records say. */
export function planOnRequest(graphs: readonly OrderGraph[], destination: Receiver): ExportPlan {
  const decisions = graphs.map((graph) =>
    destination.role === 'placer'
      ? { key: graph.key, ...NO_FILLER }
      : decideOnRequest(graph, destination),
  );
  return arrange(decisions, destination, new Map());
}

function arrange(
  decisions: Decision[],
  destination: DestinationMapping,
  snapshots: Snapshots,
): ExportPlan {
  const orders = decisions.flatMap((one) => (Array.isArray(one) ? one : (one.anyway ?? [])));
  const runs = pairReplacements(orders, snapshots);
  const replaced = new Set(
    runs.flat().flatMap(({ key, control }) => (control === 'RP' ? key : [])),
  );
  const withheld = decisions.flatMap((decision) =>
    Array.isArray(decision) || replaced.has(decision.key) ? [] : [decision],
  );
  // Each order as it would go by itself. An order that is only replaced has no such message.
  const singly = (run: PlannedOrder[]): PlannedMessage[] | undefined => {
    const alone = run.map((order) =>
      order.control === 'RP' || order.control === 'RO'
        ? orders.find(({ key, control }) => key === order.key && UNPAIRED.includes(control))
        : order,
    );
    const isWhole = run.length > 1 && alone.every((order) => order !== undefined);
    return isWhole ? alone.map((order) => ({ orders: [order] })) : undefined;
  };
  const messages = destination.groupByRequisition ? joinRequisitions(runs) : runs;
  return { messages: messages.map((run) => ({ orders: run, fallback: singly(run) })), withheld };
}

const UNPAIRED: readonly string[] = ['CA', 'DC', 'NW'];

/** Orders that must stand together: one by itself, or the RPs and then the ROs of a replacement. */
function pairReplacements(orders: PlannedOrder[], snapshots: Snapshots): PlannedOrder[][] {
  const stops = new Map(
    orders.filter(({ control }) => control === 'CA' || control === 'DC').map((o) => [o.key, o]),
  );
  const isPlacedNow = new Set(orders.filter(({ control }) => control === 'NW').map((o) => o.key));
  const replacements = new Map<string, PlannedOrder[]>();
  const runs: PlannedOrder[][] = [];

  for (const order of orders) {
    const keys = order.control === 'NW' ? replacedKeys(order.graph) : [];
    const shared = keys.map((key) => replacements.get(key)).find((run) => run !== undefined);
    const replaced = keys.flatMap((key): PlannedOrder[] => {
      const stop = stops.get(key);
      const last = stop?.snapshot ?? snapshots.get(key);
      if (!last || replacements.has(key) || isPlacedNow.has(key)) return [];
      if (!(stop || isOpen(last)) || !isSamePatient(order.graph, last)) return [];
      // One message has one processing id.
      if (Boolean(last.test) !== Boolean(order.snapshot.test)) return [];
      const graph = stop?.graph ?? graphFromSnapshot(key, last);
      return [{ key, control: 'RP', graph, snapshot: { ...last, state: 'replaced' } }];
    });
    const joins = shared?.at(-1) && partyOf(shared.at(-1)!) === partyOf(order) ? shared : undefined;
    if (!joins && replaced.length === 0) {
      runs.push([order]);
      continue;
    }
    const run = joins ?? [];
    if (!joins) runs.push(run);
    run.unshift(...replaced);
    run.push({ ...order, control: 'RO' });
    for (const { key } of replaced) replacements.set(key, run);
  }
  // Whatever else was to be said of a replaced order, RP says it all.
  return runs.filter(([first]) => first?.control === 'RP' || !replacements.has(first?.key ?? ''));
}

function joinRequisitions(runs: PlannedOrder[][]): PlannedOrder[][] {
  const messages: PlannedOrder[][] = [];
  const open = new Map<string, number>();
  const latest = new Map<string, number>();
  for (const run of runs) {
    const [order] = run;
    const requisition = run.length === 1 ? order?.graph.order.requisition : undefined;
    if (!order || !requisition?.value) {
      messages.push(run);
      continue;
    }
    // Receivers often take a message's first ORC-1 for all of its orders.
    const group = [requisition.system, requisition.value, order.control, partyOf(order)].join('\n');
    let index = open.get(group);
    if (index === undefined || index <= (latest.get(order.key) ?? -1)) {
      index = messages.push([]) - 1;
      open.set(group, index);
    }
    messages[index]?.push(order);
    latest.set(order.key, index);
  }
  return messages;
}

/** What a message says only once, and its orders must therefore agree on. */
function partyOf({ graph, snapshot }: PlannedOrder): string {
  const { encounter, insurance = [] } = graph.order;
  const keys = [encounter, ...insurance].map(
    (link) => link && (graph.targets.get(link)?.key ?? link),
  );
  return JSON.stringify([snapshot.subject, snapshot.patient?.identifier, snapshot.test, keys]);
}

function replacedKeys({ key, order, targets }: OrderGraph): string[] {
  const keys = (order.replaces ?? []).map((link) => targets.get(link)?.key ?? link.reference);
  return [...new Set(keys)].filter((other) => other !== undefined).filter((other) => other !== key);
}

// What is sent after a message failed: by an operator's retry, or with the order's next change.
import type { Control, PlannedOrder, Snapshot } from '../../../fhir/model/export-plan.js';
import type { OrderGraph } from '../../../fhir/model/order-graph.js';
import { whyNotSendable } from './eligibility.js';
import type { ExportPlan } from './messages.js';
import { isOpen, isSamePatient } from './order-control.js';
import { places } from './sent-orders.js';
import { graphFromSnapshot } from './snapshot.js';

/** What is still to be said of an order; `asStored` if the old message says just that. */
export type Due = Control[] | 'asStored';

/** A failed NW or RO, with the keys of all the orders in its message. */
export interface FailedPlacing {
  id: string;
  orders: string[];
}

const STOPS: readonly Control[] = ['CA', 'DC', 'RP'];

/**
 * What a retry of `control` must send. `later` has ORC-1 of the order's newer messages that are
 * delivered or on their way.
 */
export function dueOf(control: Control, record: Snapshot | undefined, later: Control[]): Due {
  if (!record) return 'asStored';
  if (control === 'HD') return record.state === 'on-hold' ? 'asStored' : [];
  if (control === 'RL') return record.state === 'active' ? 'asStored' : [];
  if (control === 'SC' || STOPS.includes(control)) return isOpen(record) ? [] : 'asStored';
  if (!isOpen(record) || later.some(places)) return [];
  if (control === 'XO') return later.includes('XO') ? [] : 'asStored';
  // The NW failed, so the destination could not apply the HD or XO that followed it.
  if (record.state === 'on-hold') return ['NW', 'HD'];
  return later.includes('XO') ? ['NW'] : 'asStored';
}

/** ORC-1 for one half of a replacement that is sent without the other. */
export function unpaired(control: Control): Control {
  return control === 'RP' ? 'CA' : control === 'RO' ? 'NW' : control;
}

/** The order as it is now, under an old message's ORC-1. Undefined if it cannot be written. */
export function restate(
  key: string,
  control: Control,
  graphs: readonly OrderGraph[],
  snapshot: Snapshot | undefined,
): PlannedOrder | undefined {
  if (!snapshot) return undefined;
  if (STOPS.includes(control)) {
    return { key, control, graph: graphFromSnapshot(key, snapshot), snapshot };
  }
  const graph = graphs.find((one) => one.key === key);
  if (!graph || whyNotSendable(graph) || !isSamePatient(graph, snapshot)) return undefined;
  return { key, control, graph, snapshot };
}

/** Whether an NW could stand for this order's message. For a held order it would start the work. */
export function mayPlaceAgain({ control, snapshot }: PlannedOrder): boolean {
  return control === 'XO' && snapshot.state === 'active';
}

/** A destination that refused an order's NW does not have it, so the order's change goes as NW. */
export function placeAgain(
  plan: ExportPlan,
  failed: ReadonlyMap<string, FailedPlacing[]>,
): ExportPlan {
  const failuresOf = (order: PlannedOrder): FailedPlacing[] =>
    mayPlaceAgain(order) ? (failed.get(order.key) ?? []) : [];
  const messages = plan.messages.map(({ orders }) => ({
    orders: orders.map((order): PlannedOrder => {
      return failuresOf(order).length > 0 ? { ...order, control: 'NW' } : order;
    }),
    // A failed message with other orders in it stays, as those are still to be sent.
    replaces: orders.flatMap(failuresOf).flatMap((one) => (one.orders.length === 1 ? one.id : [])),
  }));
  return { ...plan, messages };
}

export function stopsWork({ control }: PlannedOrder): boolean {
  return control === 'CA' || control === 'DC' || control === 'HD';
}

/** True of an HD that is sent although the XO before it could not be written. */
export function leavesChangeDue({ control, snapshot }: PlannedOrder): boolean {
  return control === 'HD' && snapshot.content === '';
}

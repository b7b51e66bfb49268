// What is sent after a message failed: by an operator's retry, or with the order's next change.
import type {
  Control,
  PlannedOrder,
  Report,
  Snapshot,
  Standing,
} from '../../../fhir/model/export-plan.js';
import type { OrderGraph } from '../../../fhir/model/order-graph.js';
import { whyNotSendable } from './eligibility.js';
import type { ExportPlan, QueuedMessage } from './messages.js';
import { isSamePatient } from './identity.js';
import { isOpen } from './order-state.js';
import { reportOf } from './placer/reports.js';
import { isRefusalInForce, orderStatus } from './placer/standing.js';
import { places, type SentOrder } from './sent-orders.js';
import { graphFromSnapshot } from './snapshot.js';

/** What is still to be said of an order; `asStored` if the old message says just that. */
export type Due = Control[] | 'asStored';

/** A failed NW or RO, with the keys of all the orders in its message. */
export interface FailedPlacing {
  id: string;
  orders: string[];
}

/** One of the order's newer messages. */
export interface Later {
  control: Control;
  hasFailed?: boolean;
}

const STOPS: readonly Control[] = ['CA', 'DC', 'RP'];
const STOP_REPORTS: readonly Control[] = ['OC', 'OD', 'UA'];

/** What a retry of one order's message must send, given the newest of each kind that followed it. */
export function dueOf(
  sent: Pick<SentOrder, 'control' | 'placer' | 'status'>,
  record: Snapshot | undefined,
  newer: readonly Later[],
): Due {
  const { control } = sent;
  if (!record) return 'asStored';
  // The id has gone to another order, so only the message itself still knows this one.
  const isRenumbered = sent.placer !== undefined && sent.placer !== record.placer.value;
  if (record.displaced || (isRenumbered && !record.told && control !== 'NA')) {
    return STOPS.includes(control) || STOP_REPORTS.includes(control) ? 'asStored' : [];
  }
  const later = newer.filter(({ hasFailed }) => !hasFailed).map((one) => one.control);
  if (record.told) {
    if (later.includes(control) || !isStillTrue(control, record.told)) return [];
    return newer.length === 0 && sent.status === orderStatus(record.told) ? 'asStored' : [control];
  }

  if (control === 'NA') return 'asStored';
  if (control === 'HD') return record.state === 'on-hold' ? 'asStored' : [];
  if (control === 'RL') return record.state === 'active' ? 'asStored' : [];
  if (control === 'SC' || STOPS.includes(control)) return isOpen(record) ? [] : 'asStored';
  if (!isOpen(record) || later.some(places)) return [];
  // Also a newer message that failed shows that the stored one is out of date.
  const isOutdated = newer.some((one) => one.control === 'XO' || places(one.control));
  if (control === 'XO') return later.includes('XO') ? [] : isOutdated ? ['XO'] : 'asStored';
  // The NW failed, so the destination could not apply the HD or XO that followed it.
  if (record.state === 'on-hold') return ['NW', 'HD'];
  return isOutdated ? ['NW'] : 'asStored';
}

function isStillTrue(control: Control, { state }: Standing): boolean {
  if (STOP_REPORTS.includes(control)) return state === 'stopped';
  if (control === 'OH') return state === 'on-hold';
  if (control === 'OE') return state === 'active';
  return control.startsWith('U') ? isRefusalInForce(control, state) : state !== 'stopped';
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
  const report = snapshot.told && reportOf([control as Report, snapshot.told], graph);
  return { key, control, graph, snapshot, report };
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
  const mend = ({ orders, fallback }: QueuedMessage): QueuedMessage => ({
    orders: orders.map((order): PlannedOrder => {
      if (failuresOf(order).length === 0) return order;
      return { ...order, control: 'NW', snapshot: { ...order.snapshot, answered: undefined } };
    }),
    // A failed message with other orders in it stays, as those are still to be sent.
    replaces: orders.flatMap(failuresOf).flatMap((one) => (one.orders.length === 1 ? one.id : [])),
    fallback: fallback?.map(mend),
  });
  const messages = plan.messages.map(mend);
  return { ...plan, messages };
}

/** Whether the message says only where the order stands, so that no fault may hold it up. */
export function isUrgent({ control, report }: PlannedOrder): boolean {
  if (report) return control !== 'SN' && control !== 'XX';
  return control === 'CA' || control === 'DC' || control === 'HD';
}

/**
 * What is sent of an order after its XO or XX could not be written. Its RL is not, or work would
 * resume on the old order. Its hold or status is, and leaves the change due.
 */
export function afterUnwritten(order: PlannedOrder, record: Snapshot | undefined): PlannedOrder[] {
  if (!isUrgent(order) || (order.report && !record?.told)) return [];
  const { told } = order.snapshot;
  const terms = record?.told?.terms;
  const snapshot = { ...order.snapshot, content: '', told: told && terms && { ...told, terms } };
  return [{ ...order, snapshot }];
}

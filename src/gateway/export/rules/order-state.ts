// Whether an order is in force, by its own status and by its Tasks.
import type { ServiceRequest, Task } from 'fhir/r4.js';
import type { Snapshot, Standing } from '../../../fhir/model/export-plan.js';
import type { OrderGraph } from '../../../fhir/model/order-graph.js';
import type { Progress } from '../../../fhir/model/order-message.js';
import { updatedAt } from './content.js';

const ENDED: readonly Progress[] = ['cancelled', 'rejected', 'failed', 'entered-in-error'];

export function isOpen({ state }: Pick<Snapshot, 'state'>): boolean {
  return state === 'active' || state === 'on-hold';
}

export function stateOf({ status, doNotPerform }: ServiceRequest): Standing['state'] {
  if (doNotPerform || status === 'revoked' || status === 'entered-in-error') return 'stopped';
  return status === 'on-hold' || status === 'completed' ? status : 'active';
}

/** As `stateOf`, but an open order is stopped too if an app has cancelled its last open Task. */
export function effectiveState(graph: OrderGraph, last?: Snapshot): Standing['state'] {
  const state = stateOf(graph.order);
  const task = cancelledTask(graph);
  // If a message revoked the order, the gateway cancelled the Task, and an app reopened the order.
  const isByApp = task && task.id !== last?.spentTask && graph.feeds?.status !== 'revoked';
  return isByApp && isOpen({ state }) ? 'stopped' : state;
}

/** The newest cancelled Task, unless another is open or completed. */
export function cancelledTask(graph: OrderGraph): Task | undefined {
  const tasks = fulfilmentTasks(graph);
  if (!tasks.every(({ status }) => ENDED.includes(status))) return undefined;
  return tasks.find(({ status }) => status === 'cancelled');
}

/** The performer's progress: of the newest Task that is not ended, or by the order itself. */
export function progressOf(graph: OrderGraph): Progress | undefined {
  return graph.task ? leadingTask(graph)?.status : graph.progress;
}

/** The newest Task that is not ended, else the newest. */
export function leadingTask(graph: OrderGraph): Task | undefined {
  const tasks = fulfilmentTasks(graph);
  return tasks.find(({ status }) => !ENDED.includes(status)) ?? tasks[0];
}

/** Whether a performer has taken the order up. A placer's NW with ORC-5 SC does not show that. */
export function hasProgressed(graph: OrderGraph): boolean {
  const progress = progressOf(graph);
  const { placerFeed, fillerFeed, progress: byMessage } = graph.feeds ?? {};
  if (placerFeed !== undefined && fillerFeed === undefined && progress === byMessage) return false;
  return ['received', 'accepted', 'ready', 'in-progress', 'completed'].includes(progress ?? '');
}

/** Newest first. A Task of another kind, such as "phone the patient", says nothing of the order. */
function fulfilmentTasks({ tasks = [] }: OrderGraph): Task[] {
  return tasks
    .filter(({ code }) => !code || code.coding?.some((coding) => coding.code === 'fulfill'))
    .toSorted((a, b) => updatedAt(b) - updatedAt(a));
}

// Where an order stands for its placer.
import { hash } from 'node:crypto';
import type { CodeableConcept } from 'fhir/r4.js';
import type { Ask, Snapshot, Standing } from '../../../../fhir/model/export-plan.js';
import { spell } from '../../../../fhir/model/identifiers.js';
import { CONTROL_REASON_EXTENSION } from '../../../../fhir/model/names.js';
import type { OrderGraph } from '../../../../fhir/model/order-graph.js';
import { extensionsOf } from '../../../../mapping/to-v2/extensions.js';
import { numberOf } from '../../../../mapping/to-v2/numbers.js';
import { termsOf, updatedAt } from '../content.js';
import { effectiveState, isOpen, leadingTask, progressOf } from '../order-state.js';

/** By a Task's status. */
const WORK: Readonly<Record<string, Standing['work']>> = {
  accepted: 'SC',
  ready: 'SC',
  'in-progress': 'IP',
};

const HALTS: Readonly<Record<string, Standing['state']>> = {
  'on-hold': 'on-hold',
  rejected: 'stopped',
  failed: 'stopped',
};

/** The request that each "unable" code refuses. UA refuses the order itself. */
export const REFUSED: Readonly<Record<string, Ask>> = {
  UC: 'stop',
  UD: 'stop',
  UM: 'stop',
  UH: 'hold',
  UR: 'release',
  UX: 'change',
};

export function standingOf(graph: OrderGraph, last?: Snapshot): Standing {
  const { order, feeds } = graph;
  const progress = progressOf(graph);
  // A stopped order that the filler works on all the same is active, as far as the placer must know.
  const afterStop = order.status === 'revoked' ? feeds?.afterStop : undefined;
  let state = afterStop ? 'active' : effectiveState(graph, last);
  if (state === 'active' && progress === 'completed') state = 'completed';
  if (state === 'active') state = haltedByTask(graph, last) ?? state;
  const filler = numberOf(order, 'FILL');
  const reason = controlReason(graph);
  return {
    state,
    work: WORK[afterStop ?? progress ?? ''] ?? WORK[feeds?.progress ?? ''],
    filler: filler && spell(filler),
    terms: termsOf(order),
    refusal: feeds?.refusal?.count,
    reason: reason && { digest: hash('sha256', JSON.stringify(reason)).slice(0, 8), state },
  };
}

/** The state that a performer on the FHIR server has given an active order, by its Task alone. */
function haltedByTask(graph: OrderGraph, last?: Snapshot): Standing['state'] | undefined {
  const { order, feeds } = graph;
  const task = leadingTask(graph);
  const state = HALTS[task?.status ?? ''];
  // If the last message halted the order, the gateway wrote this Task, and an app has resumed the order.
  if (!task || feeds?.status !== 'active') return undefined;
  // A search that lags may show the Task as it was before the order's release.
  return updatedAt(task) > updatedAt(order) || last?.told?.state === state ? state : undefined;
}

/** ORC-16 of the last message that gave one. */
export function controlReason({ order }: OrderGraph): CodeableConcept | undefined {
  return extensionsOf(order, CONTROL_REASON_EXTENSION)[0]?.valueCodeableConcept;
}

/** ORC-5, of table 0038. */
export function orderStatus({ state, work }: Standing): string {
  if (state === 'stopped') return work === 'IP' ? 'DC' : 'CA';
  return { active: work ?? 'SC', 'on-hold': 'HD', completed: 'CM' }[state];
}

/** Whether what was refused is still undone. A refused cancel is not, once the order is stopped. */
export function isRefusalInForce(code: string, state: Snapshot['state']): boolean {
  if (code === 'UA') return state === 'stopped';
  if (code === 'UR') return state === 'on-hold';
  if (code === 'UH') return state === 'active' || state === 'completed';
  return isOpen({ state }) || state === 'completed';
}

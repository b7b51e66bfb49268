import type { ServiceRequest } from 'fhir/r4.js';
import { describeConcept } from '../../model/concepts.js';
import { isSame, type JsonObject } from '../../model/json.js';
import type { OrderStatus, Progress } from '../../model/order-message.js';
import { isOrderNumber } from '../../model/order-numbers.js';
import { elementOf } from '../../resources/merge.js';
import type { Revision } from '../merge/revision.js';
import { describeOccurrence } from './narrative.js';

/** What a message did to one order. It is stored with the message, and the console shows it. */
export interface DeliveredOrder {
  reference: string;
  /** The reference of its Task. */
  task?: string;
  /** The places in the message that named it, and their control codes. A parent or child may have none. */
  positions: number[];
  control: string;
  /** `repeat`: the message had been applied before. */
  outcome: 'created' | 'changed' | 'unchanged' | 'repeat';
  status: OrderStatus;
  progress: Progress;
  service?: string;
  /** Its placer and filler numbers. */
  numbers: string[];
  changes: Change[];
}

/** One element of an order that a message changed, with its values where they are short. */
export interface Change {
  element: string;
  from?: string;
  to?: string;
}

const BOOKKEEPING = new Set(['meta', 'text', 'extension', 'relevantHistory']);

const DESCRIPTIONS: Readonly<Record<string, (order: ServiceRequest) => string | undefined>> = {
  status: (order) => order.status,
  priority: (order) => order.priority,
  code: (order) => describeConcept(order.code),
  'occurrence[x]': describeOccurrence,
  requester: (order) => order.requester?.display,
  identifier: (order) =>
    order.identifier
      ?.filter(isOrderNumber)
      .map(({ value }) => value)
      .join(', '),
};

/** `written` is the order's reference if the message wrote it. */
export function summarize(
  revision: Revision,
  written: string | undefined,
  task: string | undefined,
): DeliveredOrder {
  const { order, resource, ledger, assignments } = revision;
  const changes = order.native ? changesBetween(order.resource, resource) : [];
  const { progress } = ledger.life;
  const earlier = order.ledger.life.progress;
  if (order.native && progress !== earlier) {
    changes.push({ element: 'progress', from: earlier, to: progress });
  }
  const isRepeat = assignments.every(({ kind }) => kind === 'repeat');
  const idle = isRepeat ? 'repeat' : 'unchanged';
  return {
    reference: written ?? order.reference,
    task,
    positions: assignments.filter(({ isDerived }) => !isDerived).map(({ draft }) => draft.position),
    control: assignments.map(({ draft }) => draft.event.code).join(', '),
    outcome: !order.native ? 'created' : written ? 'changed' : idle,
    status: resource.status,
    progress,
    service: describeConcept(resource.code),
    numbers: (resource.identifier ?? []).filter(isOrderNumber).flatMap(({ value }) => value ?? []),
    changes: written ? changes : [],
  };
}

function changesBetween(before: ServiceRequest, after: ServiceRequest): Change[] {
  const old = before as unknown as JsonObject;
  const now = after as unknown as JsonObject;
  const changed = Object.keys({ ...old, ...now }).filter(
    (property) => !BOOKKEEPING.has(property) && !isSame(old[property], now[property]),
  );
  return [...new Set(changed.map(elementOf))].map((element) => {
    const describe = DESCRIPTIONS[element];
    return { element, from: describe?.(before), to: describe?.(after) };
  });
}

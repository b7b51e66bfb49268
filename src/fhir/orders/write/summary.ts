import type { ServiceRequest } from 'fhir/r4.js';
import { isSame, type JsonObject } from '../../model/json.js';
import { describeConcept } from '../../model/concepts.js';
import { elementOf } from '../../resources/merge.js';
import { describeOccurrence } from './narrative.js';
import { isOrderNumber } from '../../model/order-numbers.js';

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

export function changesBetween(before: ServiceRequest, after: ServiceRequest): Change[] {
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

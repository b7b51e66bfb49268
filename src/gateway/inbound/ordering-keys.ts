import type { Identifier } from 'fhir/r4.js';
import type { AdtMessage } from '../../fhir/model/adt-message.js';
import type { OrderDraft, OrderMessage } from '../../fhir/model/order-message.js';
import { numbersOf } from '../../fhir/model/order-numbers.js';
import { groupAsPlacer } from '../../fhir/reports/order-drafts.js';
import { isPlaceholder, type FeedMapping } from '../../mapping/to-fhir/index.js';
import type { Terms } from '../../queue/message.js';
import type { Message, Segment } from '../../v2/message.js';
import type { Inbound } from './kinds.js';

/** A message waits for each earlier one that shares one of its `keys`. Searches use `terms`. */
export interface OrderingKeys {
  terms: Terms;
  keys: string[];
  stat: boolean;
}

// Keys hold values and no systems, because a bare number can match the same value in another
// system. Two senders' equal numbers then wait for each other, which costs a moment and no more.
export const numberKey = (number: string): string => `o:${number}`;
export const patientKey = (identifier: string): string => `p:${identifier}`;

/**
 * What a result that found no order awaits. Only an order message provides it: with `numberKey`,
 * two such results under one number would wake each other for ever.
 */
export const placedKey = (number: string): string => `placed:${number}`;

export function orderNumbers({ resource }: OrderDraft): string[] {
  return valuesOf(numbersOf(resource.identifier));
}

/** Each number that a result's order may have: its own, its parent's, and a placer number in ORC-4. */
export function numbersOfResult(order: OrderDraft): string[] {
  const placer = groupAsPlacer(order);
  return [...orderNumbers(order), ...valuesOf(order.parent?.numbers ?? (placer && [placer]))];
}

export function keysOf(inbound: Inbound): OrderingKeys {
  switch (inbound.kind) {
    case 'orders':
      return keysOfOrders(inbound.mapped);
    case 'results': {
      const ordering = keysOfOrders(inbound.mapped);
      const numbers = inbound.mapped.orders.flatMap(numbersOfResult);
      return { ...ordering, keys: distinct([...ordering.keys, ...numbers.map(numberKey)]) };
    }
    case 'adt':
      return keysOfAdt(inbound.mapped);
  }
}

/** A merge or a move waits for the earlier messages of both patients, and their later ones for it. */
function keysOfAdt({ events }: AdtMessage): OrderingKeys {
  const numbers = events.flatMap(({ subject, merges, renumbers, moves = [] }) => [
    ...subject.identity,
    ...((merges ?? renumbers)?.identity ?? []),
    ...moves.flatMap(({ from }) => (Array.isArray(from) ? from : [])),
  ]);
  const patients = distinct(valuesOf(numbers));
  return { terms: { numbers: [], patients }, keys: patients.map(patientKey), stat: false };
}

function keysOfOrders({ subject, orders }: OrderMessage): OrderingKeys {
  const keys: string[] = [];
  const searchable = new Set<string>();
  for (const order of orders) {
    const { identifier, requisition } = order.resource;
    for (const number of orderNumbers(order)) keys.push(numberKey(number));
    for (const number of valuesOf(order.parent?.numbers)) keys.push(numberKey(number));
    for (const number of valuesOf(identifier)) searchable.add(number);
    if (requisition?.value) searchable.add(requisition.value);
  }
  const patients = valuesOf(subject?.identity);
  for (const patient of patients) keys.push(patientKey(patient));
  return {
    terms: { numbers: [...searchable], patients },
    keys,
    stat: orders.some(({ resource }) => resource.priority === 'stat'),
  };
}

/** Read from the raw fields, so that the operator can also find a message that was refused. */
export function keysOfUnmapped(message: Message | undefined, feed: FeedMapping): OrderingKeys {
  const numbers = distinct(
    [...(message?.all('ORC') ?? []), ...(message?.all('OBR') ?? [])]
      .flatMap((segment) => [segment.peek(2), segment.peek(3)])
      .slice(0, MAX_UNMAPPED_TERMS),
  );
  const { repetition = '~', component = '^' } = message?.delimiters ?? {};
  const numbersIn = (segment: Segment | undefined, fields: number[]): string[] =>
    fields
      .flatMap((field) => segment?.rawField(field).split(repetition, MAX_UNMAPPED_TERMS) ?? [])
      .map((raw) => segment?.leafText(raw.split(component, 1)[0] ?? '') ?? '');
  const patients = distinct([
    ...numbersIn(message?.segment('PID'), [3, 2, 4]),
    ...numbersIn(message?.segment('MRG'), [1]),
  ]);
  const identifying = (values: string[]): string[] =>
    values.filter((value) => !isPlaceholder(value, feed));
  return {
    terms: { numbers, patients },
    keys: [...identifying(numbers).map(numberKey), ...identifying(patients).map(patientKey)],
    stat: false,
  };
}

/** A message that was refused for its size must not be indexed in full. */
const MAX_UNMAPPED_TERMS = 200;

function valuesOf(identifiers: readonly Identifier[] = []): string[] {
  return identifiers.map(({ value }) => value).filter((value) => value !== undefined);
}

function distinct(values: string[]): string[] {
  return [...new Set(values)].filter(Boolean);
}

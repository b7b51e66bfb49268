import type { Identifier } from 'fhir/r4.js';
import type { OrderDraft, OrderMessage } from '../../fhir/model/order-message.js';
import { numbersOf } from '../../fhir/model/order-numbers.js';
import type { Terms } from '../../queue/message.js';
import type { Message } from '../../v2/message.js';

/** What a message is found by, and what it waits in line under. */
export interface Filing {
  terms: Terms;
  keys: string[];
  stat: boolean;
}

// Keys hold values and no systems, because a bare number can match the same value in another
// system. Two senders' equal numbers then wait for each other, which costs a moment and no more.
export const orderKey = (number: string): string => `o:${number}`;
export const patientKey = (identifier: string): string => `p:${identifier}`;

export function orderNumbers({ resource }: OrderDraft): string[] {
  return valuesOf(numbersOf(resource.identifier));
}

export function fileMapped({ subject, orders }: OrderMessage): Filing {
  const keys: string[] = [];
  const searchable = new Set<string>();
  for (const order of orders) {
    const { identifier, requisition } = order.resource;
    for (const number of orderNumbers(order)) keys.push(orderKey(number));
    for (const number of valuesOf(order.parent?.numbers)) keys.push(orderKey(number));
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

/** For a message that could not be mapped: the operator must find that one above all. */
export function fileUnmapped(message: Message | undefined): Filing {
  const numbers = distinct(
    [...(message?.all('ORC') ?? []), ...(message?.all('OBR') ?? [])]
      .flatMap((segment) => [segment.peek(2), segment.peek(3)])
      .slice(0, MAX_UNMAPPED_TERMS),
  );
  const pid = message?.segment('PID');
  const { repetition = '~', component = '^' } = message?.delimiters ?? {};
  const patients = distinct(
    [3, 2, 4]
      .flatMap((field) => pid?.rawField(field).split(repetition, MAX_UNMAPPED_TERMS) ?? [])
      .map((raw) => pid?.leafText(raw.split(component, 1)[0] ?? '') ?? ''),
  );
  return {
    terms: { numbers, patients },
    keys: [...numbers.map(orderKey), ...patients.map(patientKey)],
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

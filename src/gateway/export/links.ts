// Leads from a Specimen, an answer, a Patient or an order number to the exported orders that have it.
import { hash } from 'node:crypto';
import type { Snapshot } from '../../fhir/model/export-plan.js';
import { isPlaceholderNumber } from '../../fhir/model/identifiers.js';
import type { StateValues } from '../../queue/index.js';
import type { StateChange } from '../../queue/message.js';
import { allRecords } from './records.js';
import { isOpen } from './rules/order-state.js';

const LINK = 'export-link ';
const PART = 'part ';
/** A link is stored just before its record, and must not be pruned in between. */
const YOUNG = 60 * 60 * 1000;

/** By the key of each order, when it was linked. */
type Linked = Record<string, number>;

export type Link = [name: string, key: string];

export const partLink = (reference: string): string => PART + reference;
/** Order numbers stand in Redis's names only as digests. */
export const numberLink = (number: string): string =>
  `number ${hash('sha256', number).slice(0, 20)}`;

export function numberLinks(key: string, { placer, unnumbered, filler }: Snapshot): Link[] {
  const numbers = [unnumbered ? undefined : placer, filler].map(
    (number) => number && !isPlaceholderNumber(number) && number.value,
  );
  return numbers.flatMap((number): Link[] => (number ? [[numberLink(number), key]] : []));
}

export async function addLinks(state: StateValues, links: readonly Link[]): Promise<void> {
  const keysByName = new Map<string, string[]>();
  for (const [name, key] of links) {
    keysByName.set(LINK + name, [...(keysByName.get(LINK + name) ?? []), key]);
  }
  const names = [...keysByName.keys()];
  for (;;) {
    const texts = await state.getMany(names);
    const changes = names.flatMap((name, index): StateChange[] => {
      const linked = parse(texts[index]);
      for (const key of keysByName.get(name) ?? []) linked[key] ??= Date.now();
      const value = JSON.stringify(linked);
      return value === texts[index] ? [] : [{ name, expected: texts[index], value }];
    });
    if (changes.length === 0 || (await state.change(changes))) return;
  }
}

/** The keys of the orders under any of these names. Some may have ended, or lost the part. */
export async function linkedOrders(
  state: StateValues,
  names: readonly string[],
): Promise<string[]> {
  const texts = await state.getMany(names.map((name) => LINK + name));
  return [...new Set(texts.flatMap((text) => Object.keys(parse(text))))];
}

/** A part's links go when its orders end, and a number's when their records are forgotten. */
export async function pruneLinks(state: StateValues, now = Date.now()): Promise<void> {
  const [recorded, open] = [new Set<string>(), new Set<string>()];
  for await (const { key, record } of allRecords(state)) {
    recorded.add(key);
    if (isOpen(record)) open.add(key);
  }
  for await (const [name, expected] of state.entries(LINK)) {
    const needed = name.startsWith(LINK + PART) ? open : recorded;
    const kept = Object.entries(parse(expected)).filter(
      ([key, at]) => needed.has(key) || at > now - YOUNG,
    );
    const value = kept.length > 0 ? JSON.stringify(Object.fromEntries(kept)) : undefined;
    if (value !== expected) await state.change([{ name, expected, value }]);
  }
}

function parse(text = '{}'): Linked {
  return JSON.parse(text) as Linked;
}

// Order stories, and what each must leave on the FHIR server. It uses no code of the product's.
import { panel, reflex, series } from './children.js';
import type { Story } from './order.js';
import type { Random } from './random.js';
import { requisition, type Traffic } from './requisition.js';

export type { Story } from './order.js';
export { seeded, type Random } from './random.js';

const KINDS = [
  ...Array(6).fill(requisition),
  panel,
  panel,
  series,
  reflex,
] as (typeof requisition)[];

/** Stories for a few patients each, until they hold this many messages. */
export function stories(random: Random, run: string, messages: number, traffic: Traffic = {}) {
  const all: Story[] = [];
  for (let count = 0; count < messages; count += all.at(-1)!.messages.length) {
    const patient = `M${run}-${random.below(messages / 12 + 2)}`;
    all.push(random.pick(KINDS)(random, `${run}-${all.length}`, patient, traffic));
  }
  return all;
}

/** The messages of several stories at a time, mixed, with each story's own in order. */
export function interleave(random: Random, all: readonly Story[], width = 4): string[] {
  const waiting = all.map(({ messages }) => [...messages]);
  const stream: string[] = [];
  while (waiting.length > 0) {
    const index = random.below(Math.min(width, waiting.length));
    stream.push(waiting[index].shift()!);
    if (waiting[index].length === 0) waiting.splice(index, 1);
  }
  return stream;
}

// What a receiver heard, as one item for each ORC.
import { Sequence } from './match.js';
import { belongsTo, type NumberedStory } from './story.js';
import type { Receiver } from './systems.js';

type Fields = Record<string, string | undefined>;

export function heardBy(receiver: Receiver, story: NumberedStory) {
  return receiver.heard.filter((message) => belongsTo(story, message));
}

/** With `about`, only the items with that placer or filler number. */
export function heardFacts(receiver: Receiver, story: NumberedStory, about?: string) {
  const items = heardBy(receiver, story).flatMap(orderItems);
  const isWanted = (item: Fields) => !about || [item['ORC-2.1'], item['ORC-3.1']].includes(about);
  return Sequence.from(items.filter(isWanted));
}

/** Each order of a message, with the segments that stand above all of them. */
function orderItems(message: string): Fields[] {
  const [head, ...groups] = message.split(/\n(?=ORC\|)/);
  return (groups.length > 0 ? groups : ['']).map((group) => {
    const text = `${head}\n${group}`;
    return { 'ORC-1': undefined, ...fieldsOf(text), text };
  });
}

/** `OBR-4` and `OBR-4.1`: of the first such segment, and for components its first repetition. */
function fieldsOf(text: string) {
  const fields: Fields = {};
  const seen = new Set();
  for (const segment of text.split('\n')) {
    const [name, ...values] = segment.split('|');
    if (seen.has(name)) continue;
    seen.add(name);
    if (name === 'MSH') values.unshift('|');
    values.forEach((value, index) => {
      const field = `${name}-${index + 1}`;
      fields[field] = value;
      const [first = ''] = value.split('~');
      first.split('^').forEach((component, place) => (fields[`${field}.${place + 1}`] = component));
    });
  }
  return fields;
}

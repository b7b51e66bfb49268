// An element's destination is found by experiment: write the message again with that element
// altered, and see which fields differ. So the report cannot drift from the writer.
import type { PlannedMessage } from '../../../fhir/model/export-plan.js';
import type { OrderGraph } from '../../../fhir/model/order-graph.js';
import type { Message } from '../../../v2/message.js';
import { formatPosition, Hl7Error } from '../../../v2/problem.js';
import { mapToV2, type MappedToV2 } from '../message.js';
import type { DestinationMapping } from '../settings.js';
import { leavesOf, resourcesOf, type FilledElement } from './elements.js';

/** What became of one filled element. */
export interface ElementUse {
  /** Such as `Patient/7`. */
  resource: string;
  /** Such as `Patient.name[0].family`. */
  element: string;
  value: string;
  /** The fields that depend on it, such as `PID-5`, or a segment that does. None if it is unused. */
  fields: string[];
}

/** Plans the message for an order as it is now; undefined if none would be sent. */
type Planner = () => PlannedMessage | undefined;

const DECIDES = 'whether it is sent';

/** Above this, an element is altered in all items of a list at once, to keep the time linear. */
const MAX_PROBED_SINGLY = 1000;

/** For the elements whose codes are a closed set: the values to try, until one has an effect. */
const OTHER_CODES: Readonly<Record<string, readonly string[]>> = {
  status: ['on-hold', 'preliminary', 'unavailable', 'completed', 'entered-in-error'],
  use: ['work', 'official', 'usual', 'old'],
  priority: ['stat', 'routine'],
  severity: ['severe', 'mild'],
  criticality: ['high', 'low'],
  type: ['intolerance'],
};

/** Each filled element of the order and of what it refers to, with the fields that it went to. */
export function explainOrder(
  graph: OrderGraph,
  destination: DestinationMapping,
  plan: Planner,
): ElementUse[] {
  const stamp = { controlId: 'EXPLAIN', time: Date.now() };
  const write = (): MappedToV2 | undefined => {
    const planned = plan();
    try {
      return planned && mapToV2(planned, destination, stamp);
    } catch (error) {
      if (error instanceof Hl7Error) return undefined;
      throw error;
    }
  };
  const original = write();
  if (!original) return [];

  const leaves = [...resourcesOf(graph)].flatMap(([resource, key]) =>
    leavesOf(resource).map((leaf) => {
      // The plan reads the order too, and the writer alone reads the rest.
      const isRead = resource === graph.order || original.reads.has(leaf.holder, leaf.key);
      return { ...leaf, resource: key, isRead };
    }),
  );
  const probes = new Map<unknown, FilledElement[]>();
  const probeOf = (leaf: FilledElement): unknown =>
    leaves.length > MAX_PROBED_SINGLY ? leaf.name : leaf;
  for (const leaf of leaves.filter(({ isRead }) => isRead)) {
    const group = probes.get(probeOf(leaf)) ?? [];
    probes.set(probeOf(leaf), group);
    group.push(leaf);
  }
  const outcomes = new Map<unknown, string[]>();
  for (const [name, group] of probes) outcomes.set(name, probe(group, original.message, write));

  return leaves.map((leaf) => {
    const target =
      leaf.key === 'reference' && leaf.isRead ? graph.targets.get(leaf.holder) : undefined;
    const isFollowed = target && original.reads.has(leaf.holder, 'reference');
    return {
      resource: leaf.resource,
      element: leaf.path,
      value: String(leaf.value),
      fields: isFollowed
        ? [`see ${target.key}`]
        : (leaf.isRead && outcomes.get(probeOf(leaf))) || [],
    };
  });
}

function probe(
  leaves: FilledElement[],
  original: Message,
  write: () => MappedToV2 | undefined,
): string[] {
  const { key } = leaves[0]!;
  const codes = Object.hasOwn(OTHER_CODES, key) ? OTHER_CODES[key]! : [];
  for (const code of [...codes, undefined]) {
    try {
      for (const leaf of leaves) put(leaf, code ?? altered(leaf.value));
      const changed = write();
      const fields = changed ? differences(original, changed.message) : [DECIDES];
      if (fields.length > 0) return fields;
    } finally {
      for (const leaf of leaves) put(leaf, leaf.value);
    }
  }
  return [];
}

function put({ holder, key, index }: FilledElement, value: unknown): void {
  if (index === undefined) holder[key] = value;
  else (holder[key] as unknown[])[index] = value;
}

/** Another value of the same form. */
function altered(value: unknown): unknown {
  if (typeof value === 'boolean') return !value;
  if (typeof value !== 'string') return Number(value) + 1;
  // Four years on, a 29 February is still a day.
  if (/^\d{4}-\d\d/.test(value)) return `${Number(value.slice(0, 4)) + 4}${value.slice(4)}`;
  if (/^\d\d:\d\d/.test(value)) return `${value.startsWith('01') ? '02' : '01'}${value.slice(2)}`;
  return `${value}x`;
}

/** The fields of `original` that differ. Where segments came or went, their name stands for them. */
function differences(original: Message, changed: Message): string[] {
  const names = new Set([...original.segments, ...changed.segments].map(({ name }) => name));
  return [...names].flatMap((name) => {
    const [before, after] = [original.all(name), changed.all(name)];
    if (before.length !== after.length) return before.length > after.length ? [name] : [];
    return before.flatMap((segment, index) => {
      const other = after[index]!;
      if (String(segment) === String(other)) return [];
      const numbers = Array.from({ length: segment.fieldCount }, (_, at) => at + 1);
      return numbers
        .filter(
          (field) =>
            segment.rawField(field) !== '' && segment.rawField(field) !== other.rawField(field),
        )
        .map((field) => formatPosition({ ...segment.position, field }));
    });
  });
}

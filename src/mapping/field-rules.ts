import { piece } from '../v2/delimiters.js';
import { escapeText } from '../v2/escape.js';
import type { Message, Segment } from '../v2/message.js';
import { ErrorCode, Hl7Error, parsePosition } from '../v2/problem.js';
import type { FieldPosition } from '../v2/segment.js';
import { NULL } from '../v2/value.js';

/** Mends a sender that puts a value in the wrong field, or leaves it out. */
export type FieldRule =
  { copy: string; to: string; overwrite?: boolean } | { default: string; value: string };

interface Place {
  segment: string;
  /** Left out, the path means every segment of the name. */
  sequence?: number;
  within: FieldPosition;
}

/** Their components, such as the priority, each have a meaning alone. */
const TIMING_FIELDS = ['ORC-7', 'OBR-27'];

/** Applies the rules in turn, in place. No rule adds a segment. Throws `Hl7Error`. */
export function applyFieldRules(message: Message, rules: readonly FieldRule[]): void {
  if (rules.length === 0) return;
  const orders = orderNumbers(message);
  for (const rule of rules) {
    if ('copy' in rule) {
      const [from, to] = [placeOf(rule.copy), placeOf(rule.to)];
      const sourceOf = sourceFinder(message, from, orders);
      for (const target of targetsAt(message, to, rule.overwrite)) {
        const source = sourceOf(target);
        if (source) write(target, to, rawAt(source, from), from);
      }
    } else {
      const to = placeOf(rule.default);
      for (const target of targetsAt(message, to)) write(target, to, literal(target, rule.value));
    }
  }
}

function targetsAt(message: Message, to: Place, overwrite = false): Segment[] {
  return segmentsAt(message, to).filter((segment) => {
    // HL7's null, `""`, is a value: the sender means to clear the field.
    if (!overwrite && isFilled(segment, rawAt(segment, to))) return false;
    const { field, repetition = 1, component = 1 } = to.within;
    if (component === 1 || TIMING_FIELDS.includes(`${to.segment}-${field}`)) return true;
    // An authority or a coding system alone would make an absent field look sent.
    const whole = rawAt(segment, { ...to, within: { field, repetition } });
    return whole.trim() !== NULL && isFilled(segment, whole);
  });
}

function placeOf(path: string): Place {
  const position = parsePosition(path);
  if (!position) throw new RangeError(`"${path}" is not a path such as PID-3.1`);
  const { segment, sequence, ...within } = position;
  return { segment, sequence: path[3] === '[' ? sequence : undefined, within };
}

function segmentsAt(message: Message, { segment, sequence }: Place): readonly Segment[] {
  const all = message.all(segment);
  return sequence === undefined ? all : all.slice(sequence - 1, sequence);
}

/** Which order each segment stands in, from 1; 0 for those before the first. */
function orderNumbers(message: Message): Map<Segment, number> {
  const orders = new Map<Segment, number>();
  let order = 0;
  let awaitsObr = false;
  for (const segment of message.segments) {
    if (segment.name === 'ORC' || (segment.name === 'OBR' && !awaitsObr)) order++;
    if (segment.name === 'ORC' || segment.name === 'OBR') awaitsObr = segment.name === 'ORC';
    orders.set(segment, order);
  }
  return orders;
}

/** A value is copied within its order or from above the orders, never from one to another. */
function sourceFinder(
  message: Message,
  from: Place,
  orders: Map<Segment, number>,
): (target: Segment) => Segment | undefined {
  const sources = segmentsAt(message, from);
  if (from.sequence !== undefined) return () => sources[0];
  const byOrder = new Map(sources.toReversed().map((source) => [orders.get(source), source]));
  if (from.segment === 'ORC') {
    // Several OBRs may share one ORC.
    let orc: Segment | undefined;
    for (const [segment, order] of orders) {
      if (segment.name === 'ORC') orc = segment;
      if (orc) byOrder.set(order, orc);
    }
  }
  return (target) => {
    if (target.name === from.segment) return target;
    const order = orders.get(target);
    return byOrder.get(order) ?? (order === 0 ? sources[0] : byOrder.get(0));
  };
}

function rawAt(segment: Segment, { within }: Place): string {
  const { field, repetition, component, subcomponent } = within;
  const { delimiters } = segment.context;
  let raw = segment.rawField(field);
  if (repetition ?? component) raw = piece(raw, delimiters.repetition, repetition ?? 1);
  if (component) raw = piece(raw, delimiters.component, component);
  return subcomponent ? piece(raw, delimiters.subcomponent, subcomponent) : raw;
}

/** Senders pad empty fields with spaces and delimiters. */
function isFilled({ context }: Segment, raw: string): boolean {
  const { repetition, component, subcomponent } = context.delimiters;
  const padding = [' ', repetition, component, subcomponent];
  return [...raw].some((character) => !padding.includes(character));
}

/** In a rule's value `^` parts components, whatever the message's delimiters. The rest is text. */
function literal({ context: { delimiters } }: Segment, value: string): string {
  const components = value.split('^').map((text) => escapeText(text, delimiters));
  return components.join(delimiters.component);
}

/** Moves a value's parts a level up or down, as HL7 does when one type is nested in another. */
function fitted(segment: Segment, raw: string, from: Place | undefined, to: Place): string {
  const { repetition, component, subcomponent } = segment.context.delimiters;
  if (from?.within.component) {
    if (to.within.subcomponent) return piece(raw, subcomponent, 1);
    return to.within.component ? raw : raw.replaceAll(subcomponent, component);
  }
  if (!to.within.component) return to.within.repetition ? piece(raw, repetition, 1) : raw;
  const parts = piece(raw, repetition, 1).split(component);
  const leaves = parts.map((part) => piece(part, subcomponent, 1));
  return to.within.subcomponent ? (leaves[0] ?? '') : leaves.join(subcomponent);
}

function write(segment: Segment, to: Place, raw: string, from?: Place): void {
  if (!isFilled(segment, raw)) return;
  const { within } = to;
  try {
    segment.setRaw(within, fitted(segment, raw, from, to));
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    throw new Hl7Error({
      code: ErrorCode.dataType,
      text: `A field rule cannot set ${segment.name}-${within.field}: ${error.message}`,
      position: { ...segment.position, ...within },
    });
  }
}

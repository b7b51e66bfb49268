import type { Segment, Value } from '../../../v2/message.js';
import { ErrorCode, formatPosition } from '../../../v2/problem.js';
import type { Context } from '../context.js';
import { quote } from '../errors.js';
import type { OrderGroup } from '../groups.js';

/** Where each fact stands: its field of TQ1, and its component of a TQ (ORC-7, OBR-27). */
const PLACES = {
  quantity: [2, 1],
  pattern: [3, 2],
  duration: [6, 3],
  start: [7, 4],
  end: [8, 5],
  priority: [9, 6],
  condition: [10, 7],
  text: [11, 8],
  occurrenceDuration: [13, 11],
  total: [14, 12],
} as const;

type Fact = keyof typeof PLACES;

/** The timing fields of one order: TQ1, ORC-7 and OBR-27, in order of precedence. */
export class Sources {
  readonly tq1: Segment | undefined;
  readonly tqs: Value[] = [];

  constructor({ timings, orc, obr }: OrderGroup) {
    this.tq1 = timings[0];
    if (orc?.rawField(7)) this.tqs.push(orc.field(7));
    if (obr?.rawField(27)) this.tqs.push(obr.field(27));
  }

  /** The fact as each source gives it, if it does. */
  each(fact: Fact): Value[] {
    const [field, component] = PLACES[fact];
    const values = this.tq1?.rawField(field) ? [this.tq1.field(field)] : [];
    for (const tq of this.tqs) {
      const value = tq.component(component);
      if (!value.isEmpty) values.push(value);
    }
    return values;
  }

  /** The first source's, for a fact such as a text that cannot be unreadable. */
  get(fact: Fact): Value | undefined {
    return this.each(fact)[0];
  }

  /** As `each`, with every repetition of the TQ1's field. */
  all(fact: Fact): Value[] {
    const [field, component] = PLACES[fact];
    const values = this.tq1?.repetitions(field) ?? [];
    for (const tq of this.tqs) if (tq.peek(component) !== '') values.push(tq.component(component));
    return values;
  }
}

/** The first value that can be read, or that clears the fact with `""`. `read` warns of the others. */
export function firstReadable(
  values: readonly (Value | undefined)[],
  read: (value: Value) => unknown,
): Value | undefined {
  return values.find((value) => value && (value.isNull || read(value) !== undefined));
}

export function warnOfConflict(context: Context, loser: Value, winner: Value): void {
  const rival = `${formatPosition(winner.position)} ${quote(winner.peek())}`;
  const complaint = `${quote(loser.peek())} differs from ${rival}, and was left out`;
  context.warn(loser.position, ErrorCode.dataType, complaint);
}

import type { Period, ServiceRequest, Timing, TimingRepeat } from 'fhir/r4.js';
import type { Segment, Value } from '../../../v2/message.js';
import { ErrorCode, formatPosition } from '../../../v2/problem.js';
import { toFhirTime } from '../../../v2/time.js';
import { TERMINOLOGY, UCUM } from '../../coding-systems.js';
import { PRIORITY } from '../../tables/timing.js';
import type { Context } from '../context.js';
import { endOf, parseDuration, span, startOf, type Span } from '../datatypes/duration.js';
import { number, positiveInteger, quantity, withUnits } from '../datatypes/quantity.js';
import { parseRepeatPattern } from '../datatypes/repeat-pattern.js';
import { period } from '../datatypes/time.js';
import { ifAny, list, one } from '../elements.js';
import { quote } from '../errors.js';
import type { OrderGroup } from '../groups.js';

/** When and how urgently an order is to be done. */
export type Schedule = Pick<
  ServiceRequest,
  | 'priority'
  | 'quantityQuantity'
  | 'occurrenceDateTime'
  | 'occurrencePeriod'
  | 'occurrenceTiming'
  | 'asNeededBoolean'
  | 'asNeededCodeableConcept'
> & { instruction?: string; cleared?: string[] };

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

const ONCE = /^(?:ONCE|ONE ?TIME|1X?|X1|NOW)?$/;
const TIMING_CRITICAL = /^T[SMHDWL]\d+$/;
const PRIORITY_WORDS = new Set(['STAT', 'ASAP', 'ROUTINE']);
const ABBREVIATIONS = new Set(['BID', 'TID', 'QID', 'QD', 'QOD', 'Q4H', 'Q6H']);

/** The timing fields of one order. Each fact comes from the first that has it. */
class Sources {
  readonly tq1: Segment | undefined;
  readonly tqs: Value[] = [];

  constructor({ timings, orc, obr }: OrderGroup) {
    this.tq1 = timings[0];
    if (orc?.rawField(7)) this.tqs.push(orc.field(7));
    if (obr?.rawField(27)) this.tqs.push(obr.field(27));
  }

  get(fact: keyof typeof PLACES): Value | undefined {
    const place = PLACES[fact];
    if (this.tq1?.rawField(place[0])) return this.tq1.field(place[0]);
    for (const tq of this.tqs) {
      const component = tq.component(place[1]);
      if (!component.isEmpty) return component;
    }
    return undefined;
  }

  /** Every source that has the fact. */
  all(fact: keyof typeof PLACES): Value[] {
    const [field, component] = PLACES[fact];
    const values = this.tq1?.repetitions(field) ?? [];
    for (const tq of this.tqs) if (tq.peek(component) !== '') values.push(tq.component(component));
    return values;
  }
}

/** TQ1, ORC-7, OBR-27, OBR-5, OBR-6 and OBR-36. `lastResort` is a time to use if they give none. */
export function mapSchedule(context: Context, group: OrderGroup, lastResort?: Value): Schedule {
  const { obr } = group;
  const sources = new Sources(group);
  warnOfFurtherTimings(context, group);

  const schedule: Schedule = { instruction: sources.get('text')?.formattedText.trim() };
  const priority = sources.get('priority') ?? filled(obr, 5);
  if (priority && !priority.isNull) {
    readPriority(context, [...sources.all('priority'), ...(obr?.repetitions(5) ?? [])], schedule);
  }
  const amount = sources.get('quantity');
  if (amount) schedule.quantityQuantity = readQuantity(context, amount);

  const start = sources.get('start') ?? filled(obr, 6) ?? filled(obr, 36) ?? lastResort;
  warnOfOtherStart(context, sources);
  readOccurrence(context, sources, period(context, start, sources.get('end')), schedule);

  const isAllNull = sources.tqs.length > 0 && sources.tqs.every((tq) => tq.isNull);
  schedule.cleared = list(
    (priority?.isNull && 'priority') || '',
    (start?.isNull && 'occurrence[x]') || '',
    (amount?.isNull && 'quantity[x]') || '',
    ...(isAllNull ? ['priority', 'occurrence[x]', 'asNeeded[x]'] : []),
  );
  return schedule;
}

function filled(segment: Segment | undefined, field: number): Value | undefined {
  return segment?.rawField(field) ? segment.field(field) : undefined;
}

function warnOfFurtherTimings(context: Context, { timings, orc, obr }: OrderGroup): void {
  const further =
    timings[1] ??
    timings[0]?.repetitions(3)[1] ??
    orc?.repetitions(7)[1] ??
    obr?.repetitions(27)[1];
  if (!further) return;
  const complaint = 'is a further timing, and was left out: a FHIR order has only one';
  context.warn(further.position, ErrorCode.dataType, complaint);
}

// One source may give the time more exactly than another.
function warnOfOtherStart(context: Context, sources: Sources): void {
  if (sources.tqs.length + (sources.tq1 ? 1 : 0) < 2) return;
  const [first, ...others] = sources.all('start');
  const clock = (value: Value): string => value.peek().replace(/[+-].*/, '');
  for (const other of others) {
    const [ours, theirs] = [clock(first as Value), clock(other)];
    if (!ours.startsWith(theirs) && !theirs.startsWith(ours))
      warnOfConflict(context, other, first as Value);
  }
}

function warnOfConflict(context: Context, loser: Value, winner: Value): void {
  const rival = `${formatPosition(winner.position)} ${quote(winner.peek())}`;
  const complaint = `${quote(loser.peek())} differs from ${rival}, and was left out`;
  context.warn(loser.position, ErrorCode.dataType, complaint);
}

// In a TQ the number and its units are subcomponents, which `quantity` reads one level down.
function readQuantity(context: Context, cq: Value): Schedule['quantityQuantity'] {
  if (cq.position.component === undefined) return quantity(context, cq);
  const value = number(context, cq);
  return value === undefined ? undefined : withUnits(context, value, cq.component(2));
}

/** The first priority that is one decides. A stat that loses so must not go unnoticed. */
function readPriority(context: Context, values: Value[], schedule: Schedule): void {
  let decisive: Value | undefined;
  for (const value of values) {
    const isRival = decisive !== undefined && decisive.position.field !== value.position.field;
    for (const code of context.code(value).toUpperCase().split(' ')) {
      const isLonger = PRIORITY_WORDS.has(code) || TIMING_CRITICAL.test(code);
      const priority = PRIORITY.get(isLonger ? code.charAt(0) : code);
      if (code === 'PRN') {
        schedule.asNeededBoolean = true;
      } else if (priority && !decisive) {
        schedule.priority = priority;
        decisive = value;
      } else if (priority && isRival && priority !== schedule.priority) {
        warnOfConflict(context, value, decisive as Value);
      } else if (!priority && code !== '' && !isRival) {
        context.unusable(value, 'a priority (S, A, T, P, R)', ErrorCode.tableValue);
      }
    }
  }
}

function readOccurrence(
  context: Context,
  sources: Sources,
  bounds: Period | undefined,
  schedule: Schedule,
): void {
  const repeat: TimingRepeat = {};
  const code = readPattern(context, sources, repeat, schedule);
  readInterval(context, sources.tq1, repeat);
  const condition = sources.get('condition')?.fullText.trim();
  if (condition && schedule.asNeededBoolean) {
    schedule.asNeededBoolean = undefined;
    schedule.asNeededCodeableConcept = { text: condition };
  } else if (condition) {
    schedule.instruction = list(condition, schedule.instruction)?.join('\n');
  }

  const total = sources.get('total');
  const count = total && positiveInteger(context, total);
  const duration = readDuration(context, sources.get('duration'), repeat);
  if (count && count > 1) repeat.count = count;
  if (bounds?.start && duration) bounds.end ??= endOf(bounds.start, duration);
  else if (bounds?.end && duration) bounds.start = startOf(bounds.end, duration);
  const length = readDuration(context, sources.get('occurrenceDuration'), repeat);
  if (length) {
    repeat.duration = length.value;
    repeat.durationUnit = length.unit;
  }

  if (code || ifAny(repeat) || (duration && !bounds)) {
    if (bounds) repeat.boundsPeriod = bounds;
    else if (duration) {
      const { value, unit } = duration;
      repeat.boundsDuration = { value, unit, system: UCUM, code: unit };
    }
    schedule.occurrenceTiming = { repeat: ifAny(repeat), code };
  } else if (bounds?.end && bounds.end !== bounds.start) {
    schedule.occurrencePeriod = bounds;
  } else {
    schedule.occurrenceDateTime = bounds?.start;
  }
}

function readPattern(
  context: Context,
  sources: Sources,
  repeat: TimingRepeat,
  schedule: Schedule,
): Timing['code'] {
  const value = sources.get('pattern');
  const isTq1 = Boolean(sources.tq1?.rawField(3));
  const sent = value ? context.code(value) : '';
  let pattern = sent.toUpperCase();
  if (pattern.startsWith('PRN')) {
    schedule.asNeededBoolean = true;
    pattern = pattern.slice(3).trim();
  }

  const isOnce = ONCE.test(pattern);
  const parsed = isOnce ? undefined : parseRepeatPattern(pattern);
  Object.assign(repeat, parsed);
  if (value && !isOnce && !parsed && pattern !== 'C') {
    const complaint = `${quote(sent)} is not a repeat pattern of table 0335, and was kept as text`;
    context.warn(value.position, ErrorCode.tableValue, complaint);
  }
  const times = sources.tq1?.rawField(4) ? sources.tq1.repetitions(4) : [];
  if (value && !isTq1 && !isOnce) times.push(value.component(2));
  const timeOfDay = list(...times.flatMap((time) => timesOfDay(context, time)));
  if (timeOfDay) Object.assign(repeat, { timeOfDay, when: undefined });

  if (!value || isOnce) return undefined;
  const system = `${TERMINOLOGY}v3-GTSAbbreviation`;
  return {
    coding: ABBREVIATIONS.has(pattern) ? [{ system, code: pattern }] : undefined,
    text: (isTq1 && value.component(1).part(2)) || sent,
  };
}

/** TQ1-5, the time between repeats, where no pattern has given one. */
function readInterval(context: Context, tq1: Segment | undefined, repeat: TimingRepeat): void {
  const interval = repeat.period === undefined && !repeat.when && one(context, tq1, 5, span);
  if (!interval || !Number(interval.value)) return;
  Object.assign(repeat, { frequency: 1, period: interval.value, periodUnit: interval.unit });
}

function timesOfDay(context: Context, value: Value): (string | undefined)[] {
  const text = value.text;
  if (text === '') return [];
  return text
    .split(',')
    .map((time) => toFhirTime(time) ?? context.unusable(value, 'a time of day'));
}

/** A CQ of TQ1, or TQ's own notation, in which `X5` is a count. */
function readDuration(
  context: Context,
  value: Value | undefined,
  repeat: TimingRepeat,
): Span | undefined {
  if (!value) return undefined;
  if (value.position.segment === 'TQ1') return span(context, value);
  const text = value.text.toUpperCase();
  if (text === '' || text === 'INDEF') return undefined;
  if (!/^X[1-9]\d{0,5}$/.test(text)) {
    return parseDuration(text) ?? context.unusable(value, 'a duration such as D7 or X3');
  }
  if (text !== 'X1') repeat.count = Number(text.slice(1));
  return undefined;
}

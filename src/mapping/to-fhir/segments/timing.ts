import type { Period, ServiceRequest, Timing, TimingRepeat } from 'fhir/r4.js';
import type { Segment, Value } from '../../../v2/message.js';
import { ErrorCode } from '../../../v2/problem.js';
import { parseTime, toFhirTime } from '../../../v2/time.js';
import { TERMINOLOGY, UCUM } from '../../coding-systems.js';
import type { Context } from '../context.js';
import { endOf, span, startOf, tqDuration, type Span } from '../datatypes/duration.js';
import { number, positiveInteger, quantity, withUnits } from '../datatypes/quantity.js';
import { parseRepeatPattern } from '../datatypes/repeat-pattern.js';
import { period, readTime } from '../datatypes/time.js';
import { ifAny, list, one } from '../elements.js';
import { quote } from '../errors.js';
import type { OrderGroup } from '../groups.js';
import { readPriority } from './priority.js';
import { firstReadable, Sources, warnOfConflict } from './timing-sources.js';

/** When and how urgently an order is to be done. */
export type Schedule = Pick<
  ServiceRequest,
  | 'priority'
  | '_priority'
  | 'quantityQuantity'
  | 'occurrenceDateTime'
  | 'occurrencePeriod'
  | 'occurrenceTiming'
  | 'asNeededBoolean'
  | 'asNeededCodeableConcept'
> & { instruction?: string; cleared?: string[] };

const ONCE = /^(?:ONCE|ONE ?TIME|1X?|X1|NOW)?$/;
const ABBREVIATIONS = new Set(['BID', 'TID', 'QID', 'QD', 'QOD', 'Q4H', 'Q6H']);

/** TQ1, ORC-7, OBR-27, OBR-5, OBR-6 and OBR-36. `lastResort` is a time to use if they give none. */
export function mapSchedule(context: Context, group: OrderGroup, lastResort?: Value): Schedule {
  const { obr } = group;
  const sources = new Sources(group);
  warnOfFurtherTimings(context, group);

  const schedule: Schedule = { instruction: sources.get('text')?.formattedText.trim() };
  const priority = sources.get('priority') ?? filled(obr, 5);
  if (priority && !priority.isNull) {
    const priorities = [...sources.all('priority'), ...(obr?.repetitions(5) ?? [])];
    Object.assign(schedule, readPriority(context, priorities));
  }
  const amount = firstReadable(sources.each('quantity'), (cq) => readQuantity(context, cq));
  if (amount) schedule.quantityQuantity = readQuantity(context, amount);

  const time = (ts: Value): unknown => readTime(context, ts);
  const start = firstReadable(
    [...sources.each('start'), filled(obr, 6), filled(obr, 36), lastResort],
    time,
  );
  const end = firstReadable(sources.each('end'), time);
  warnOfOtherStart(context, sources);
  readOccurrence(context, sources, period(context, start, end), schedule);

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
  const [first, ...others] = sources.all('start').filter((ts) => parseTime(ts.peek()));
  const clock = (value: Value): string => value.peek().replace(/[+-].*/, '');
  for (const other of others) {
    const [ours, theirs] = [clock(first as Value), clock(other)];
    if (!ours.startsWith(theirs) && !theirs.startsWith(ours))
      warnOfConflict(context, other, first as Value);
  }
}

// In a TQ the number and its units are subcomponents, which `quantity` reads one level down.
function readQuantity(context: Context, cq: Value): Schedule['quantityQuantity'] {
  if (cq.position.component === undefined) return quantity(context, cq);
  const value = number(context, cq);
  return value === undefined ? undefined : withUnits(context, value, cq.component(2));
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

  const total = firstReadable(sources.each('total'), (nm) => positiveInteger(context, nm));
  const count = total && positiveInteger(context, total);
  const duration = firstDuration(context, sources.each('duration'), repeat);
  if (count && count > 1) repeat.count = count;
  if (bounds?.start && duration) bounds.end ??= endOf(bounds.start, duration);
  else if (bounds?.end && duration) bounds.start = startOf(bounds.end, duration);
  const length = firstDuration(context, sources.each('occurrenceDuration'), repeat);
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
  const value = choosePattern(context, sources.each('pattern'));
  const isTq1 = value?.position.segment === 'TQ1';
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
    warnOfPattern(context, value, 'kept as text');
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

/** The first pattern that is of table 0335; else the first, which is kept as text. */
function choosePattern(context: Context, values: Value[]): Value | undefined {
  if (values.length < 2) return values[0];
  const at = values.findIndex((value) => {
    const pattern = context
      .code(value)
      .toUpperCase()
      .replace(/^PRN */, '');
    return ONCE.test(pattern) || pattern === 'C' || parseRepeatPattern(pattern) !== undefined;
  });
  if (at < 0) return values[0];
  for (const skipped of values.slice(0, at)) warnOfPattern(context, skipped, 'left out');
  return values[at];
}

function warnOfPattern(context: Context, value: Value, outcome: string): void {
  const fault = `${quote(context.code(value))} is not a repeat pattern of table 0335`;
  const complaint = `${fault}, and was ${outcome}; ${context.howToMap(value)}`;
  context.warn(value.position, ErrorCode.tableValue, complaint);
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

/** The first duration that can be read. A count, such as `X5`, goes into `repeat`. */
function firstDuration(context: Context, values: Value[], repeat: TimingRepeat): Span | undefined {
  for (const value of values) {
    if (value.isNull) break;
    const isCq = value.position.segment === 'TQ1';
    const text = value.text.toUpperCase();
    if (!isCq && text === 'INDEF') break;
    if (!isCq && /^X[1-9]\d{0,5}$/.test(text)) {
      if (text !== 'X1') repeat.count = Number(text.slice(1));
      break;
    }
    const duration = isCq ? span(context, value) : tqDuration(context, value);
    if (duration) return duration;
  }
  return undefined;
}

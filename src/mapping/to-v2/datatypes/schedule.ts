import type { Quantity, ServiceRequest, Timing, TimingRepeat } from 'fhir/r4.js';
import { isSame } from '../../../fhir/model/json.js';
import { fromFhirDateTime, fromFhirTime } from '../../../v2/time.js';
import { UCUM } from '../../coding-systems.js';
import { codeFor } from '../../tables/table.js';
import {
  PRIORITY,
  REPEAT_PATTERN,
  TIME_UNIT,
  TIMING_EVENTS,
  WEEKDAYS,
  type TimeUnit,
} from '../../tables/timing.js';
import { ownExtensions } from '../extensions.js';
import type { Writer } from '../writer.js';
import { tableCode } from './coded.js';
import { conceptWords, joined, labelled, quantityWords, rangeWords, ratioWords } from './words.js';

/** How much, when and how often, in v2's terms. TQ and TQ1 lay it out in their own ways. */
export interface Schedule {
  quantity?: Quantity;
  /** Codes of table 0335, which all apply. */
  patterns: string[];
  /** The clinician's own words for the patterns. */
  patternText?: string;
  times: string[];
  /** For how long the service is repeated. */
  duration?: Quantity;
  start?: string;
  end?: string;
  /** Codes of table 0485. */
  priorities: string[];
  condition?: string;
  text?: string;
  /** How long each occurrence takes. */
  eachLasts?: Quantity;
  count?: number;
}

const SECONDS: Readonly<Partial<Record<TimeUnit, number>>> = {
  wk: 604_800,
  d: 86_400,
  h: 3600,
  min: 60,
  s: 1,
};

/** `priorityField` is where the destination's map of priorities is looked for. */
export function scheduleOf(order: ServiceRequest, priorityField: string, w: Writer): Schedule {
  const { occurrenceTiming: timing, asNeededCodeableConcept: need } = order;
  const repeat = timing?.repeat ?? {};
  const period = order.occurrencePeriod ?? repeat.boundsPeriod;
  const start = order.occurrenceDateTime ?? period?.start ?? timing?.event?.[0];
  const { patterns, patternText, rhythm } = rhythmOf(timing ?? {}, w);
  const isExact = !order.quantityQuantity?.comparator;
  const priorities = [
    priorityOf(order, priorityField, w),
    (need || order.asNeededBoolean) && 'PRN',
  ];
  return {
    quantity: isExact ? order.quantityQuantity : undefined,
    patterns,
    patternText,
    times: (repeat.timeOfDay ?? []).flatMap(
      (time) =>
        fromFhirTime(time) ?? unreadable('occurrenceTiming.repeat.timeOfDay', time, w) ?? [],
    ),
    duration: repeat.boundsDuration,
    start: dueTime(start, 'the start of occurrence', w),
    end: dueTime(period?.end, 'the end of occurrence', w),
    priorities: priorities.filter((code) => typeof code === 'string'),
    condition: conceptWords(need),
    text: joined(rhythm, ...inWords(order, start, w)) || undefined,
    eachLasts: timeSpan(repeat.duration, repeat.durationUnit),
    count: repeat.count ?? repeat.countMax,
  };
}

/** Without its time, the order would read as one to be done now. */
function dueTime(value: string | undefined, element: string, w: Writer): string | undefined {
  if (!value) return undefined;
  return fromFhirDateTime(value, w.destination.timezone) ?? unreadable(element, value, w);
}

function unreadable(element: string, value: string, w: Writer): undefined {
  w.cannotSay(`${element} "${value}" is not a FHIR date or time, so when it is due cannot be told`);
}

/** Table 0485 has nothing between routine and ASAP: its T means that the exact time matters. */
function priorityOf(order: ServiceRequest, field: string, w: Writer): string | undefined {
  const { priority } = order;
  const sent = ownExtensions(order._priority, 'priority-code')[0]?.valueCode;
  // An app that changes the priority may leave the extension as it was.
  const isStillTrue = sent !== undefined && PRIORITY.get(sent.charAt(0)) === priority;
  const usual = codeFor(PRIORITY, priority === 'urgent' ? 'asap' : priority);
  const code = w.code(field, priority, isStillTrue ? sent : usual);
  if (priority && !code) {
    w.cannotSay(
      `priority "${priority}" is not a FHIR priority, so the order would pass for routine`,
    );
  }
  return code;
}

/** What TQ and TQ1 have no component for, in words and with a warning. */
function inWords(order: ServiceRequest, start: string | undefined, w: Writer): string[] {
  const { event = [], repeat = {} } = order.occurrenceTiming ?? {};
  const { offset, durationMax, durationUnit = '', count, countMax } = repeat;
  const amount = order.quantityQuantity?.comparator ? order.quantityQuantity : undefined;
  const parts = {
    quantity: labelled(
      'Quantity',
      quantityWords(amount) ?? rangeWords(order.quantityRange) ?? ratioWords(order.quantityRatio),
    ),
    'occurrenceTiming.event': event.some((time) => time !== start) && `At ${event.join(', ')}`,
    'occurrenceTiming.repeat.boundsRange': labelled('For', rangeWords(repeat.boundsRange)),
    'occurrenceTiming.repeat.offset': offset !== undefined && `Offset by ${offset} min`,
    'occurrenceTiming.repeat.durationMax':
      durationMax !== undefined && `Each for up to ${durationMax} ${durationUnit}`,
    'occurrenceTiming.repeat.countMax':
      count !== undefined && countMax !== undefined && `${count} to ${countMax} times in all`,
  };
  return Object.entries(parts).flatMap(([element, words]) => {
    if (words) w.warn(`${element} has no v2 form, and was sent as text`);
    return words || [];
  });
}

/** The repeat patterns, and in `rhythm` the words for what they do not say. */
function rhythmOf(
  timing: Timing,
  w: Writer,
): Pick<Schedule, 'patterns' | 'patternText'> & { rhythm?: string } {
  const { repeat = {}, code } = timing;
  const text = code?.text ?? '';
  const derived = patternsOf(repeat);
  const isRange = repeat.frequencyMax !== undefined || repeat.periodMax !== undefined;
  const own = tableCode(code, '0335') ?? (REPEAT_PATTERN.has(text) ? text : undefined);
  const abbreviation = own ?? code?.coding?.[0]?.code ?? /^\S+$/.exec(text)?.[0];
  const patterns =
    own || (derived?.length === 0 && abbreviation) ? [abbreviation!] : (derived ?? []);

  // A named pattern says all unless the elements beside it say something else.
  const isSaid = own
    ? derived?.length === 0 ||
      derived?.join() === patternsOf(REPEAT_PATTERN.get(own) ?? {})?.join() ||
      derived?.join() === own
    : derived && (patterns.length > 0 || !code);
  if (!derived && !own) w.warn('occurrenceTiming has no v2 repeat pattern, and was sent as text');
  if (!isSaid || isRange) return { patterns, rhythm: describe(timing) };
  if (/[a-z].* /.test(text)) return { patterns, patternText: text };
  // `QD` is sent as `Q1D`.
  if (code) w.covers(code);
  return { patterns };
}

/** Undefined if no pattern says the same. */
function patternsOf(repeat: TimingRepeat): string[] | undefined {
  const { frequency = 1, period, periodUnit, when = [], dayOfWeek = [] } = repeat;
  const rhythm = { frequency, period, periodUnit, when: repeat.when };
  const named = [...REPEAT_PATTERN].find(([, meaning]) => isSame(meaning, rhythm))?.[0];
  if (named && named !== 'QSHIFT' && dayOfWeek.length === 0) return [named];

  const interval = dayOfWeek.length > 0 ? weekly(repeat) : intervalOf(repeat);
  const isPlain = period === undefined && dayOfWeek.length === 0 && frequency === 1;
  if (!(interval || isPlain) || !when.every((event) => TIMING_EVENTS.has(event))) return undefined;
  return [interval ?? [], when].flat();
}

function intervalOf({ frequency = 1, period, periodUnit }: TimingRepeat): string | undefined {
  if (period === undefined || periodUnit === undefined) return undefined;
  const length = Number(period);
  if (frequency > 1) {
    // Three times a day is not every eight hours, so nothing is divided.
    if (length !== 1 || periodUnit !== 'd') return undefined;
    return ['BID', 'TID', 'QID'][frequency - 2] ?? `${frequency}ID`;
  }
  const span = wholeSpan(length, periodUnit);
  return span && `Q${span.count}${span.letter}`;
}

/** On certain days of the week, and so often on each: `TID Q1J135`. */
function weekly(repeat: TimingRepeat): string | undefined {
  const { dayOfWeek = [], frequency = 1, period = 1, periodUnit = 'wk' } = repeat;
  const days = dayOfWeek.map((day) => WEEKDAYS.indexOf(day) + 1).sort();
  const isDaily = periodUnit === 'd' && Number(period) === 1;
  const isWeekly = periodUnit === 'wk' && Number.isInteger(Number(period));
  const eachDay = isDaily || frequency === 1 ? frequency : frequency / days.length;
  if (days.includes(0) || !(isDaily || isWeekly) || !Number.isInteger(eachDay)) return undefined;
  const onDays = `Q${Number(period)}J${days.join('')}`;
  if (eachDay === 1) return onDays;
  return `${intervalOf({ frequency: eachDay, period: 1, periodUnit: 'd' })} ${onDays}`;
}

/** A length of time as a whole number of one of v2's units: 1.5 h is 90 M. */
export function wholeSpan(
  length: number,
  unit: string | undefined,
): { count: number; letter: string } | undefined {
  if (unit === 'a') return wholeSpan(length * 12, 'mo');
  const letter = codeFor(TIME_UNIT, unit as TimeUnit);
  if (!letter || !(length > 0)) return undefined;
  if (Number.isSafeInteger(length)) return { count: length, letter };
  const seconds = length * (SECONDS[unit as TimeUnit] ?? NaN);
  const smaller = Object.entries(SECONDS).find(([, size]) => Number.isSafeInteger(seconds / size));
  return smaller && wholeSpan(seconds / smaller[1], smaller[0]);
}

function timeSpan(value: number | undefined, unit: string | undefined): Quantity | undefined {
  return value === undefined ? undefined : { value, code: unit, system: UCUM };
}

function describe(timing: Timing | undefined): string {
  const { repeat = {}, code } = timing ?? {};
  const { frequency = 1, period, periodUnit = '(no unit)', dayOfWeek = [], when = [] } = repeat;
  const range = (low: number, high?: number): string => (high ? `${low} to ${high}` : `${low}`);
  const times = `${range(frequency, repeat.frequencyMax)} times`;
  const rate =
    period === undefined
      ? frequency === 1 && !repeat.frequencyMax
        ? []
        : times
      : `${times} every ${range(period, repeat.periodMax)} ${periodUnit}`;
  return [conceptWords(code) ?? [], rate, dayOfWeek, when].flat().join(', ');
}

import type { Quantity, ServiceRequest, Timing, TimingRepeat } from 'fhir/r4.js';
import { isSame } from '../../../fhir/model/json.js';
import { fromFhirTime } from '../../../v2/time.js';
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
import type { Writer } from '../writer.js';
import { tableCode } from './coded.js';

/** How much, when and how often, in v2's terms. TQ and TQ1 lay it out in their own ways. */
export interface Schedule {
  quantity?: Quantity;
  /** Codes of table 0335, which all apply. */
  patterns: string[];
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
  const { occurrenceTiming: timing, asNeededCodeableConcept: need, priority } = order;
  const repeat = timing?.repeat ?? {};
  const period = order.occurrencePeriod ?? repeat.boundsPeriod;
  const [event, ...laterEvents] = timing?.event ?? [];
  if (laterEvents.length > 0) w.notCarried('more than the first of occurrenceTiming.event');
  if (order.quantityRange || order.quantityRatio) w.notCarried('a quantity as a range or ratio');
  const standard = codeFor(PRIORITY, priority);
  if (priority && !standard) w.warn(`priority "${priority}" is not a FHIR priority`);

  const patterns = timing ? patternsOf(timing, w) : [];
  const isRange = repeat.frequencyMax !== undefined || repeat.periodMax !== undefined;
  const isSaid = patterns && !isRange && (patterns.length > 0 || !timing?.code);
  const priorities = [
    w.code(priorityField, priority, standard),
    (need || order.asNeededBoolean) && 'PRN',
  ];
  return {
    quantity: order.quantityQuantity,
    patterns: patterns ?? [],
    times: (repeat.timeOfDay ?? []).flatMap((time) => fromFhirTime(time) ?? []),
    duration: repeat.boundsDuration,
    start: w.time(order.occurrenceDateTime ?? period?.start ?? event, 'the start of occurrence'),
    end: w.time(period?.end, 'the end of occurrence'),
    priorities: priorities.filter((code) => typeof code === 'string'),
    condition: need?.text ?? need?.coding?.[0]?.display ?? need?.coding?.[0]?.code,
    text: isSaid ? undefined : describe(timing),
    eachLasts: timeSpan(repeat.duration, repeat.durationUnit),
    count: repeat.count ?? repeat.countMax,
  };
}

/** Undefined if no pattern says the same. */
function patternsOf({ repeat = {}, code }: Timing, w: Writer): string[] | undefined {
  const lost = (['durationMax', 'boundsRange', 'offset'] as const).filter(
    (element) => repeat[element] !== undefined,
  );
  if (lost.length > 0) w.notCarried(`occurrenceTiming.repeat.${lost.join(' and ')}`);

  const { frequency = 1, period, periodUnit, when = [], dayOfWeek = [] } = repeat;
  const sent = REPEAT_PATTERN.has(code?.text ?? '') ? code?.text : undefined;
  const own = tableCode(code, '0335') ?? sent;
  if (own) return [own];
  const rhythm = { frequency, period, periodUnit, when: repeat.when };
  const named = [...REPEAT_PATTERN].find(([, meaning]) => isSame(meaning, rhythm))?.[0];
  if (named && named !== 'QSHIFT' && dayOfWeek.length === 0) return [named];

  const interval = dayOfWeek.length > 0 ? weekly(repeat) : intervalOf(repeat);
  const fits = interval !== undefined || (period === undefined && dayOfWeek.length === 0);
  if (fits && when.every((event) => TIMING_EVENTS.has(event))) {
    const patterns = [interval ?? [], when].flat();
    const abbreviation = code?.coding?.[0]?.code ?? /^\S+$/.exec(code?.text ?? '')?.[0];
    return patterns.length === 0 && abbreviation ? [abbreviation] : patterns;
  }
  w.warn('occurrenceTiming has no v2 repeat pattern, and was sent as text');
  return undefined;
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

function weekly(repeat: TimingRepeat): string | undefined {
  const { dayOfWeek = [], frequency = 1, period = 1, periodUnit = 'wk' } = repeat;
  const days = dayOfWeek.map((day) => WEEKDAYS.indexOf(day) + 1).sort();
  const isDaily = periodUnit === 'd' && Number(period) === 1 && frequency === 1;
  const isWeekly =
    periodUnit === 'wk' && Number.isInteger(Number(period)) && [1, days.length].includes(frequency);
  if (days.includes(0) || !(isDaily || isWeekly)) return undefined;
  return `Q${Number(period)}J${days.join('')}`;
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
  const rate =
    period === undefined
      ? []
      : `${range(frequency, repeat.frequencyMax)} times every ${range(period, repeat.periodMax)} ${periodUnit}`;
  return [code?.text ?? [], rate, dayOfWeek, when].flat().join(', ');
}

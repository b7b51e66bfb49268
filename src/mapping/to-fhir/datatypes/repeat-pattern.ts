import type { TimingRepeat } from 'fhir/r4.js';
import {
  REPEAT_PATTERN,
  TIME_UNIT,
  TIMING_EVENTS,
  WEEKDAYS,
  type TimeUnit,
} from '../../tables/timing.js';

const INTERVAL = /^Q([1-9]\d{0,5})?([SMHDWL])$/;
const WEEKLY = /^Q([1-9]\d{0,5})?J([1-7]+)$/;
const TIMES_A_DAY = /^([1-9]\d?)ID$/;

const UNITS_IN_DAY: Partial<Record<TimeUnit, number>> = { s: 86_400, min: 1440, h: 24, d: 1 };

/**
 * What a code of table 0335 says. Codes with spaces between them all apply: `TID Q1J135` is three
 * times a day on three days a week. Undefined where they contradict each other.
 */
export function parseRepeatPattern(pattern: string): TimingRepeat | undefined {
  const parts = [...new Set(pattern.split(/ +/))].map(parseCode);
  if (!parts.every((part) => part !== undefined)) return undefined;
  if (parts.length === 1) return parts[0];

  const events = [...new Set(parts.flatMap((part) => part.when ?? []))];
  const when = events.length > 0 ? events : undefined;
  const [within, ...rivals] = parts.filter((part) => !part.when && timesADay(part) > 1);
  const cycles = parts.filter((part) => timesADay(part) < 1);
  const [cycle] = cycles;
  const isOtherCycle = ({ period, periodUnit }: TimingRepeat): boolean =>
    period !== cycle?.period || periodUnit !== cycle?.periodUnit;
  if (rivals.length > 0 || cycles.some(isOtherCycle)) return undefined;

  // Each of QAM, QPM and QHS is one more time of the day.
  const named = parts.filter((part) => part.when && part.period).length;
  if (!cycle) {
    const isDaily = parts.some(({ period }) => period);
    const daily: TimingRepeat = { frequency: named || 1, period: 1, periodUnit: 'd' };
    return { ...(within ?? (isDaily ? daily : {})), when };
  }
  const perDay = within ? timesADay(within) : named || 1;
  if (!Number.isInteger(perDay)) return undefined;
  const days = WEEKDAYS.filter((day) => cycles.some(({ dayOfWeek }) => dayOfWeek?.includes(day)));
  const dayOfWeek = days.length > 0 ? days : undefined;
  return { ...cycle, frequency: perDay * (days.length || 1), dayOfWeek, when };
}

/** 0 for a pattern of weeks or months, and NaN for one that names only a time of day. */
function timesADay({ frequency = NaN, period = NaN, periodUnit }: TimingRepeat): number {
  return (frequency * (UNITS_IN_DAY[periodUnit ?? 'd'] ?? 0)) / period;
}

function parseCode(code: string): TimingRepeat | undefined {
  const named = REPEAT_PATTERN.get(code);
  if (named) return { ...named, when: named.when?.slice() };
  if (code === 'DAILY') return { frequency: 1, period: 1, periodUnit: 'd' };
  if (TIMING_EVENTS.has(code)) return { when: [code] as TimingRepeat['when'] };

  const [, every = 1, letter] = INTERVAL.exec(code) ?? [];
  if (letter) {
    return { frequency: 1, period: Number(every), periodUnit: TIME_UNIT.get(letter) as TimeUnit };
  }
  const [, weeks = 1, days] = WEEKLY.exec(code) ?? [];
  if (days) {
    const dayOfWeek = WEEKDAYS.filter((_, index) => days.includes(String(index + 1)));
    return { frequency: dayOfWeek.length, period: Number(weeks), periodUnit: 'wk', dayOfWeek };
  }
  const times = TIMES_A_DAY.exec(code)?.[1];
  return times ? { frequency: Number(times), period: 1, periodUnit: 'd' } : undefined;
}

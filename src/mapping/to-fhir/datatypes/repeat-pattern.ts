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

/** What a code of table 0335 says. Codes with spaces between them all apply, as in `BID QOD`. */
export function parseRepeatPattern(pattern: string): TimingRepeat | undefined {
  const repeat: TimingRepeat = {};
  for (const code of pattern.split(/ +/)) {
    const part = parseCode(code);
    if (!part) return undefined;
    const frequency = Math.max(repeat.frequency ?? 0, part.frequency ?? 0) || undefined;
    const isDaily = part.period === 1 && part.periodUnit === 'd';
    const longer = isDaily &&
      repeat.period && { period: repeat.period, periodUnit: repeat.periodUnit };
    Object.assign(repeat, part, longer, { frequency });
  }
  return repeat;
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

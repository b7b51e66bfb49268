import type { Value } from '../../../v2/message.js';
import { ErrorCode } from '../../../v2/problem.js';
import { TIME_UNIT, type TimeUnit } from '../../tables/timing.js';
import type { Context } from '../context.js';
import { quote } from '../errors.js';
import { parseNumber } from './quantity.js';

export interface Span {
  value: number;
  unit: TimeUnit;
}

const UNIT_NAMES: readonly (readonly [RegExp, TimeUnit])[] = [
  [/^s(?:ec(?:ond)?s?)?$/i, 's'],
  [/^m(?:in(?:ute)?s?)?$/i, 'min'],
  [/^h(?:(?:ou)?rs?)?$/i, 'h'],
  [/^d(?:ays?)?$/i, 'd'],
  [/^w(?:(?:ee)?ks?)?$/i, 'wk'],
  [/^(?:l|mo(?:nths?)?)$/i, 'mo'],
  [/^(?:a|y(?:(?:ea)?rs?)?)$/i, 'a'],
];
const SECONDS = { s: 1, min: 60, h: 3600, d: 86_400, wk: 604_800 };
const TQ_DURATION = /^([SMHDWL])?(\d{1,6})$/i;
const MIN_BARE_SECONDS = 600;

/** A CQ whose units are of time. */
export function span(context: Context, cq: Value): Span | undefined {
  if (cq.text === '') return undefined;
  const value = parseNumber(cq.text);
  const name = cq.part(2);
  const unit = UNIT_NAMES.find(([pattern]) => pattern.test(name))?.[1];
  if (unit && value !== undefined && value >= 0) return { value, unit };
  return context.unusable(cq, 'a length of time');
}

/**
 * TQ.3, such as `D7`. By the standard a number alone is seconds, but a sender's `30` is more likely
 * minutes or days, so a small one is left out.
 */
export function tqDuration(context: Context, tq: Value): Span | undefined {
  if (tq.text === '') return undefined;
  const [, letter, digits] = TQ_DURATION.exec(tq.text) ?? [];
  if (!digits) return context.unusable(tq, 'a duration such as D7 or X3');
  const value = Number(digits);
  if (letter || value === 0 || value >= MIN_BARE_SECONDS) {
    return { value, unit: TIME_UNIT.get(letter?.toUpperCase() ?? 'S') as TimeUnit };
  }
  const complaint =
    `${quote(digits)} has no unit and is implausible as seconds, so it was left out; ` +
    `M${value} means minutes, H${value} hours and D${value} days`;
  context.warn(tq.position, ErrorCode.dataType, complaint);
  return undefined;
}

/** The start of a span that ends at a FHIR date or dateTime. */
export function startOf(end: string, { value, unit }: Span): string | undefined {
  return endOf(end, { value: -value, unit });
}

/** The end of a span from a FHIR date or dateTime, at the same offset; undefined if inexact. */
export function endOf(start: string, { value, unit }: Span): string | undefined {
  const hasClock = start.includes('T');
  if (start.length < 10) return undefined;
  const end = new Date(hasClock ? `${start.slice(0, -6)}Z` : start);
  if (unit === 'mo' || unit === 'a') {
    const day = end.getUTCDate();
    end.setUTCMonth(end.getUTCMonth() + value * (unit === 'a' ? 12 : 1));
    if (end.getUTCDate() !== day) end.setUTCDate(0);
  } else {
    end.setTime(end.getTime() + value * SECONDS[unit] * 1000);
  }
  if (!(end.getUTCFullYear() >= 1 && end.getUTCFullYear() <= 9999)) return undefined;
  const text = end.toISOString();
  return hasClock ? text.slice(0, -1).replace('.000', '') + start.slice(-6) : text.slice(0, 10);
}

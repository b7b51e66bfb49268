import type { Period } from 'fhir/r4.js';
import type { MessageSource } from '../../../fhir/model/order-message.js';
import type { Value } from '../../../v2/message.js';
import { ErrorCode } from '../../../v2/problem.js';
import {
  hasOffsetOf,
  isInRepeatedHour,
  parseTime,
  toFhirDateTime,
  toFhirInstant,
} from '../../../v2/time.js';
import type { V2Time } from '../../../v2/time.js';
import type { Context } from '../context.js';
import { quote } from '../errors.js';

const DATE_LENGTH = 10;
const MINUTE = 60_000;
const HOUR = 3_600_000;
const DAY = 86_400_000;

export function readTime(context: Context, ts: Value): V2Time | undefined {
  const text = ts.text;
  if (text === '') return undefined;
  return parseTime(text) ?? context.unusable(ts, 'a real date or time (YYYYMMDDHHMMSS)');
}

/**
 * MSH-7. Sets the zone in which the message's other times are read: the feed's, which knows of
 * tomorrow's clock change, unless MSH-7's offset shows that the sender is somewhere else.
 */
export function readSendingTime(
  context: Context,
): Pick<MessageSource, 'sentAt' | 'inRepeatedHour'> {
  const { timezone } = context.feed;
  const sent = readTime(context, context.message.header.field(7));
  if (!sent) return {};
  context.sentOffset = sent.offset;
  context.zone = timezone && hasOffsetOf(sent, timezone) ? timezone : (sent.offset ?? timezone);
  const sentAt = toFhirInstant(sent, context.zone ?? '+00:00');
  return isInRepeatedHour(sent, timezone) ? { sentAt, inRepeatedHour: true } : { sentAt };
}

/** A time that is only compared with others and is not written, so it earns no warning. */
export function timeToCompare(
  context: Context,
  ts: Value,
  form = toFhirDateTime,
): string | undefined {
  const time = parseTime(ts.text);
  return time && form(time, knownZone(context, time) ?? '+00:00');
}

/** Whether one time is over before another begins: neither 10:00 nor that day is before 10:00:30. */
export function isBefore(context: Context, first: Value, second: Value): boolean {
  const [ours, theirs] = [timeToCompare(context, first), timeToCompare(context, second)];
  if (!ours || !theirs) return false;
  const shorter = Math.min(ours.length, theirs.length);
  if (shorter <= DATE_LENGTH) return ours.slice(0, shorter) < theirs.slice(0, shorter);
  const precision = /^\d{10}(?!\d)/.test(first.text) ? HOUR : MINUTE;
  return Date.parse(ours) + precision <= Date.parse(theirs);
}

/** TS, DTM or DT. */
export function dateTime(context: Context, ts: Value): string | undefined {
  const time = readTime(context, ts);
  return time && toFhirDateTime(time, zoneOf(context, time, ts));
}

export function instant(context: Context, ts: Value): string | undefined {
  const time = readTime(context, ts);
  return time && toFhirInstant(time, zoneOf(context, time, ts));
}

export function date(context: Context, ts: Value): string | undefined {
  return readTime(context, ts)?.date;
}

function knownZone({ zone, sentOffset }: Context, time: V2Time): string | undefined {
  return sentOffset && zone !== sentOffset && isInRepeatedHour(time, zone) ? sentOffset : zone;
}

function zoneOf(context: Context, time: V2Time, ts: Value): string {
  const known = knownZone(context, time);
  if (known !== undefined) return known;
  if (time.clock === undefined || time.offset !== undefined) return 'UTC';
  const complaint =
    'has no UTC offset, nor has MSH-7, so times are read as UTC; ' +
    `set ${context.feed.path}.timezone`;
  context.warn(ts.position, ErrorCode.dataType, complaint);
  return (context.zone = '+00:00');
}

/** DR. */
export function dateRange(context: Context, dr: Value): Period | undefined {
  return period(context, dr.component(1), dr.component(2));
}

/** Two times, of which FHIR must be able to tell that the first is not after the second. */
export function period(context: Context, from?: Value, to?: Value): Period | undefined {
  const start = from && dateTime(context, from);
  const end = to && dateTime(context, to);
  if (!start || !end) return (start ?? end) ? { start, end } : undefined;

  const shorter = Math.min(start.length, end.length);
  const hasClocks = shorter > DATE_LENGTH;
  const coarse = { start: start.slice(0, shorter), end: end.slice(0, shorter) };
  if (hasClocks ? Date.parse(start) > Date.parse(end) : coarse.start > coarse.end) {
    const complaint = `${quote(to.raw)} is before the start, and was left out`;
    context.warn(to.position, ErrorCode.dataType, complaint);
    return { start };
  }
  if (hasClocks || start.length === end.length) return { start, end };
  if (Date.parse(coarse.end) - Date.parse(coarse.start) > DAY) return { start, end };
  const complaint = 'is close to the start but of another precision, so both became dates';
  context.warn(to.position, ErrorCode.dataType, complaint);
  return coarse;
}

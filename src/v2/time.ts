import { zoneRules } from './zones.js';

export { isZone } from './zones.js';

/** A DTM, TS or DT that names a real day and time, in FHIR's notation. */
export interface V2Time {
  /** `2024`, `2024-03` or `2024-03-09`. */
  date: string;
  /** `14:30:00` or `14:30:00.25`; absent for a date. */
  clock: string | undefined;
  /** `-05:00`; absent unless the value has its own. */
  offset: string | undefined;
}

const DTM = /^(\d{4})(\d\d)?(\d\d)?(\d\d)?(\d\d)?(?:(\d\d)(\.\d{1,9})?)?(?:([+-]\d\d):?(\d\d))?$/;
const FHIR_DATE_TIME =
  /^\d{4}(?:-\d\d(?:-\d\d(?:T\d\d:\d\d(?::\d\d(?:\.\d+)?)?(?:Z|[+-]\d\d:\d\d)?)?)?)?$/;
const DAYS_IN_MONTH = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];

/** One zone for each local time at which many places put their clocks back. */
const ZONES_THAT_PUT_CLOCKS_BACK = [
  'America/New_York',
  'America/Santiago',
  'Europe/London',
  'Europe/Berlin',
  'Europe/Athens',
  'Africa/Cairo',
  'Australia/Sydney',
];
/** Those zones do so at night in these months, so other times are spared loading their rules. */
const NIGHT_IN_AUTUMN = /-(?:04|10|11)-\d\dT(?:23|0[0-3])/;

/** Undefined for anything that is not `YYYY[MM[DD[HH[MM[SS[.S]]]]]][+ZZZZ]`, or never happened. */
export function parseTime(text: string): V2Time | undefined {
  const match = DTM.exec(text);
  if (!match) return undefined;
  const year = match[1] as string;
  const month = match[2];
  const day = match[3];
  const hour = match[4];
  const minute = match[5] ?? '00';
  const second = match[6] ?? '00';
  const fraction = match[7] ?? '';
  if (year === '0000' || (fraction && match[5] === undefined)) return undefined;

  const offset = match[8] && checkedOffset(match[8], match[9] as string);
  if (offset === '') return undefined;
  if (month === undefined) return { date: year, clock: undefined, offset };
  if (month < '01' || month > '12') return undefined;
  if (day === undefined) return { date: `${year}-${month}`, clock: undefined, offset };
  if (day < '01' || (day > '28' && Number(day) > daysIn(Number(year), Number(month)))) {
    return undefined;
  }
  const date = `${year}-${month}-${day}`;
  if (hour === undefined) return { date, clock: undefined, offset };

  // Hospitals that chart in military time write the midnight that ends a day as 2400.
  if (hour === '24' && minute === '00' && second === '00' && year !== '9999') {
    const nextDay = new Date(`${date}T24:00:00Z`).toISOString().slice(0, 10);
    return { date: nextDay, clock: '00:00:00', offset };
  }
  if (hour > '23' || minute > '59' || second > '59') return undefined;
  return { date, clock: `${hour}:${minute}:${second}${fraction}`, offset };
}

/** '' for an offset that no place has. */
function checkedOffset(signedHours: string, minutes: string): string {
  if (minutes > '59' || signedHours.slice(1) + minutes > '1400') return '';
  return signedHours === '-00' && minutes === '00' ? '+00:00' : `${signedHours}:${minutes}`;
}

function daysIn(year: number, month: number): number {
  const isLeap = year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
  return month === 2 && isLeap ? 29 : (DAYS_IN_MONTH[month - 1] ?? 0);
}

/**
 * A FHIR dateTime. A date stays a date. A time with no offset of its own is read in `zone`: an
 * IANA name, `UTC`, or an offset such as MSH-7's.
 */
export function toFhirDateTime(time: V2Time, zone: string): string {
  if (time.clock === undefined) return time.date;
  const local = `${time.date}T${time.clock}`;
  if (time.offset !== undefined) return local + time.offset;
  if (zone.length === 6 && zone[3] === ':') return local + zone;
  return local + formatOffset(zoneRules(zone).atWallClock(Date.parse(`${local}Z`)), ':');
}

/** A FHIR instant. A date stands for its first moment. */
export function toFhirInstant(time: V2Time, zone: string): string {
  const date = `${time.date}-01-01`.slice(0, 10);
  return toFhirDateTime({ date, clock: time.clock ?? '00:00:00', offset: time.offset }, zone);
}

/** Whether a time's own offset is the one that the zone had at that moment. */
export function hasOffsetOf(time: V2Time, zone: string): boolean {
  if (time.offset === undefined) return false;
  const moment = Date.parse(toFhirInstant(time, zone));
  return formatOffset(zoneRules(zone).atInstant(moment), ':') === time.offset;
}

/**
 * Whether a time with no offset could be either of two moments, because clocks were put back.
 * With no `zone`, that is any time at which clocks commonly are, such as 01:30 on 2026-11-01.
 */
export function isInRepeatedHour(time: V2Time, zone: string | undefined): boolean {
  if (time.clock === undefined || time.offset !== undefined) return false;
  const local = `${time.date}T${time.clock}`;
  const repeats = (name: string): boolean => zoneRules(name).isRepeated(Date.parse(`${local}Z`));
  if (zone !== undefined) return repeats(zone);
  return NIGHT_IN_AUTUMN.test(local) && ZONES_THAT_PUT_CLOCKS_BACK.some(repeats);
}

/** A TM as a FHIR time, which has no place for an offset. */
export function toFhirTime(text: string): string | undefined {
  return parseTime(`20000101${text}`)?.clock;
}

/**
 * A FHIR date, dateTime or instant as a DTM with the same offset and precision, as far as DTM's
 * four decimals go. With a `zone`, a time is given as that zone's clock shows it.
 */
export function fromFhirDateTime(value: string, zone?: string): string | undefined {
  if (!FHIR_DATE_TIME.test(value)) return undefined;
  const [date = '', clock = ''] = value.split('T');
  const decimals = /\.\d{1,4}/.exec(clock)?.[0] ?? '';
  const compactClock = clock.replace(/\.\d+/, decimals).replace('Z', '+0000').replaceAll(':', '');
  const text = date.replaceAll('-', '') + compactClock;
  const time = parseTime(text);
  if (!time) return undefined;
  if (zone === undefined || time.offset === undefined) return text;
  const moved = formatTimestamp(Date.parse(value), zone);
  // In another zone, the last hours of the year 9999 have a year that HL7 cannot write.
  return parseTime(moved) ? moved.slice(0, 14) + decimals + moved.slice(14) : text;
}

/** A FHIR time as a TM. */
export function fromFhirTime(value: string): string | undefined {
  return fromFhirDateTime(`2000-01-01T${value}`)?.slice(8);
}

/** A moment as a DTM to the second, with its offset: what MSH-7 holds. */
export function formatTimestamp(moment: Date | number, zone = 'UTC'): string {
  const epochMs = Number(moment);
  const offset = zoneRules(zone).atInstant(epochMs);
  const local = new Date(epochMs + offset * 60_000);
  return (
    String(local.getUTCFullYear()).padStart(4, '0') +
    twoDigits(local.getUTCMonth() + 1) +
    twoDigits(local.getUTCDate()) +
    twoDigits(local.getUTCHours()) +
    twoDigits(local.getUTCMinutes()) +
    twoDigits(local.getUTCSeconds()) +
    formatOffset(offset, '')
  );
}

function formatOffset(offset: number, separator: string): string {
  const minutes = Math.abs(offset);
  const sign = offset < 0 ? '-' : '+';
  return sign + twoDigits(Math.floor(minutes / 60)) + separator + twoDigits(minutes % 60);
}

function twoDigits(value: number): string {
  return value < 10 ? `0${value}` : String(value);
}

import { z } from 'zod';
import { findCharset } from '../../v2/charsets.js';
import { parsePosition } from '../../v2/problem.js';
import { isZone } from '../../v2/zones.js';
import { BadValue, oneOf, suggest } from '../faults.js';
import { checked, type Value } from './structure.js';

const VARIABLE = { type: 'string', pattern: '\\$\\{.+\\}' };

/**
 * One value, read from its text: YAML's own typing would turn the code `007` into 7, and a
 * variable is text anyway. `json` is what an editor should accept.
 */
export function scalar<T>(json: object, read: (text: string) => T): Value<T> {
  const readScalar = (input: unknown): T => {
    if (input === undefined) throw new BadValue('is required');
    if (typeof input === 'string' || typeof input === 'number' || typeof input === 'boolean') {
      if (input === '') throw new BadValue('is empty');
      return read(String(input));
    }
    throw new BadValue(`must be one value, not ${Array.isArray(input) ? 'a list' : 'keys'}`);
  };
  return z
    .unknown()
    .transform(checked(readScalar))
    .meta({ ...json });
}

const orVariable = (json: object): object => ({ anyOf: [json, VARIABLE] });

export const TEXT = { type: ['string', 'number'] };

export const text = scalar(TEXT, (value) => value);

export function matching(pattern: RegExp, expected: string): Value<string> {
  return scalar(TEXT, (value) => {
    if (!pattern.test(value)) throw new BadValue(`must be ${expected}`);
    return value;
  });
}

/** It becomes part of Redis keys, URLs and metric labels. */
export const name = matching(
  /^[A-Za-z0-9][\w.-]{0,63}$/,
  'up to 64 letters, digits, dots, dashes and underscores',
);

export function choice<const T extends string>(options: readonly T[]): Value<T> {
  const numbers = options.map(Number).filter((number) => !Number.isNaN(number));
  return scalar(orVariable({ enum: [...options, ...numbers] }), (value) => {
    const found = options.find((option) => option.toLowerCase() === value.trim().toLowerCase());
    if (!found) throw new BadValue(`"${value}" is not known; use ${oneOf(options)}`);
    return found;
  });
}

export const flag = scalar(orVariable({ type: 'boolean' }), (value) => {
  if (/^(true|yes|on)$/i.test(value.trim())) return true;
  if (/^(false|no|off)$/i.test(value.trim())) return false;
  throw new BadValue(`"${value}" is not true or false`);
});

export function integer(minimum: number, maximum = 1_000_000_000): Value<number> {
  return scalar(orVariable({ type: 'integer', minimum, maximum }), (value) => {
    const number = /^\s*\d+\s*$/.test(value) ? Number(value) : NaN;
    if (number >= minimum && number <= maximum) return number;
    throw new BadValue(`"${value}" is not a whole number from ${minimum} to ${maximum}`);
  });
}

/** With 0, the system picks a free port. */
export const listeningPort = integer(0, 65_535);

function quantity(units: Record<string, number>, example: string, most: string): Value<number> {
  const names = Object.keys(units);
  const pattern = new RegExp(`^(\\d+(?:\\.\\d+)?) ?(${names.join('|')})$`);
  const amountOf = (value: string): number => {
    const [, number, unit = ''] = pattern.exec(value.trim()) ?? [];
    return Math.round(Number(number) * (units[unit] ?? NaN));
  };
  return scalar(orVariable({ type: 'string', pattern: pattern.source }), (value) => {
    const amount = amountOf(value);
    if (Number.isNaN(amount)) {
      throw new BadValue(`"${value}" is not a number with ${oneOf(names)}, such as ${example}`);
    }
    if (amount < 1 || amount > amountOf(most)) {
      throw new BadValue(`must be above 0 and at most ${most}`);
    }
    return amount;
  });
}

const TIME_UNITS = { ms: 1, s: 1000, m: 60_000, h: 3_600_000, d: 86_400_000 };
const SIZE_UNITS = { B: 1, kB: 1e3, KB: 1e3, KiB: 2 ** 10, MB: 1e6, MiB: 2 ** 20 };

/** In milliseconds. A timer set for longer than 24 days would fire at once. */
export const duration = quantity(TIME_UNITS, '30s', '24d');
export const longDuration = quantity(TIME_UNITS, '7d', '36500d');
/** In bytes. Node holds no string of 512 MiB. */
export const size = quantity(SIZE_UNITS, '16MiB', '500MiB');
export const memorySize = quantity(SIZE_UNITS, '512MiB', '65536MiB');

export const zone = scalar({ type: 'string' }, (value) => {
  // ICU takes `CST` and `BST` too, as Chicago and Dhaka, whatever the writer meant.
  if (/^(?!UTC|GMT)[A-Z]{3,4}$/i.test(value)) {
    throw new BadValue(`"${value}" can mean several zones; use a name such as America/Chicago`);
  }
  if (isZone(value)) return value;
  const hint = suggest(value, Intl.supportedValuesOf('timeZone'));
  const advice = hint.endsWith('?') ? hint : 'use a name such as America/Chicago, or -05:00';
  throw new BadValue(`"${value}" is not a time zone; ${advice}`);
});

export const charset = scalar({ type: 'string' }, (value) => {
  const found = findCharset(value);
  if (found) return found;
  throw new BadValue(`"${value}" is not a known character set; try UTF-8, 8859/1 or windows-1252`);
});

/** A path in the spelling `OBR-27.6`, from that or `obr.27.6`; undefined if it is none. */
export function fieldPathOf(value: string): string | undefined {
  const path = value.trim().toUpperCase();
  return parsePosition(path) && path.replace(/^(.{3}(?:\[\d+\])?)\./, '$1-');
}

export const fieldPath = scalar({ type: 'string' }, (value) => {
  const path = fieldPathOf(value);
  if (!path) throw new BadValue(`"${value}" is not a field such as OBR-18 or ORC-7.6`);
  return path;
});

export const systemUri = matching(
  /^[A-Za-z][\w+.-]*:\S+$/,
  'a URI, such as https://example.org/mrn or urn:oid:1.2.3',
);

/** A date, which starts in UTC, or a time with its offset. Gives an instant in UTC. */
export const instant = scalar({ type: 'string' }, (value) => {
  const [, day] = /^(\d{4}-\d\d-\d\d)(?:T[\d:.]+(?:Z|[+-]\d\d:\d\d))?$/.exec(value) ?? [];
  const time = Date.parse(value);
  if (day && !Number.isNaN(time) && new Date(day).toISOString().startsWith(day)) {
    return new Date(time).toISOString();
  }
  throw new BadValue(`"${value}" is not a date such as 2026-01-31 or 2026-01-31T08:00:00-06:00`);
});

import { randomInt } from 'node:crypto';

const RADIX = 36;
const SERIALS = RADIX ** 3;

const digits = (value: number, width: number): string =>
  value.toString(RADIX).toUpperCase().padStart(width, '0');

const processPart = digits(randomInt(RADIX ** 8), 8);
let serial = 0;

/**
 * A control id of 20 characters, the most that MSH-10 holds before 2.7: the time, a random part
 * that tells processes apart, and a serial number.
 */
export function newControlId(): string {
  serial = (serial + 1) % SERIALS;
  return digits(Date.now(), 9) + processPart + digits(serial, 3);
}

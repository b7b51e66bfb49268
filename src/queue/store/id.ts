// An id is the microsecond of intake in 13 hex digits, and a letter that checks them.
// lua/intake.lua makes them.
const CHECK_LETTERS = 'ghijklmnopqrstuvw';
const DIGITS = 13;
const LAST_SEQUENCE = 16 ** DIGITS - 1;

export function sequenceOf(id: string): number {
  return parseInt(id.slice(0, DIGITS), 16);
}

export function timeOf(id: string): number {
  return Math.floor(sequenceOf(id) / 1000);
}

export function isId(text: string): boolean {
  if (!/^[0-9a-f]{13}[g-w]$/.test(text)) return false;
  return text[DIGITS] === CHECK_LETTERS[sequenceOf(text) % CHECK_LETTERS.length];
}

/** Text that sorts after all ids from before the time, and before all others. */
export function idBoundary(time: number): string {
  const sequence = Math.min(Math.max(Math.floor(time) * 1000, 0), LAST_SEQUENCE);
  return sequence.toString(16).padStart(DIGITS, '0');
}

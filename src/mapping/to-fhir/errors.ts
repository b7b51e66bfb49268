import { formatPosition, Hl7Error, type Position, type Problem } from '../../v2/problem.js';

/** The message is no service order, but an admission, a result or a drug order. */
export class OtherTrafficError extends Hl7Error {}

/** The feed's map of test codes lacks a code. Once the map has it, the same message passes. */
export class UnmappedCodeError extends Hl7Error {}

const MAX_QUOTED = 60;

/** A problem whose text starts with its place: `OBR-6 "x" is not a time`. */
export function problemAt(position: Position, code: number, complaint: string): Problem {
  return { code, text: `${formatPosition(position)} ${complaint}`, position };
}

export function quote(text: string): string {
  return JSON.stringify(text.length > MAX_QUOTED ? `${text.slice(0, MAX_QUOTED)}...` : text);
}

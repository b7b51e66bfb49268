import { formatPosition, Hl7Error, type Position, type Problem } from '../../v2/problem.js';

/** The message is no service order, but an admission, a result or a drug order. */
export class OtherTrafficError extends Hl7Error {}

/** A test that the feed's code map lacks, as OBR-4 names it. */
export interface UnmappedCode {
  /** What a row of the map must have under `from`. */
  code: string;
  text?: string;
  system?: string;
}

/**
 * The feed's map of test codes lacks a code. Once the map has it, the same message passes. The
 * problem is the first code's, and `codes` has each one of the message.
 */
export class UnmappedCodeError extends Hl7Error {
  constructor(
    problem: Problem,
    readonly codes: UnmappedCode[] = [],
  ) {
    super(problem);
  }
}

const MAX_QUOTED = 60;

/** A problem whose text starts with its place: `OBR-6 "x" is not a time`. */
export function problemAt(position: Position, code: number, complaint: string): Problem {
  return { code, text: `${formatPosition(position)} ${complaint}`, position };
}

export function quote(text: string): string {
  return JSON.stringify(text.length > MAX_QUOTED ? `${text.slice(0, MAX_QUOTED)}...` : text);
}

import type { Problem } from '../problem.js';
import { isAtLeast } from '../version.js';
import { type Fields, repeat } from '../write-segment.js';

/** HL7 table 0357. */
const CONDITIONS: Record<number, string> = {
  0: 'Message accepted',
  100: 'Segment sequence error',
  101: 'Required field missing',
  102: 'Data type error',
  103: 'Table value not found',
  200: 'Unsupported message type',
  201: 'Unsupported event code',
  202: 'Unsupported processing id',
  203: 'Unsupported version id',
  204: 'Unknown key identifier',
  205: 'Duplicate key identifier',
  206: 'Application record locked',
  207: 'Application internal error',
};

/** Keeps a reply small, whatever is wrong with the message. */
const MAX_PROBLEMS = 20;
const USER_MESSAGE_LENGTH = 250;
const DIAGNOSTIC_LENGTH = 2048;

/** The fields of each ERR segment, in the shape of a version. */
export function errorSegments(
  errors: readonly Problem[],
  warnings: readonly Problem[],
  version: string,
): Fields[] {
  if (errors.length + warnings.length === 0) return [];
  if (isAtLeast(version, '2.5')) {
    return [...errors, ...warnings]
      .slice(0, MAX_PROBLEMS)
      .map((problem, index) => currentShape(problem, index < errors.length ? 'E' : 'W'));
  }
  // With no severity to tell them apart, warnings would read as further causes of a refusal.
  return [earlyShape((errors.length > 0 ? errors : warnings).slice(0, MAX_PROBLEMS))];
}

function currentShape({ code, text, position: at }: Problem, severity: string): Fields {
  const repetition = at?.repetition ?? (at?.component && 1);
  return {
    2: at && [at.segment, at.sequence, at.field, repetition, at.component, at.subcomponent],
    3: [code, CONDITIONS[code], 'HL70357'],
    4: severity,
    7: text.length > USER_MESSAGE_LENGTH ? shorten(text, DIAGNOSTIC_LENGTH) : undefined,
    8: shorten(text, USER_MESSAGE_LENGTH),
  };
}

/** Before 2.5 there is one ERR, whose only field repeats. */
function earlyShape(problems: readonly Problem[]): Fields {
  const locations = problems.map(({ code, text, position }) => [
    position?.segment,
    position?.sequence,
    position?.field,
    [code, shorten(text, USER_MESSAGE_LENGTH), 'HL70357'],
  ]);
  return { 1: repeat(...locations) };
}

export function shorten(text: string, length: number): string {
  return text.length <= length ? text : `${text.slice(0, length - 3)}...`;
}

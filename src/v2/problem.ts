/** A place in a message. Every number counts from 1, as in the standard. */
export interface Position {
  segment: string;
  /** Which segment of that name. */
  sequence: number;
  field?: number;
  repetition?: number;
  component?: number;
  subcomponent?: number;
}

/** Something wrong with a message: the cause of a refusal, or a warning. */
export interface Problem {
  /** From HL7 table 0357; see `ErrorCode`. Safe to log. */
  code: number;
  /** May quote the message, so it is stored and sent back, but never logged. */
  text: string;
  position?: Position;
}

/** HL7 table 0357. */
export const ErrorCode = {
  accepted: 0,
  segmentSequence: 100,
  requiredField: 101,
  dataType: 102,
  tableValue: 103,
  messageType: 200,
  eventCode: 201,
  processingId: 202,
  version: 203,
  unknownKey: 204,
  duplicateKey: 205,
  recordLocked: 206,
  internal: 207,
} as const;

export class Hl7Error extends Error {
  override readonly name = 'Hl7Error';

  constructor(readonly problem: Problem) {
    super(problem.text);
  }

  get code(): number {
    return this.problem.code;
  }
}

/** `PID-3.1`; with a later segment or repetition, `OBX[2]-5[3].1`. `Message.get` reads this form. */
export function formatPosition(position: Position): string {
  const { segment, sequence, field, repetition = 1, component, subcomponent } = position;
  let text = sequence > 1 ? `${segment}[${sequence}]` : segment;
  if (field === undefined) return text;
  text += repetition > 1 ? `-${field}[${repetition}]` : `-${field}`;
  if (component !== undefined) text += `.${component}`;
  if (subcomponent !== undefined) text += `.${subcomponent}`;
  return text;
}

const NUMBER = '([1-9]\\d{0,4})';
const PATH = new RegExp(
  `^([A-Z][A-Z0-9]{2})(?:\\[${NUMBER}\\])?[-.]${NUMBER}(?:\\[${NUMBER}\\])?` +
    `(?:\\.${NUMBER}(?:\\.${NUMBER})?)?$`,
);

/** The reverse of `formatPosition`, for a path that names at least a field. */
export function parsePosition(path: string): (Position & { field: number }) | undefined {
  const match = PATH.exec(path);
  if (!match) return undefined;
  const [, segment = '', sequence = 1, field, repetition, component, subcomponent] = match;
  return {
    segment,
    sequence: Number(sequence),
    field: Number(field),
    ...(repetition && { repetition: Number(repetition) }),
    ...(component && { component: Number(component) }),
    ...(subcomponent && { subcomponent: Number(subcomponent) }),
  };
}

/** The segment and field in which a character of a message's text stands. */
export function positionAt(text: string, index: number): Position {
  const lines = text
    .slice(0, index)
    .trimStart()
    .split(/[\r\n]+/);
  const line = lines.at(-1) ?? '';
  const segment = line.slice(0, 3);
  const separators = line.split(text.trimStart().charAt(3)).length - 1;
  return {
    segment,
    sequence: lines.filter((other) => other.startsWith(segment)).length,
    field: segment === 'MSH' ? separators + 1 : separators,
  };
}

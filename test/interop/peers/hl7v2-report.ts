export interface ParsedSegment {
  name: string;
  /** Where HAPI put it, such as `ORDER[2]/OBSERVATION_REQUEST/OBR`. */
  path: string;
  /** Unescaped values by field, repetition, component and subcomponent. Read them with `valueAt`. */
  fields: string[][][][];
}

/** What HAPI HL7v2 made of a message, with validation on. */
export interface ParsedMessage {
  text: string;
  /** Such as `OML_O21`; empty if parsing failed. */
  structure: string;
  version: string;
  /** Why HAPI refused it (it stops at the first reason), and fields that wrongly repeat. */
  errors: string[];
  /** Paths of segments that the structure has no place for there. Z segments are among them. */
  misplaced: string[];
  /** Paths of required groups, segments and fields that are absent. */
  missing: string[];
  segments: ParsedSegment[];
}

/** Parts that HAPI's structures require and the standard does not, by version. */
const WRONGLY_REQUIRED: Record<string, RegExp> = {
  '2.2': /ORDER_DETAIL\/NTE2$/,
  '2.3.1': /\/RXR$/,
  '2.8': /\/OBX-4$/,
};

/** Everything that is wrong with a message; empty for a correct one. */
export function faults({ version, errors, misplaced, missing }: ParsedMessage): string[] {
  return [
    ...errors,
    ...misplaced.map((path) => `${path} is misplaced`),
    ...missing
      .filter((path) => !WRONGLY_REQUIRED[version]?.test(path))
      .map((path) => `${path} is missing`),
  ];
}

/** HAPI's reading of a position such as `MSA-1` or `PID-3.4.2`, in the nth segment of that name. */
export function valueAt(message: ParsedMessage, position: string, nth = 1): string {
  const [name, ...numbers] = position.split(/[-.]/);
  const [field = 1, component = 1, subcomponent = 1] = numbers.map(Number);
  const segment = message.segments.filter((candidate) => candidate.name === name)[nth - 1];
  return segment?.fields[field - 1]?.[0]?.[component - 1]?.[subcomponent - 1] ?? '';
}

/** What a site's code stands for. */
export interface CodeTarget {
  code: string;
  /** A URI, or a v2 coding system such as `LN`. */
  system?: string;
  display?: string;
}

/** A site's translation of one coded field, by the code that is sent. */
export type CodeMap = ReadonlyMap<string, CodeTarget> & {
  /** Where the config has it, such as `codes.service (tests.csv)`, for errors that say what to edit. */
  readonly origin?: string;
};

/** Code maps by the field that they apply to, such as `OBR-4` or `ORC-7.6`. */
export type CodeMaps = ReadonlyMap<string, CodeMap>;

/** The fields that each name stands for. */
export const CODED_FIELDS: Readonly<Record<string, readonly string[]>> = {
  service: ['OBR-4'],
  orderControl: ['ORC-1'],
  orderStatus: ['ORC-5'],
  priority: ['TQ1-9', 'ORC-7.6', 'OBR-27.6', 'OBR-5'],
  category: ['OBR-24'],
  reason: ['OBR-31'],
  diagnosis: ['DG1-3'],
  question: ['OBX-3'],
  specimenType: ['SPM-4', 'OBR-15.1'],
  bodySite: ['SPM-8', 'OBR-15.4'],
  sex: ['PID-8'],
  patientClass: ['PV1-2'],
};

/** `OBR-4` and `OBR-4.1` are the same code, and must be the same key. */
export function usualSpelling(path: string): string {
  const whole = (field: string): string => field.replace(/^([^.]+)\.1$/, '$1');
  const known = Object.values(CODED_FIELDS).flat();
  return known.find((field) => whole(field) === whole(path)) ?? whole(path);
}

/** The key under `codes` that maps a field: `priority` for `ORC-7.6`, and `OBX-11` for itself. */
export function codeMapKey(path: string): string {
  const field = usualSpelling(path);
  return Object.entries(CODED_FIELDS).find(([, fields]) => fields.includes(field))?.[0] ?? field;
}

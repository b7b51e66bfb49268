import type { CodeMap, CodeMaps, CodeTarget } from '../../mapping/code-map.js';
import { readCodeMapFile } from '../code-maps/file.js';
import { BadValue, suggest } from '../faults.js';
import { checked, forms, hasKeys, section, table } from './structure.js';
import { charset, fieldPathOf, text } from './values.js';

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

const bareCode = text.transform((code): CodeTarget => ({ code }));
const fullCode = section({
  code: text,
  system: text.optional().describe('A URI, or a v2 coding system such as LN.'),
  display: text.optional(),
});
const target = forms([bareCode, fullCode], (input) => (hasKeys(input) ? fullCode : bareCode));

const inline = table(target).transform((codes): CodeMap => new Map(Object.entries(codes)));

const fileName = text.transform(checked((file: string) => readCodeMapFile({ file })));

const fileWithOptions = section({
  file: text.describe('A CSV, or a FHIR ConceptMap as JSON.'),
  system: text.optional().describe('For the codes that name none.'),
  charset: charset.optional().describe('For a file that is neither Unicode nor Windows-1252.'),
  columns: section({ from: text, to: text, system: text.optional(), display: text.optional() })
    .optional()
    .describe("The CSV's own headings."),
}).transform(checked(readCodeMapFile));

const codeMap = forms([fileName, fileWithOptions, inline], (input) => {
  if (typeof input === 'string') return fileName;
  return hasKeys(input) && 'file' in input ? fileWithOptions : inline;
});

/** `OBR-4` and `OBR-4.1` are the same code, and must be the same key. */
function usualSpelling(path: string): string {
  const whole = (field: string): string => field.replace(/^([^.]+)\.1$/, '$1');
  const known = Object.values(CODED_FIELDS).flat();
  return known.find((field) => whole(field) === whole(path)) ?? whole(path);
}

function byField(written: Record<string, CodeMap>): CodeMaps {
  const maps = new Map<string, CodeMap>();
  for (const [key, map] of Object.entries(written)) {
    const path = fieldPathOf(key);
    if (path && !path.includes('[')) {
      maps.set(usualSpelling(path), map);
    } else if (Object.hasOwn(CODED_FIELDS, key)) {
      // A map for one field wins over the map for its kind.
      for (const field of CODED_FIELDS[key] ?? []) if (!maps.has(field)) maps.set(field, map);
    } else {
      const hint = suggest(key, Object.keys(CODED_FIELDS));
      throw new BadValue(`is neither a field such as OBR-4 nor a known name; ${hint}`, [key]);
    }
  }
  return maps;
}

export const codes = table(codeMap)
  .meta({
    propertyNames: {
      anyOf: [{ enum: Object.keys(CODED_FIELDS) }, { type: 'string', pattern: '^\\w{3}[-.]\\d' }],
    },
  })
  .transform(checked(byField));

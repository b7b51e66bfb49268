import { CODED_FIELDS, usualSpelling } from '../../mapping/code-map.js';
import type { CodeMap, CodeMaps, CodeTarget } from '../../mapping/code-map.js';
import { readCodeMapFile } from '../code-maps/file.js';
import { BadValue, suggest } from '../faults.js';
import { checked, forms, hasKeys, section, table } from './structure.js';
import { charset, fieldPathOf, text } from './values.js';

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

/** A field's own map comes first, and the map of its name has the codes that it lacks. */
function byField(written: Record<string, CodeMap & { file?: string }>): CodeMaps {
  const maps = new Map<string, CodeMap>();
  for (const [key, entries] of Object.entries(written)) {
    const origin = entries.file ? `codes.${key} (${entries.file})` : `codes.${key}`;
    const map = Object.assign(new Map(entries), { origin });
    const path = fieldPathOf(key);
    if (path && !path.includes('[')) {
      const field = usualSpelling(path);
      maps.set(field, withFallback(map, maps.get(field)));
    } else if (Object.hasOwn(CODED_FIELDS, key)) {
      for (const field of CODED_FIELDS[key] ?? []) {
        const own = maps.get(field);
        maps.set(field, own ? withFallback(own, map) : map);
      }
    } else {
      const hint = suggest(key, Object.keys(CODED_FIELDS));
      throw new BadValue(`is neither a field such as OBR-4 nor a known name; ${hint}`, [key]);
    }
  }
  return maps;
}

function withFallback(first: CodeMap, second: CodeMap | undefined): CodeMap {
  if (!second) return first;
  const origin = `${first.origin} or ${second.origin}`;
  return Object.assign(new Map([...second, ...first]), { origin });
}

export const codes = table(codeMap)
  .meta({
    propertyNames: {
      anyOf: [{ enum: Object.keys(CODED_FIELDS) }, { type: 'string', pattern: '^\\w{3}[-.]\\d' }],
    },
  })
  .transform(checked(byField));

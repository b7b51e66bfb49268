import type { CodeMap, CodeTarget } from '../../mapping/code-map.js';
import { BadValue } from '../faults.js';
import { absolutePath, decodeFile, readBytes } from '../files.js';
import { readConceptMap } from './concept-map.js';
import { type Columns, readCsv } from './csv.js';
import type { Entry } from './entry.js';

export interface CodeMapFile {
  file: string;
  /** For the targets that name none. */
  system?: string;
  charset?: string;
  columns?: Columns;
}

/** How a zip (.xlsx, .ods) and an OLE file (.xls) begin. */
const WORKBOOK_MARKS = ['504b0304', 'd0cf11e0'];

/** Reads a CSV or a ConceptMap, told apart by their content. */
export function readCodeMapFile({
  file,
  system,
  charset,
  columns,
}: CodeMapFile): CodeMap & { file: string } {
  const path = absolutePath(file);
  const bytes = readBytes(path);
  try {
    if (WORKBOOK_MARKS.includes(bytes.toString('hex', 0, 4))) {
      throw new BadValue('it is a workbook; save it as "CSV UTF-8"');
    }
    const text = decodeFile(bytes, charset).normalize();
    if (text.trim() === '') throw new BadValue('it is empty');
    if (/^\s*<(\?xml|ConceptMap)/.test(text))
      throw new BadValue('it is XML; give a ConceptMap as JSON, or a CSV');
    const isJson = /^\s*\{\s*"/.test(text) || /\.json$/i.test(path);
    const entries = isJson ? readConceptMap(text) : readCsv(text, columns);
    return Object.assign(collect(entries, system), { file });
  } catch (error) {
    throw error instanceof BadValue ? new BadValue(`${path}: ${error.message}`) : error;
  }
}

function collect(entries: Entry[], defaultSystem: string | undefined): CodeMap {
  if (entries.length === 0) throw new BadValue('it maps no code');
  const map = new Map<string, CodeTarget>();
  for (const { from, code, system = defaultSystem, display, place } of entries) {
    const earlier = map.get(from);
    if (!earlier) {
      map.set(from, { code, ...(system && { system }), ...(display && { display }) });
    } else if (earlier.code !== code || earlier.system !== system) {
      const first = entries.find((entry) => entry.from === from)?.place;
      throw new BadValue(`"${from}" has two targets, at ${first} and ${place}; keep one`);
    }
  }
  return map;
}

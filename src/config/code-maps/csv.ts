import { stripVTControlCharacters } from 'node:util';
import { type CsvError, type Info, parse } from 'csv-parse/sync';
import { BadValue } from '../faults.js';
import type { Entry } from './entry.js';

/** The headings of the columns to read. */
export interface Columns {
  from: string;
  to: string;
  system?: string;
  display?: string;
}

const ROLES = ['from', 'to', 'system', 'display'] as const;

type Role = (typeof ROLES)[number];

interface Row {
  cells: string[];
  line: number;
}

interface Header extends Row {
  /** The index of each column; -1 for one that is not there. */
  at: Record<Role, number>;
}

const DELIMITERS = [',', ';', '\t', '|'];

/** The headings that are known without being told, best first, as `simplify` leaves them. */
const HEADINGS: Record<Role, string[]> = {
  from: ['from', 'fromcode', 'sourcecode', 'source', 'localcode', 'local', 'code'],
  to: ['to', 'tocode', 'targetcode', 'target', 'loinccode', 'loinc', 'code'],
  system: ['tosystem', 'targetsystem', 'system', 'codesystem', 'codingsystem'],
  display: ['todisplay', 'targetdisplay', 'display', 'displayname'],
};

/** What a spreadsheet makes of codes that it takes for numbers, dates or formulas. */
const MANGLED = [
  /^\d([.,]\d+)?E\+\d+$/,
  /^\d\d?([/.-])\d\d?\1\d{4}$/,
  /^\d{4}-\d\d-\d\d$/,
  /^(Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)[- ]\d\d$/,
  /^#[A-Z/0]+[!?]$/,
];

export function readCsv(source: string, columns?: Columns): Entry[] {
  // Excel's way to name the delimiter. The line is emptied, so that the others keep their numbers.
  const declaration = /^"?sep=(.)"?[,;\t ]*$/i.exec(source.split('\n', 1)[0] ?? '');
  const text = source.slice(declaration?.[0].length ?? 0);
  for (const delimiter of declaration?.[1] ? [declaration[1]] : DELIMITERS) {
    const { rows, damage } = split(text, delimiter);
    const header = findHeader(rows, columns);
    if (!header) continue;
    if (damage) throw damage;
    return entriesOf(rows, header);
  }
  throw new BadValue(
    columns
      ? `no row has the headings ${Object.values(columns).filter(Boolean).join(', ')}`
      : 'no row has the headings "from" and "to"; add them, or name yours under columns',
  );
}

/** The rows up to the first that cannot be read. With the wrong delimiter, that is no fault. */
function split(text: string, delimiter: string): { rows: Row[]; damage?: BadValue } {
  const rows: Row[] = [];
  let line = 1;
  try {
    parse(text, {
      delimiter,
      record_delimiter: '\n',
      relax_column_count: true,
      relax_quotes: true,
      ltrim: delimiter !== '\t',
      on_record(cells: string[], { lines }: Pick<Info, 'lines'>) {
        rows.push({ cells: cells.map(clean), line });
        line = lines + 1;
        return null;
      },
    });
    return { rows };
  } catch (error) {
    const isOpen = (error as CsvError).code === 'CSV_QUOTE_NOT_CLOSED';
    const fault = isOpen ? 'opens a quote that is never closed' : 'has a stray quote';
    return { rows, damage: new BadValue(`line ${line} ${fault}`) };
  }
}

/** Drops padding, invisible characters, and the `="007"` that keeps zeros in Excel. */
function clean(cell: string): string {
  return stripVTControlCharacters(cell)
    .replace(/(?![\n\t])[\p{Cc}\u200b\u200e\u200f\ufeff]/gu, '')
    .trim()
    .replace(/^=?"([^"]*)"$/, '$1');
}

function simplify(heading: string): string {
  return heading.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '');
}

/** The first row with the headings. What stands above it is a title. */
function findHeader(rows: Row[], columns: Partial<Columns> = {}): Header | undefined {
  const needed = ROLES.filter((role) => role === 'from' || role === 'to' || columns[role]);
  for (const { cells, line } of rows) {
    const names = cells.map(simplify);
    const find = (role: Role, taken?: number): number => {
      const given = columns[role];
      const wanted = given ? [simplify(given)] : HEADINGS[role];
      const indexes = wanted.map((name) => names.indexOf(name));
      return indexes.find((index) => index >= 0 && index !== taken) ?? -1;
    };
    const from = find('from');
    const at = { from, to: find('to', from), system: find('system'), display: find('display') };
    if (needed.some((role) => at[role] < 0)) continue;

    const twice = Object.values(at).find((i) => i >= 0 && names.lastIndexOf(names[i] ?? '') > i);
    if (twice !== undefined) throw new BadValue(`line ${line} has two "${cells[twice]}" columns`);
    return { line, cells, at };
  }
  return undefined;
}

function entriesOf(rows: Row[], header: Header): Entry[] {
  const { at, cells: headings } = header;
  const impliedSystem = /loinc/i.test(headings[at.to] ?? '') ? 'LN' : undefined;
  return rows.flatMap(({ cells, line }): Entry[] => {
    if (line <= header.line || /^#( |$)/.test(cells[0] ?? '')) return [];
    checkShape(cells, line, headings.length);
    const [from, code, system, display] = ROLES.map((role) =>
      cells[at[role]]?.replace(/\s+/g, ' '),
    );
    const repeatsHeader = cells[at.from] === headings[at.from] && cells[at.to] === headings[at.to];
    // The site has not mapped this code yet, or its look-up formula found nothing.
    if (repeatsHeader || !code || code === '#N/A') return [];
    if (!from) throw new BadValue(`line ${line} has the target "${code}", but no code to map`);
    const mangled = [from, code].find((cell) => MANGLED.some((pattern) => pattern.test(cell)));
    if (mangled) {
      throw new BadValue(
        `line ${line} has "${mangled}", which looks like a code that a spreadsheet has changed; ` +
          'format the column as text, and enter it again',
      );
    }
    return [{ from, code, system: system || impliedSystem, display, place: `line ${line}` }];
  });
}

/** Finds the faults that would shift or lose codes in silence. */
function checkShape(cells: string[], line: number, width: number): void {
  const isRow = (text: string): boolean =>
    DELIMITERS.some((delimiter) => text.split(delimiter).length >= width);
  if (cells.slice(width).some(Boolean)) {
    throw new BadValue(`line ${line} has more cells than headings; quote text with a delimiter`);
  }
  if (cells.length === 1 && cells.some(isRow)) {
    throw new BadValue(`line ${line} is not divided as the headings are`);
  }
  if (cells.some((cell) => cell.split('\n').slice(1).some(isRow))) {
    throw new BadValue(`line ${line} opens a quote that takes in the next row`);
  }
}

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

type Role = keyof Columns;

interface Row {
  cells: string[];
  line: number;
}

interface Header {
  line: number;
  width: number;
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
const MANGLED =
  /^(\d([.,]\d+)?E\+\d+|#[A-Z/0]+[!?]|\d{1,4}([/.-])\d{1,2}\3\d{4}|[A-Z][a-z]{2}-\d\d)$/;

export function readCsv(source: string, columns?: Columns): Entry[] {
  // Excel's way to name the delimiter. The line is emptied, so that the others keep their numbers.
  const declaration = /^"?sep=(.)"?[,;\t ]*$/im.exec(source.slice(0, source.indexOf('\n')));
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
  return cell
    .replace(/[\u200b\u200e\u200f\ufeff]/g, '')
    .trim()
    .replace(/^=?"([^"]*)"$/, '$1');
}

function simplify(heading: string): string {
  return heading.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '');
}

/** The first row with both headings. What stands above it is a title. */
function findHeader(rows: Row[], columns: Columns | undefined): Header | undefined {
  for (const { cells, line } of rows) {
    const names = cells.map(simplify);
    const find = (role: Role, taken = -1): number => {
      const given = columns?.[role];
      const indexes = (given ? [simplify(given)] : HEADINGS[role]).map((name) =>
        names.indexOf(name),
      );
      return indexes.find((index) => index >= 0 && index !== taken) ?? -1;
    };
    const from = find('from');
    const at = { from, to: find('to', from), system: find('system'), display: find('display') };
    const needed = Object.keys({ from, to: at.to, ...columns }) as Role[];
    const isMissing = (role: Role): boolean =>
      at[role] < 0 && (role === 'from' || role === 'to' || columns?.[role] !== undefined);
    if (needed.some(isMissing)) continue;

    const twice = Object.values(at).find((index) =>
      names.includes(names[index] ?? '\0', index + 1),
    );
    if (twice !== undefined) throw new BadValue(`line ${line} has two "${cells[twice]}" columns`);
    return { line, width: cells.length, at };
  }
  return undefined;
}

function entriesOf(rows: Row[], { line: headerLine, width, at }: Header): Entry[] {
  const headings = rows.find(({ line }) => line === headerLine)?.cells ?? [];
  return rows.flatMap(({ cells, line }): Entry[] => {
    const [from, code] = [cells[at.from], cells[at.to]];
    const isHeader = from === headings[at.from] && code === headings[at.to];
    // A code with no target is one that the site has not mapped yet.
    if (line <= headerLine || isHeader || !code || /^#( |$)/.test(cells[0] ?? '')) return [];
    if (!from) throw new BadValue(`line ${line} has the target "${code}", but no code to map`);
    if (cells.slice(width).some(Boolean)) {
      throw new BadValue(`line ${line} has more cells than headings; quote text with a delimiter`);
    }
    const mangled = [from, code].find((cell) => MANGLED.test(cell));
    if (mangled) {
      throw new BadValue(
        `line ${line} has "${mangled}", which looks like a code that a spreadsheet has changed; ` +
          'format the column as text, and enter it again',
      );
    }
    if (code === '#N/A') return [];
    const system = cells[at.system] || (/loinc/i.test(headings[at.to] ?? '') ? 'LN' : undefined);
    return [{ from, code, system, display: cells[at.display], place: `line ${line}` }];
  });
}

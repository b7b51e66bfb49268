import { readdir, readFile, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { decodeFile } from '../config/files.js';
import { parseFhir } from '../fhir/model/json.js';
import type { NativeResource } from '../fhir/releases/release.js';
import { isResource } from '../fhir/rest/answers.js';
import { UsageError } from './usage-error.js';

/** A file is not FHIR JSON. The text starts with the file and line. */
export class FhirFileError extends Error {}

const STANDARD_INPUT = '-';
const FHIR_FILE = /\.(?:json|ndjson|jsonl)$/i;
/** Between documents: white space, a later file's byte-order mark, and DOS's end of file. */
const BETWEEN = /[\s\uFEFF\x1a\x1e\0]*/y; // eslint-disable-line no-control-regex
const STRUCTURE = /["{}[\]]/g;

/** The files that these paths name: a folder stands for its JSON files, at any depth. */
export async function listFhirFiles(paths: readonly string[]): Promise<string[]> {
  const files: string[] = [];
  for (const path of paths) {
    try {
      if (path === STANDARD_INPUT || !(await stat(path)).isDirectory()) {
        files.push(path);
        continue;
      }
      const names = await readdir(path, { recursive: true });
      const wanted = names.filter((name) => FHIR_FILE.test(name) && !/(?:^|[\\/])\./.test(name));
      wanted.sort(new Intl.Collator('en', { numeric: true }).compare);
      for (const name of wanted) files.push(join(path, name));
    } catch (error) {
      const { code, message } = error as NodeJS.ErrnoException;
      throw new UsageError(`${path}: ${code === 'ENOENT' ? 'no such file or folder' : message}`);
    }
  }
  return files;
}

/** The resources of a file: one, an array, or one after another as in NDJSON. */
export async function readFhirFile(path: string): Promise<NativeResource[]> {
  const name = path === STANDARD_INPUT ? 'stdin' : path;
  let text: string;
  try {
    text = decodeFile(await (path === STANDARD_INPUT ? buffer(process.stdin) : readFile(path)));
  } catch (error) {
    throw new FhirFileError(`${name}: ${(error as Error).message}`);
  }
  const fail = (offset: number, fault: string): never => {
    throw new FhirFileError(`${name}:${text.slice(0, offset).split('\n').length}: ${fault}`);
  };

  const resources: NativeResource[] = [];
  for (let start = skipBetween(text, 0); start < text.length;) {
    if (!'{['.includes(text.charAt(start))) fail(start, describeOther(text.substr(start, 40)));
    const end = endOfDocument(text, start);
    let document: unknown;
    try {
      document = parseFhir(text.slice(start, end));
    } catch (error) {
      const [cause = '', position] = (error as Error).message.split(
        / in JSON at position | at position /,
      );
      fail(
        start + (parseInt(position ?? '') || 0),
        `this is not valid JSON: ${cause.replace(/\s+/g, ' ')}`,
      );
    }
    for (const item of [document].flat()) {
      if (isResource(item)) resources.push(item);
      else fail(start, 'this JSON has no resourceType, so it is not a FHIR resource');
    }
    start = skipBetween(text, end);
  }
  if (resources.length === 0) throw new FhirFileError(`${name}: it is empty`);
  return resources;
}

function skipBetween(text: string, from: number): number {
  BETWEEN.lastIndex = from;
  BETWEEN.test(text);
  return BETWEEN.lastIndex;
}

/** Where the brackets that open at `start` close; the text's end if they never do. */
function endOfDocument(text: string, start: number): number {
  let depth = 0;
  let isInString = false;
  STRUCTURE.lastIndex = start;
  for (let found = STRUCTURE.exec(text); found; found = STRUCTURE.exec(text)) {
    const [character] = found;
    if (character === '"') {
      let backslashes = 0;
      while (text[found.index - 1 - backslashes] === '\\') backslashes++;
      if (backslashes % 2 === 0) isInString = !isInString;
    } else if (!isInString) {
      depth += character === '{' || character === '[' ? 1 : -1;
      if (depth === 0) return STRUCTURE.lastIndex;
    }
  }
  return text.length;
}

function describeOther(start: string): string {
  if (start.startsWith('<')) return 'this is XML, and only FHIR JSON is read; ask for _format=json';
  if (/^\W?(?:MSH|FHS|BHS)\W/.test(start)) return 'this is HL7 v2; "ordergate convert" reads that';
  return `FHIR JSON starts with "{", and this starts with ${JSON.stringify(start.split('\n')[0])}`;
}

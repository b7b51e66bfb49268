import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { CORPUS } from './corpus.js';

export const RESULT_FILES = readdirSync(join(CORPUS, 'results'), { recursive: true })
  .map((file) => `results/${file}`)
  .filter((file) => file.endsWith('.hl7'))
  .sort();

/** What the refusal of a file must say. Every other file must convert. */
const REFUSALS: [file: RegExp, cause: RegExp][] = [
  [/mdm/i, /^MSH-9 "MDM" is not a service order message/],
  [/all_elements/, /^MSH-12 "2.1" is not a version/],
  // PID-3 is empty in the first, and all zeros in the others.
  [/002_CA_ORU_R01|microsoft.*OUL-R2/, /^PID-3 has no patient identifier/],
];

export const refusalOf = (file: string) => REFUSALS.find(([name]) => name.test(file))?.[1];

/** A message's segments as lists of fields, read with no code of the product's. */
export const segmentsOf = (text: string): string[][] =>
  text
    .split(/[\r\n]+/)
    .filter(Boolean)
    .map((line) => [...line.split('|'), ...Array(40).fill('')]);

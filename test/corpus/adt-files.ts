import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { CORPUS } from './corpus.js';

export const ADT_FILES = readdirSync(join(CORPUS, 'adt'), { recursive: true })
  .map((file) => `adt/${file}`)
  .filter((file) => file.endsWith('.hl7'))
  .sort();

/** What the refusal of a file must say. Every other file must convert. */
const REFUSALS: [file: RegExp, cause: RegExp][] = [
  [/adt_a45/, /^MRG-5 names no visit to move/],
  [/a43-move/, /^MSH-9.2 "A43" changes a person's identifiers/],
];

export const refusalOf = (file: string) => REFUSALS.find(([name]) => name.test(file))?.[1];

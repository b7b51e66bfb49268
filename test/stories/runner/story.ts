// Finds and reads stories, and gives each one numbers of its own.
import { randomInt } from 'node:crypto';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Resource } from 'fhir/r4.js';
import { parse } from 'yaml';
import type { Facts } from './match.js';
import { configOf, type Site } from './site.js';

const HOME = fileURLToPath(new URL('..', import.meta.url));
const KEYS = ['story', 'site', 'config', 'steps', 'expect'];

export interface Expectation extends Facts {
  heard?: Facts;
  oneOf?: Expectation[];
}

export interface Step {
  from?: string;
  hl7?: string;
  write?: Resource[];
  edit?: string;
  set?: object;
  receiver?: string;
  is?: 'up' | 'down';
  answers?: string;
  confirm?: string;
  retry?: string;
  wait?: number;
  expect?: Expectation;
}

export interface Story {
  name: string;
  config: Site;
  steps: Step[];
  expect: Expectation;
}

export interface NumberedStory extends Story {
  /** What `#` stands for. */
  number: string;
  /** Such as `M#` and `P#A`, by which its patients and orders are found. */
  identifiers: string[];
}

/** With no path, all of the project's. */
export function storyFiles(paths: string[]) {
  const files = new Set((paths.length > 0 ? paths : [HOME]).flatMap(filesUnder));
  if (files.size === 0) throw new Error('no stories were found');
  return [...files];
}

function filesUnder(path: string): string[] {
  if (!statSync(path).isDirectory()) return path.endsWith('.yaml') ? [path] : [];
  const names = readdirSync(path).filter((name) => name !== 'sites');
  return names.sort().flatMap((name) => filesUnder(join(path, name)));
}

export const storyName = (file: string) => `${basename(dirname(file))}/${basename(file, '.yaml')}`;

export function readStory(file: string): Story {
  const written = parse(readFileSync(file, 'utf8')) ?? {};
  const stray = Object.keys(written).find((key) => !KEYS.includes(key));
  if (stray) throw new Error(`"${stray}" is not one of ${KEYS.join(', ')}`);
  const { site, config, steps, expect } = written;
  if (!steps?.length || !expect) throw new Error('it needs steps and expect');
  return { name: storyName(file), config: configOf(file, site, config), steps, expect };
}

// A random start keeps runs apart on a server that outlives them.
let nextNumber = randomInt(700_000_000, 890_000_000);

/** A copy of the story in which each `#` is a number that nothing else has. */
export function numbered({ steps, expect, ...story }: Story): NumberedStory {
  const number = String(nextNumber++);
  const text = JSON.stringify({ steps, expect }).replaceAll('#', number);
  const identifiers = new Set(text.match(new RegExp(`[A-Z]+${number}[A-Z]*`, 'g')));
  return { ...story, number, identifiers: [...identifiers], ...JSON.parse(text) };
}

/** Whether a message, an API item or a resource is this story's. */
export function belongsTo(story: NumberedStory, thing: unknown) {
  return JSON.stringify(thing).includes(story.number);
}

import { readdirSync, readFileSync } from 'node:fs';
import type { Random } from '../model/random.js';

// Every input is text with a character for each byte.

const SAMPLES = readdirSync('samples', { recursive: true, encoding: 'utf8' })
  .filter((path) => path.endsWith('.hl7'))
  .sort()
  .map((path) => readFileSync(`samples/${path}`, 'latin1').replace(/\r?\n/g, '\r'));

/** Bytes that mean something to one of the parsers. */
const TOKENS = [
  ...['|', '^', '~', '\\', '&', '#', '""', '"', ' ', '\t', ',', ';', '.', '-', '+', '/', ':'],
  ...['\r', '\n', '\r\n', '\x0b', '\x1c', '\x1c\r', '\0', '\x1b', '\x1b$B', '\x1b(B', '\x1b(I'],
  ...['\xef\xbb\xbf', '\xff\xfe', '\xfe\xff', '\xff\xfe\0\0', '\xe9', '\xc3\xa9', '\xc3', '\x81|'],
  ...['MSH', 'MSH|^~\\&', 'MSH|^~\\&|', 'MSH#!*?$', 'FHS|^~\\&', 'BHS|', 'BTS|1', 'FTS', 'ADD|'],
  ...['\rNTE|1||', '\rOBX|1|TX|A||', '\rOBX|1|ED|A||^^^Base64^', '\rORC|NW|', '\rOBR|', '\rorc|'],
  ...['\\F\\', '\\X41\\', '\\X', '\\.br\\', '\\.sp 9\\', '\\.sk 99\\', '\\M2442\\', '\\C2D41\\'],
  ...['a & ', ' &', 'a ', 'a', 'A', '0', '1', '41', '1.', '1 ', 'Q', 'Q1', '(', '<', '>', '=', '@'],
  ...['<cr>', '<fs>', '^M', '\\r', '<![CDATA[', ']]>', '> ', '// ', '&amp;', '&#13;', '<b>'],
  ...['8859/1', 'UNICODE UTF-16', 'ISO IR87', 'GB 18030-2000', 'BIG-5', 'constructor', '__proto__'],
];

const TIMES = ['2024', '202402', '20240229', '2024022924', '20261101013000', '20260308023000'];
TIMES.push('99991231235959.9999+1400', '00010101000000-1200', '20240309143000.25-05:00', '1430');
TIMES.push('2024-02-29', '2024-03-09T14:30:00.123456Z', '0001-01-01T00:00:00+14:00', '14:30:00');
TIMES.push('9999-12-31T23:59:59-12:00', '1883-11-18T12:00:00-05:00', '2016-12-31T23:59:60Z');
const TIME_TOKENS = [...'0123456789+-:.TZ ', '00', '24', '29', '31', '59', '60', '9999', '\n'];

/** A few random edits. One in `longEvery` inputs gets a long run, which finds slow scans. */
function mutate(random: Random, start: string, tokens: string[], longEvery = 25): string {
  let text = start;
  const place = () => random.below(text.length + 1);
  const insert = (what: string, at = place(), over = 0) => {
    text = text.slice(0, at) + what + text.slice(at + over);
  };
  for (let edits = random.below(random.pick([2, 4, 16])); edits > 0; edits--) {
    const kind = random.below(7);
    const from = place();
    if (kind < 2) insert(random.pick(tokens));
    else if (kind === 2) insert(random.pick(tokens), from, 1 + random.below(2));
    else if (kind === 3) insert(String.fromCharCode(random.below(256)), from, 1);
    else if (kind === 4) insert('', from, random.below(random.pick([3, 30])));
    else if (kind === 5) insert(text.slice(from, from + random.below(200)));
    else if (random.below(4) === 0) text = text.slice(0, from);
  }
  if (random.below(longEvery) === 0) {
    const from = place();
    const unit = random.pick([
      random.pick(tokens),
      random.pick(tokens) + random.pick(tokens),
      text.slice(from, from + 1 + random.below(40)) || 'a',
    ]);
    const run = unit.repeat(Math.ceil(random.pick([2000, 20_000, 100_000]) / unit.length));
    insert(random.pick(['', ...tokens]) + run + random.pick(tokens));
  }
  return text;
}

function several(random: Random, make: () => string): string {
  return Array.from({ length: 1 + random.below(4) }, make).join('');
}

/** Now and then as UTF-16, with or without its byte-order mark. */
function toBytes(random: Random, text: string): Buffer {
  if (random.below(12) > 0) return Buffer.from(text, 'latin1');
  const wide = Buffer.from(random.pick(['', '\uFEFF']) + text, 'utf16le');
  return random.below(2) === 0 ? wide : wide.swap16();
}

export function message(random: Random): Buffer {
  const charset = random.pick(['', '', '8859/1', 'UNICODE UTF-8', '~ISO IR87', 'BIG-5', 'ASCII']);
  const sample = random.pick(SAMPLES).replace('\r', `||||||${charset}\r`);
  return toBytes(random, mutate(random, sample, TOKENS));
}

export function stream(random: Random): Buffer {
  const frames = several(random, () => `\x0b${random.pick(SAMPLES)}\x1c\r`);
  return Buffer.from(mutate(random, frames, [...TOKENS, '\x0b', '\x0bMSH', '\x1c\n']), 'latin1');
}

/** How batch files, logs, captures and spreadsheets hold a message. */
const FILE_FORMS: ((text: string) => string)[] = [
  (text) => text,
  (text) => `A title\n${text.replaceAll('\r', '\n')}\n`,
  (text) => `FHS|^~\\&\rBHS|^~\\&\r${text}BTS|1\rFTS|1\r`,
  (text) => `2026-03-02 08:15:00 INFO received \x0b${text}\x1c\r\n`,
  (text) => `# captured\r\n${text.replaceAll('\r', '<cr>\r\n')}<fs><cr>\r\n`,
  (text) => `17,"${text.replaceAll('"', '""')}",sent\r\n`,
  (text) => text.replace(/[^\r]+/g, '"$&",,'),
  (text) => `<raw><![CDATA[${text}]]></raw>\n`,
];

export function file(random: Random): Buffer {
  const form = random.pick(FILE_FORMS);
  const text = several(random, () => form(random.pick(SAMPLES)));
  return toBytes(random, mutate(random, text, TOKENS));
}

export function time(random: Random): Buffer {
  return Buffer.from(mutate(random, random.pick(TIMES), TIME_TOKENS, 500), 'latin1');
}

/** The bytes as a socket or a disk might hand them over. */
export function chunks(random: Random, bytes: Buffer): Buffer[] {
  const longest = Math.max(random.pick([1, 7, 500, 65_536]), bytes.length >> 9);
  const all = [];
  for (let at = 0, end; at < bytes.length; at = end) {
    end = at + 1 + random.below(longest);
    all.push(bytes.subarray(at, end));
  }
  return all;
}

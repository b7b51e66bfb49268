import { readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { resolve } from 'node:path';
import { decodeAs, foreignRunIn } from '../v2/charsets.js';
import { sniffUnicode } from '../v2/decode.js';
import { BadValue } from './faults.js';

let baseDir = '.';

/** Runs `read`, which is synchronous, with paths taken from `folder`. Zod hands down no context. */
export function relativeTo<T>(folder: string, read: () => T): T {
  baseDir = folder;
  try {
    return read();
  } finally {
    baseDir = '.';
  }
}

export function absolutePath(path: string): string {
  return resolve(baseDir, path.startsWith('~/') ? homedir() + path.slice(1) : path);
}

const READ_FAILURES: Record<string, string> = {
  ENOENT: 'there is no such file',
  ENOTDIR: 'there is no such file',
  EISDIR: 'it is a folder',
  EACCES: 'this user may not read it',
};

/** `shownAs` stands for the path in errors. */
export function readBytes(path: string, shownAs = path): Buffer {
  try {
    return readFileSync(path);
  } catch (error) {
    const { code = 'unknown error' } = error as NodeJS.ErrnoException;
    throw new BadValue(`cannot read ${shownAs}: ${READ_FAILURES[code] ?? code}`);
  }
}

/** A file's text with LF line ends: by its byte-order mark, else `charset`, else by its bytes. */
export function decodeFile(bytes: Buffer, charset?: string): string {
  const unicode = sniffUnicode(bytes);
  const body = bytes.subarray(unicode?.markLength ?? 0);
  const used = unicode?.charset ?? charset ?? (hasUtf8(body) ? 'utf-8' : 'windows-1252');
  const text = decodeAs(body, used)
    .replace(/^\uFEFF+/, '')
    .replace(/\r+\n|\r/g, '\n');
  const isGuess = !charset && used === 'windows-1252';
  const damage = Math.max(text.indexOf('\uFFFD'), isGuess ? foreignRunIn(text) : -1);
  if (damage < 0) return text;
  const line = text.slice(0, damage).split('\n').length;
  throw new BadValue(`line ${line} has bytes that are not ${used} text; save the file as UTF-8`);
}

/** One stray byte must not turn every accent in a UTF-8 file into two letters. */
function hasUtf8(bytes: Buffer): boolean {
  return /[^\0-\x7f\uFFFD]/.test(bytes.toString());
}

import { readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { resolve } from 'node:path';
import { decodeAs, detectCharset } from '../v2/charsets.js';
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
  return decodeAs(body, unicode?.charset ?? charset ?? detectCharset(body))
    .replace(/^\uFEFF+/, '')
    .replace(/\r+\n?/g, '\n');
}

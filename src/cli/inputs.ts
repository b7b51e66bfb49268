import { createReadStream } from 'node:fs';
import { readdir, realpath, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { type FileMessage, splitMessages } from '../v2/files.js';
import { UsageError } from './usage-error.js';

export interface InputMessage extends FileMessage {
  file: string;
  /** `file:line`, to start a line of output with. */
  place: string;
}

export interface InputReporter {
  onWarning(text: string): void;
  /** A file could not be read, or not all of it. The others still are. */
  onError(text: string): void;
  /** How much of the input was read, from 0 to 1. Not called when its size is unknown. */
  onProgress?(fraction: number): void;
}

interface InputFile {
  path: string;
  /** Undefined for a pipe. */
  size: number | undefined;
  /** Found in a folder, where not every file need be HL7. */
  isIncidental: boolean;
}

const STANDARD_INPUT = '-';
/** What describes messages, and may well quote some. */
const NOT_MESSAGES = /\.(?:md|json|ndjson|ya?ml|html?|pdf|docx?|xlsx?)$/i;
const ARCHIVE = /\.(?:zip|t?gz|bz2|xz|zst|7z|tar)$/i;

/** The messages in files, folders (at any depth, in natural order) and `-`, one at a time. */
export async function* readInputs(
  paths: readonly string[],
  reporter: InputReporter,
): AsyncGenerator<InputMessage> {
  // Listed first, so that a mistyped path stops the command before anything is sent.
  const inputs: [path: string, files: InputFile[]][] = [];
  for (const path of paths) inputs.push([path, await listFiles(path)]);
  const total = inputs
    .flatMap(([, files]) => files)
    .reduce((sum, file) => sum + (file.size ?? NaN), 0);

  let done = 0;
  for (const [path, files] of inputs) {
    let hasMessages = false;
    let hasFailed = false;
    for (const { path: source, size = 0, isIncidental } of files) {
      const file = source === STANDARD_INPUT ? 'stdin' : source;
      const onWarning = (text: string, line: number): void =>
        reporter.onWarning(`${file}:${line}: ${text}`);
      if (ARCHIVE.test(source)) {
        hasFailed ||= !isIncidental;
        reporter[isIncidental ? 'onWarning' : 'onError'](`${file}: skipped; unpack it first`);
        done += size;
        continue;
      }
      let read = 0;
      try {
        const stream = source === STANDARD_INPUT ? process.stdin : createReadStream(source);
        for await (const message of splitMessages(stream, { onWarning })) {
          hasMessages = true;
          read += message.bytes.length;
          if (total > 0) reporter.onProgress?.((done + Math.min(read, size)) / total);
          yield { ...message, file, place: `${file}:${message.line}` };
        }
        if (read === 0 && isIncidental) reporter.onWarning(`${file}: skipped, as it has no MSH`);
      } catch (error) {
        hasFailed = true;
        reporter.onError(`${file}: ${(error as Error).message}`);
      }
      done += size;
    }
    if (!hasMessages && !hasFailed) {
      const name = path === STANDARD_INPUT ? 'stdin' : path;
      reporter.onError(`${name}: no HL7 v2 message found; a message starts with MSH|^~\\&`);
    }
  }
}

async function listFiles(path: string): Promise<InputFile[]> {
  if (path === STANDARD_INPUT) return [{ path, size: undefined, isIncidental: false }];
  try {
    const found = await stat(path);
    if (found.isDirectory()) return await listFolder(path, new Set());
    return [{ path, size: found.isFile() ? found.size : undefined, isIncidental: false }];
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    throw new UsageError(`${path}: ${code === 'ENOENT' ? 'no such file or folder' : message}`);
  }
}

async function listFolder(folder: string, visited: Set<string>): Promise<InputFile[]> {
  // A link may lead back up.
  const target = await realpath(folder);
  if (visited.has(target)) return [];
  visited.add(target);

  const names = (await readdir(folder)).filter((name) => !name.startsWith('.'));
  const files: InputFile[][] = [];
  for (const name of names.sort(new Intl.Collator('en', { numeric: true }).compare)) {
    const path = join(folder, name);
    // A broken link stays in the list, to be reported when it is read.
    const found = await stat(path).catch(() => undefined);
    if (found?.isDirectory()) {
      files.push(await listFolder(path, visited));
    } else if ((found?.isFile() ?? true) && !NOT_MESSAGES.test(name)) {
      files.push([{ path, size: found?.size ?? 0, isIncidental: true }]);
    }
  }
  return files.flat();
}

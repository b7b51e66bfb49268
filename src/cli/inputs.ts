import { createReadStream } from 'node:fs';
import { readdir, realpath, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { type FileMessage, splitMessages } from '../v2/files.js';
import { ByteReader } from './containers/byte-reader.js';
import { findContainer, MAX_EXPANDED_BYTES, withinLimit } from './containers/index.js';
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

export interface InputOptions {
  /**
   * Whether an archive that is found in a folder is opened. One that is named always is. `replay`
   * says no unless it is asked to, as a folder's old archives would otherwise be sent again.
   */
  opensFoundArchives?: boolean;
  /** What one archive may expand to, in bytes. */
  maxExpandedBytes?: number;
}

const STANDARD_INPUT = '-';
/** What describes messages, and may well quote some. */
const NOT_MESSAGES = /\.(?:md|json|ndjson|ya?ml|html?|pdf|docx?|xlsx?)(?:\.gz)?$/i;
const UNREADABLE_ARCHIVE = /\.(?:zip|tgz|bz2|xz|zst|7z|tar|tar\.gz)$/i;

/** The messages in files, folders (at any depth, in natural order) and `-`, one at a time. */
export async function* readInputs(
  paths: readonly string[],
  reporter: InputReporter,
  options: InputOptions = {},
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
    for (const file of files) {
      const { size = 0 } = file;
      try {
        for await (const [message, read] of readFile(file, reporter, options)) {
          hasMessages = true;
          if (total > 0) reporter.onProgress?.((done + Math.min(read, size)) / total);
          yield message;
        }
      } catch (error) {
        hasFailed = true;
        reporter.onError(`${nameOf(file.path)}: ${(error as Error).message}`);
      }
      done += size;
    }
    if (!hasMessages && !hasFailed) {
      reporter.onError(`${nameOf(path)}: no HL7 v2 message found; a message starts with MSH|^~\\&`);
    }
  }
}

const nameOf = (path: string): string => (path === STANDARD_INPUT ? 'stdin' : path);

/** Each message of one file, with how many of the file's bytes have been read. */
async function* readFile(
  { path, isIncidental }: InputFile,
  reporter: InputReporter,
  { opensFoundArchives = true, maxExpandedBytes = MAX_EXPANDED_BYTES }: InputOptions,
): AsyncGenerator<[message: InputMessage, read: number]> {
  const name = nameOf(path);
  if (UNREADABLE_ARCHIVE.test(path)) {
    if (!isIncidental) throw new Error('skipped; unpack it first');
    return reporter.onWarning(`${name}: skipped; unpack it first`);
  }
  const input = new ByteReader(path === STANDARD_INPUT ? process.stdin : createReadStream(path));
  try {
    const container = await findContainer(input);
    if ((container || /\.gz$/i.test(path)) && isIncidental && !opensFoundArchives) {
      return reporter.onWarning(
        `${name}: skipped, as it is an archive; name it, or add --archives`,
      );
    }
    const entries = container
      ? withinLimit(container.open(name, input), maxExpandedBytes)
      : [{ name, content: input }];
    let read = 0;
    for await (const { name: file, content } of entries) {
      const onWarning = (text: string, line: number): void =>
        reporter.onWarning(`${file}:${line}: ${text}`);
      for await (const message of splitMessages(content, { onWarning })) {
        read = container ? input.position : read + message.bytes.length;
        yield [{ ...message, file, place: `${file}:${message.line}` }, read];
      }
    }
    if (read === 0 && isIncidental) reporter.onWarning(`${name}: skipped, as it has no MSH`);
  } finally {
    await input.close();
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

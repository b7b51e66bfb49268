import { randomUUID } from 'node:crypto';
import { statfsSync } from 'node:fs';
import { chmod, mkdir, mkdtemp, readFile, rename, rm, symlink, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { QueueError } from '../errors.js';

const FOLDER_FORMAT = 1;

/** Redis takes back a write that did not fit, so a full disk can have a message's room left. */
const LEAST_FREE_BYTES = 16 * 1024 * 1024;

/** A unix socket's path holds 103 bytes on macOS and 107 on Linux, the file's name included. */
const LONGEST_SOCKET_FOLDER = 88;

export function redisFolder(dataDir: string): string {
  return resolve(dataDir, 'redis');
}

/** Creates the data folder, or checks that this release can read it. */
export async function prepareDataFolder(dataDir: string): Promise<void> {
  const marker = resolve(dataDir, 'format.json');
  try {
    await mkdir(dataDir, { recursive: true, mode: 0o700 });
    const format = await readFormat(marker);
    if (format === undefined) {
      const draft = `${marker}.${randomUUID()}`;
      await writeFile(draft, `{ "format": ${FOLDER_FORMAT} }\n`, { mode: 0o600, flush: true });
      await rename(draft, marker);
    } else if (format > FOLDER_FORMAT) {
      throw new QueueError(
        'newer-format',
        `The data folder ${dataDir} has format ${format}, and this release reads up to ${FOLDER_FORMAT}. Upgrade ordergate.`,
      );
    }
    await mkdir(redisFolder(dataDir), { recursive: true, mode: 0o700 });
    // It holds patient data, and whoever can reach the socket can read all of it.
    await chmod(redisFolder(dataDir), 0o700);
  } catch (error) {
    if (error instanceof QueueError) throw error;
    throw new QueueError(
      'data-folder-unusable',
      `The data folder ${dataDir} cannot be used: ${(error as Error).message}`,
    );
  }
}

async function readFormat(marker: string): Promise<number | undefined> {
  const text = await readFile(marker, 'utf8').catch((error: NodeJS.ErrnoException) => {
    if (error.code !== 'ENOENT') throw error;
  });
  if (text === undefined) return undefined;
  const format = /"format"\s*:\s*(\d+)/.exec(text)?.[1];
  if (format === undefined) throw new Error(`${marker} names no format`);
  return Number(format);
}

export function isDiskFull(folder: string): boolean {
  try {
    const { bavail, bsize } = statfsSync(folder);
    return bavail * bsize < LEAST_FREE_BYTES;
  } catch {
    return false;
  }
}

export interface ShortPath {
  path: string;
  release(): Promise<void>;
}

/** A name for the folder that is short enough for the sockets in it: itself, or else a link. */
export async function shortPathTo(folder: string): Promise<ShortPath> {
  if (Buffer.byteLength(folder) <= LONGEST_SOCKET_FOLDER) {
    return { path: folder, release: () => Promise.resolve() };
  }
  const parent = await mkdtemp(join(tmpdir().length < 64 ? tmpdir() : '/tmp', 'ordergate-'));
  const path = join(parent, 'r');
  await symlink(folder, path);
  return { path, release: () => rm(parent, { recursive: true, force: true }) };
}

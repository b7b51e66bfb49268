import { once } from 'node:events';
import { mkdir, rm, stat } from 'node:fs/promises';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { QueueError } from '../errors.js';
import { isListening } from './unix-socket.js';

const ABANDONED_AFTER = 5000;

/**
 * Makes this process the folder's only owner, and returns the function that gives it up.
 * The owner listens on a socket: unlike a process id in a file, that cannot outlive it.
 */
export async function ownFolder(folder: string, shownAs: string): Promise<() => Promise<void>> {
  const path = join(folder, 'owner.sock');
  const server = createServer((socket) => socket.destroy()).unref();
  await oneAtATime(join(folder, 'claiming'), async () => {
    if (await isListening(path)) {
      throw new QueueError(
        'data-folder-in-use',
        `Another ordergate is running on the data folder ${shownAs}. Stop it or choose another folder; to run several processes together, give them all one redis.url.`,
      );
    }
    await rm(path, { force: true });
    await once(server.listen(path), 'listening');
  });
  return () => new Promise((resolve) => server.close(() => resolve()));
}

/** Keeps two processes that start together from each removing the other's socket. */
async function oneAtATime(marker: string, action: () => Promise<void>): Promise<void> {
  for (;;) {
    try {
      await mkdir(marker);
      break;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
    }
    const found = await stat(marker).catch(() => undefined);
    if (found && Math.abs(Date.now() - found.mtimeMs) > ABANDONED_AFTER) {
      await rm(marker, { recursive: true, force: true });
    }
    await sleep(20);
  }
  try {
    await action();
  } finally {
    await rm(marker, { recursive: true, force: true });
  }
}

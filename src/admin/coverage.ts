import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import type { FeedMapping } from '../mapping/to-fhir/settings.js';
import type { Message } from '../v2/message.js';
import type { Trial } from './api-types.js';
import { HttpError } from './route.js';

// Field coverage maps a message once for each of its fields, which takes seconds for twenty orders.
// It runs in a thread, so that no sender waits for an ACK meanwhile.

export interface CoverageTask {
  text: string;
  charset: string;
  mapping: FeedMapping;
}

// The same file, from the source and from the build.
const THREAD = new URL('../../dist/admin/coverage-thread.js', import.meta.url);
const TIME_LIMIT = 30_000;
const MAX_THREADS = 2;

let threads = 0;

/** Where each filled field went; undefined if finding that out takes too long. */
export async function coverageOf(
  message: Message,
  mapping: FeedMapping,
): Promise<Trial['fields'] | undefined> {
  if (threads >= MAX_THREADS) {
    throw new HttpError(429, { code: 'busy', text: 'Other messages are being tried; try again.' });
  }
  const workerData: CoverageTask = { text: message.toString(), charset: message.charset, mapping };
  const worker = new Worker(THREAD, { workerData, execArgv: [] });
  const signal = AbortSignal.timeout(TIME_LIMIT);
  const answer = once(worker, 'message', { signal });
  // It must not keep a gateway that is stopping alive.
  worker.unref();
  threads++;
  try {
    return (await answer)[0] as Trial['fields'];
  } catch (error) {
    if (signal.aborted) return undefined;
    throw error;
  } finally {
    threads--;
    void worker.terminate();
  }
}

import type { Config } from '../../config/index.js';
import {
  joinLocalRedis,
  openQueue,
  openSequenceFile,
  QueueError,
  startLocalRedis,
  type LocalRedis,
  type NoticeListener,
  type Queue,
} from '../../queue/index.js';

/**
 * What to do when no Redis is configured and another process runs the data folder's: `own`
 * refuses, as two whole gateways on one folder are a mistake; `share` uses that one.
 */
export type StoreAccess = 'own' | 'share';

export interface Store {
  queue: Queue;
  close(): Promise<void>;
}

export function hasRedis({ redis }: Config): boolean {
  return Boolean(redis.url ?? redis.sentinel ?? redis.cluster);
}

/** Opens the configured Redis, else the data folder's own. */
export async function openStore(
  config: Config,
  access: StoreAccess,
  onNotice: NoticeListener,
): Promise<Store> {
  const local = hasRedis(config) ? undefined : await localRedis(config.dataDir, access, onNotice);
  const sequenceNote = local && openSequenceFile(config.dataDir, config.redis.prefix);
  const closeLocal = async (): Promise<void> => {
    sequenceNote?.close();
    await local?.close();
  };
  try {
    const settings = local ? { prefix: config.redis.prefix, url: local.url } : config.redis;
    const queue = await openQueue(settings, { onNotice, sequenceNote });
    let closed: Promise<void> | undefined;
    return { queue, close: () => (closed ??= queue.close().finally(closeLocal)) };
  } catch (error) {
    await closeLocal();
    throw error;
  }
}

async function localRedis(
  dataDir: string,
  access: StoreAccess,
  onNotice: NoticeListener,
): Promise<LocalRedis> {
  try {
    return await startLocalRedis({ dataDir, onNotice });
  } catch (error) {
    const isInUse = error instanceof QueueError && error.code === 'data-folder-in-use';
    const running = isInUse && access === 'share' && (await joinLocalRedis(dataDir));
    if (!running) throw error;
    return running;
  }
}

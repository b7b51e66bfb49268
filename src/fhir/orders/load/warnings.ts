// A message can break off after its order is written. Its retry sees only a repeat and has nothing to
// warn of, so the first attempt leaves its warnings in the cache.
import type { Warning } from '../../resources/errors.js';
import type { IdCache } from '../../resources/id-cache.js';
import type { Receipt } from '../context.js';

/** Short, because a warning can name a patient. */
const TTL = 60 * 60 * 1000;

export async function keepWarnings(
  warnings: readonly Warning[],
  receipt: Receipt,
  ids: IdCache,
): Promise<void> {
  if (warnings.length === 0) return;
  // Their doubts were raised before the write, and are not raised again.
  const kept = warnings.map(({ text, position }) => ({ text, position }));
  await ids.set(new Map([[nameOf(receipt, ids), kept]]), TTL);
}

export async function keptWarnings(receipt: Receipt, ids: IdCache): Promise<Warning[]> {
  const name = nameOf(receipt, ids);
  return (await ids.get<Warning[]>([name])).get(name) ?? [];
}

function nameOf({ fingerprint }: Receipt, ids: IdCache): string {
  return ids.nameFor(`warnings ${fingerprint}`);
}

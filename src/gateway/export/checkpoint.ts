import { changedSince, serverTime, versionName, writtenAt } from '../../fhir/watch/changes.js';
import { QueueError } from '../../queue/errors.js';
import type { Runtime } from '../runtime/runtime.js';
import type { Services } from '../services.js';
import { rewindParts } from './parts.js';

const FORMAT_VERSION = 1;
const NAME = 'export-position';
/** The server tells its time to the second, so a smaller difference is no sign of skew. */
const CLOCK_TOLERANCE = 2000;
/** How far back to read if this process cannot know when the clock was set back. */
const LONGEST_LOOK_BACK = 60 * 60_000;
const MARGIN = 5000;

/** How far exporting has come. Times are by the server's clock, but for `firstRuns`. */
export interface Checkpoint {
  version: number;
  /** By destination: when the gateway first ran with it, until the server's clock is known. */
  firstRuns: Record<string, number>;
  /** By destination: changes before this time are not exported. */
  starts: Record<string, number>;
  /** Every change before this time has been dealt with. */
  settled?: number;
}

type Parts = Pick<Runtime, 'config' | 'queue' | 'fhir'>;

/** Notes the first run of each destination. It needs no FHIR server, which may be down. */
export function noteFirstRuns(services: Parts, at: number): Promise<Checkpoint> {
  return amend(services, ({ firstRuns, starts }) => {
    for (const { name } of services.config.destinations) {
      if (!Object.hasOwn(starts, name) && !Object.hasOwn(firstRuns, name)) firstRuns[name] = at;
    }
  });
}

/** The checkpoint, with a start for every configured destination. */
export async function openCheckpoint(
  services: Parts,
  ranAt: number,
): Promise<Required<Checkpoint>> {
  const { config, fhir } = services;
  const noted = await noteFirstRuns(services, ranAt);
  const [type = ''] = (await fhir.release()).orderTypes;
  const isNew = Object.keys(noted.firstRuns).length > 0;
  const offset = isNew ? ((await serverTime(fhir.client, type)) ?? Date.now()) - Date.now() : 0;
  const skew = Math.abs(offset) > CLOCK_TOLERANCE ? offset : 0;
  const since = config.export.since === undefined ? undefined : Date.parse(config.export.since);

  const checkpoint = await amend(services, (draft) => {
    for (const { name } of config.destinations) {
      const ran = Object.hasOwn(draft.firstRuns, name) ? draft.firstRuns[name] : undefined;
      if (ran === undefined && (since ?? Infinity) >= (draft.starts[name] ?? 0)) continue;
      const start = since ?? (ran ?? ranAt) + skew;
      draft.starts[name] = start;
      draft.settled = Math.min(draft.settled ?? Infinity, start);
      delete draft.firstRuns[name];
    }
  });
  return { settled: 0, ...checkpoint };
}

export async function hasCheckpoint({ queue }: Parts): Promise<boolean> {
  return (await queue.state.get(NAME)) !== undefined;
}

/** Every destination that exporting has started for, whether or not the config still has it. */
export async function destinationsInCheckpoint({ queue }: Parts): Promise<string[]> {
  const stored = JSON.parse((await queue.state.get(NAME)) ?? '{}') as Partial<Checkpoint>;
  return Object.keys(stored.starts ?? {});
}

export async function renameInCheckpoint(services: Parts, from: string, to: string): Promise<void> {
  await amend(services, ({ starts, firstRuns }) => {
    starts[to] = starts[from] ?? starts[to] ?? 0;
    delete starts[from];
    delete firstRuns[to];
  });
}

/** Whether Redis still has these starts. It has not if it lost its data. */
export async function hasStarts({ queue }: Parts, starts: Checkpoint['starts']): Promise<boolean> {
  const stored = JSON.parse((await queue.state.get(NAME)) ?? '{}') as Partial<Checkpoint>;
  return Object.entries(starts).every(([name, start]) => stored.starts?.[name] === start);
}

/** Moves the checkpoint on, unless another process has moved it from where this one found it. */
export async function advanceCheckpoint(services: Parts, from: number, to: number): Promise<void> {
  await amend(services, (draft) => {
    if (draft.settled === from) draft.settled = to;
  });
}

/**
 * The server's clock was set back within the last `unwatched` milliseconds, and shows `now`. What it
 * has written since is stamped before the checkpoint, so the checkpoint must go back too.
 *
 * A destination's start may have to go back as well. The result has the versions that were written
 * before that start, yet are stamped after `now`: they are no more news than they were.
 */
export async function followClockBack(
  now: number,
  unwatched: number | undefined,
  starts: Record<string, number>,
  services: Services,
): Promise<Map<string, number>> {
  const { fhir } = services;
  const firstStart = Math.min(...Object.values(starts));
  const older = new Map<string, number>();
  for (const type of firstStart > now ? (await fhir.release()).orderTypes : []) {
    for await (const natives of changedSince(fhir.client, type, now + MARGIN)) {
      const before = natives.filter((native) => writtenAt(native) < firstStart);
      for (const native of before) older.set(versionName(native), writtenAt(native));
    }
  }
  const from = now - (unwatched ?? LONGEST_LOOK_BACK) - MARGIN;
  await rewindParts(from, services);
  await amend(services, (draft) => {
    const start = now - (unwatched ?? 0) - MARGIN;
    for (const [name, time] of Object.entries(draft.starts))
      draft.starts[name] = Math.min(time, start);
    draft.settled = Math.max(from, Math.min(start, ...Object.values(draft.starts)));
  });
  return older;
}

async function amend({ queue }: Parts, change: (draft: Checkpoint) => void): Promise<Checkpoint> {
  for (;;) {
    const expected = await queue.state.get(NAME);
    const checkpoint: Checkpoint = expected
      ? (JSON.parse(expected) as Checkpoint)
      : { version: FORMAT_VERSION, firstRuns: {}, starts: {} };
    if (checkpoint.version !== FORMAT_VERSION) {
      const text = `The export position is of format ${checkpoint.version}; upgrade ordergate.`;
      throw new QueueError('newer-format', text);
    }
    change(checkpoint);
    const value = JSON.stringify(checkpoint);
    if (value === expected || (await queue.state.change([{ name: NAME, expected, value }]))) {
      return checkpoint;
    }
  }
}

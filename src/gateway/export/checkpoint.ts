import { serverTime } from '../../fhir/watch/changes.js';
import { QueueError } from '../../queue/errors.js';
import type { Services } from '../services.js';

const FORMAT_VERSION = 1;
const NAME = 'export-position';
/** The server tells its time to the second, so a smaller difference is no sign of skew. */
const CLOCK_TOLERANCE = 2000;

/** How far exporting has come. Times are by the server's clock, but for `firstRuns`. */
export interface Position {
  version: number;
  /** By destination: when the gateway first ran with it, until the server's clock is known. */
  firstRuns: Record<string, number>;
  /** By destination: changes before this time are not exported. */
  starts: Record<string, number>;
  /** Every change before this time has been dealt with. */
  settled?: number;
}

type Parts = Pick<Services, 'config' | 'queue' | 'fhir'>;

/** Notes the first run of each destination. It needs no FHIR server, which may be down. */
export function noteFirstRuns(services: Parts, at: number): Promise<Position> {
  return amend(services, ({ firstRuns, starts }) => {
    for (const { name } of services.config.destinations) {
      if (!Object.hasOwn(starts, name) && !Object.hasOwn(firstRuns, name)) firstRuns[name] = at;
    }
  });
}

/** The position, with a start for every configured destination. */
export async function openPosition(services: Parts, ranAt: number): Promise<Required<Position>> {
  const { config, fhir } = services;
  const noted = await noteFirstRuns(services, ranAt);
  const [type = ''] = (await fhir.release()).orderTypes;
  const isNew = Object.keys(noted.firstRuns).length > 0;
  const offset = isNew ? ((await serverTime(fhir.client, type)) ?? Date.now()) - Date.now() : 0;
  const skew = Math.abs(offset) > CLOCK_TOLERANCE ? offset : 0;
  const since = config.export.since === undefined ? undefined : Date.parse(config.export.since);

  const position = await amend(services, (draft) => {
    for (const { name } of config.destinations) {
      const ran = Object.hasOwn(draft.firstRuns, name) ? draft.firstRuns[name] : undefined;
      if (ran === undefined && (since ?? Infinity) >= (draft.starts[name] ?? 0)) continue;
      const start = since ?? (ran ?? ranAt) + skew;
      draft.starts[name] = start;
      draft.settled = Math.min(draft.settled ?? Infinity, start);
      delete draft.firstRuns[name];
    }
  });
  return { settled: 0, ...position };
}

export async function hasPosition({ queue }: Parts): Promise<boolean> {
  return (await queue.state.get(NAME)) !== undefined;
}

/** Whether Redis still has these starts. It has not if it lost its data. */
export async function hasStarts({ queue }: Parts, starts: Position['starts']): Promise<boolean> {
  const stored = JSON.parse((await queue.state.get(NAME)) ?? '{}') as Partial<Position>;
  return Object.entries(starts).every(([name, start]) => stored.starts?.[name] === start);
}

/** Moves the position on, unless another process has moved it from where this one found it. */
export async function settle(services: Parts, from: number, to: number): Promise<void> {
  await amend(services, (draft) => {
    if (draft.settled === from) draft.settled = to;
  });
}

async function amend({ queue }: Parts, change: (draft: Position) => void): Promise<Position> {
  for (;;) {
    const expected = await queue.state.get(NAME);
    const position: Position = expected
      ? (JSON.parse(expected) as Position)
      : { version: FORMAT_VERSION, firstRuns: {}, starts: {} };
    if (position.version !== FORMAT_VERSION) {
      const text = `The export position is of format ${position.version}; upgrade ordergate.`;
      throw new QueueError('newer-format', text);
    }
    change(position);
    const value = JSON.stringify(position);
    if (value === expected || (await queue.state.change([{ name: NAME, expected, value }]))) {
      return position;
    }
  }
}

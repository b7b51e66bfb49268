import type { Gateway, ProcessInfo } from '../gateway/gateway.js';
import type { LaneStatus, StateCounts } from '../queue/index.js';
import { INBOUND_LANE, laneOf, MESSAGE_STATES, type Direction } from '../queue/message.js';
import type { Channel, Lane, Overview } from './api-types.js';
import { channelOf, iso } from './views.js';

const NO_MESSAGES = Object.fromEntries(MESSAGE_STATES.map((state) => [state, 0])) as StateCounts;

/** The state of the whole gateway, over all of its processes. */
export async function readOverview(gateway: Gateway): Promise<Overview> {
  const { config, queue } = gateway.services;
  const [stored, traffic, heartbeats, attention] = await Promise.all([
    queue.messages.overview(),
    queue.messages.traffic(),
    queue.processes.list(),
    queue.attention.counts(),
  ]);
  const own = gateway.describe();
  const others = heartbeats.filter(({ id }) => id !== own.id);
  const processes = [own.info, ...others.map(({ info }) => info as ProcessInfo)];

  const lane = (name: string): Lane => laneView(stored.lanes.find((one) => one.lane === name));
  const counts = (
    direction: Direction,
    name: string,
  ): Pick<Channel, 'states' | 'lastMessageAt'> => {
    const found = stored.channels.find(
      (one) => one.direction === direction && one.channel === name,
    );
    return { states: found?.states ?? NO_MESSAGES, lastMessageAt: iso(found?.lastMessageAt) };
  };
  const watch = processes.find((process) => process.watch)?.watch;
  // Nothing sends what waits for a destination that was renamed or removed, so it must show.
  const addresses = new Map(
    config.destinations.map((one) => [one.name, `${one.host}:${one.port}`]),
  );
  const awaited = stored.channels.filter((one) => one.direction === 'out' && one.states.queued > 0);
  const destinations = new Set([...addresses.keys(), ...awaited.map(({ channel }) => channel)]);
  return {
    now: iso(stored.now),
    states: stored.states,
    attention,
    fhir: { url: config.fhir.url ?? '', ...lane(INBOUND_LANE) },
    feeds: config.feeds.map(({ name, host, port }) => {
      const ports = processes.flatMap(({ feeds }) => feeds.filter((feed) => feed.name === name));
      return {
        name,
        address: `${host}:${ports[0]?.port ?? port}`,
        listening: ports.length > 0,
        connections: ports.reduce((sum, { connections }) => sum + connections, 0),
        ...counts('in', name),
      };
    }),
    destinations: [...destinations].map((name) => ({
      name,
      address: addresses.get(name) ?? '',
      configured: addresses.has(name),
      connections: processes
        .flatMap(({ destinations }) => destinations)
        .filter((one) => one.name === name && one.connected).length,
      ...counts('out', name),
      ...lane(laneOf('out', name)),
    })),
    export:
      config.destinations.length > 0
        ? { polledAt: iso(watch?.polledAt), error: watch?.error }
        : undefined,
    failures: stored.failures.map(({ state, code, count, lastAt, ...channel }) => {
      return { state, code, ...channelOf(channel), count, lastAt: iso(lastAt) };
    }),
    traffic: traffic.map(({ at, ...minute }) => minute),
  };
}

function laneView(status: Partial<LaneStatus> = {}): Lane {
  const { backlog = 0, paused = false, workers = 0, lastErrorCode } = status;
  return {
    ...{ backlog, paused, workers, lastErrorCode },
    oldestAt: iso(status.oldestAt),
    lastSuccessAt: iso(status.lastSuccessAt),
    failingSince: iso(status.failingSince),
  };
}

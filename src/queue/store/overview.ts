import { laneOf, MESSAGE_STATES, type Direction, type MessageState } from '../message.js';
import type { Connection } from '../redis/connection.js';
import { toPairs } from '../redis/replies.js';
import { parseGroup, type Group } from './group.js';
import { timeOf } from './id.js';

export type StateCounts = Record<MessageState, number>;

export interface ChannelCounts {
  direction: Direction;
  channel: string;
  states: StateCounts;
  lastMessageAt?: number;
}

export interface FailureGroup {
  state: 'failed' | 'rejected';
  code: string;
  direction: Direction;
  channel: string;
  count: number;
  /** When the newest of them was received. */
  lastAt: number;
}

export interface LaneStatus {
  lane: string;
  backlog: number;
  oldestAt?: number;
  paused: boolean;
  workers: number;
  lastSuccessAt?: number;
  lastErrorAt?: number;
  lastErrorCode?: string;
  /** Set while the peer seems to be down. */
  failingSince?: number;
  nextAttemptAt?: number;
}

export interface Overview {
  now: number;
  states: StateCounts;
  channels: ChannelCounts[];
  failures: FailureGroup[];
  lanes: LaneStatus[];
}

const TRAFFIC_KINDS = ['in', 'out', 'delivered', 'failed', 'rejected'] as const;
const TRAFFIC_MINUTES_KEPT = 1440;

export type TrafficMinute = { at: number } & Record<(typeof TRAFFIC_KINDS)[number], number>;

type GroupReply = [name: string, count: number, oldestId: string, newestId: string];
type LaneReply = [lane: string, workers: number, nextDue: number, health: string[]];
type CountedGroup = Group & { count: number; oldestAt: number; lastAt: number };

export async function readOverview(redis: Connection): Promise<Overview> {
  const [now, groupReplies, laneReplies] =
    await redis.script<[number, GroupReply[], LaneReply[]]>('overview');
  const groups = groupReplies.map(([name, count, oldestId, newestId]) => ({
    ...parseGroup(name),
    count,
    oldestAt: timeOf(oldestId),
    lastAt: timeOf(newestId),
  }));
  return {
    now,
    states: countStates(groups),
    channels: countChannels(groups),
    failures: listFailures(groups),
    lanes: describeLanes(laneReplies, groups, now),
  };
}

export function idleLane(lane: string): LaneStatus {
  return { lane, backlog: 0, paused: false, workers: 0 };
}

function countStates(groups: CountedGroup[]): StateCounts {
  const counts = Object.fromEntries(MESSAGE_STATES.map((state) => [state, 0])) as StateCounts;
  for (const { state, count } of groups) counts[state] += count;
  return counts;
}

function countChannels(groups: CountedGroup[]): ChannelCounts[] {
  const nameOf = ({ direction, channel }: Group): string => `${direction} ${channel}`;
  const samples = new Map(groups.map((group) => [nameOf(group), group]));
  return [...samples]
    .sort(([a], [b]) => a.localeCompare(b))
    .map(([name, { direction, channel }]) => {
      const own = groups.filter((group) => nameOf(group) === name);
      const lastMessageAt = Math.max(...own.map((group) => group.lastAt));
      return { direction, channel, states: countStates(own), lastMessageAt };
    });
}

function listFailures(groups: CountedGroup[]): FailureGroup[] {
  return groups
    .flatMap(({ state, code, direction, channel, count, lastAt }) =>
      state === 'failed' || state === 'rejected'
        ? [{ state, code, direction, channel, count, lastAt }]
        : [],
    )
    .sort((a, b) => b.count - a.count || b.lastAt - a.lastAt);
}

function describeLanes(replies: LaneReply[], groups: CountedGroup[], now: number): LaneStatus[] {
  const lanes = new Map(replies.map((reply) => [reply[0], describeHealth(reply, now)]));
  for (const group of groups) {
    const name = laneOf(group.direction, group.channel);
    const lane = lanes.get(name) ?? idleLane(name);
    lanes.set(name, lane);
    if (group.state !== 'queued') continue;
    lane.backlog += group.count;
    lane.oldestAt = Math.min(lane.oldestAt ?? Infinity, group.oldestAt);
  }
  return [...lanes.values()].sort((a, b) => a.lane.localeCompare(b.lane));
}

function describeHealth([lane, workers, nextDue, fields]: LaneReply, now: number): LaneStatus {
  const health = toMap(fields);
  const time = (name: string): number | undefined => Number(health.get(name)) || undefined;
  const opensAt = Math.max(time('closedUntil') ?? 0, time('quietUntil') ?? 0);
  return {
    ...idleLane(lane),
    workers,
    paused: health.has('paused'),
    lastSuccessAt: time('lastSuccessAt'),
    lastErrorAt: time('lastErrorAt'),
    lastErrorCode: health.get('lastErrorCode'),
    failingSince: time('failingSince'),
    nextAttemptAt: opensAt > now ? opensAt : nextDue || undefined,
  };
}

export async function readTraffic(redis: Connection, minutes: number): Promise<TrafficMinute[]> {
  const length = Math.min(Math.max(Math.floor(minutes) || 1, 1), TRAFFIC_MINUTES_KEPT);
  const [currentMinute, fields] = await redis.script<[number, string[]]>('traffic', [length]);
  const counts = toMap(fields);
  return Array.from({ length }, (_, index) => {
    const minute = currentMinute - length + 1 + index;
    const entries = TRAFFIC_KINDS.map((kind) => [
      kind,
      Number(counts.get(`${minute}|${kind}`) ?? 0),
    ]);
    return { at: minute * 60_000, ...Object.fromEntries(entries) } as TrafficMinute;
  });
}

function toMap(fields: string[]): Map<string, string> {
  return new Map(toPairs(fields));
}

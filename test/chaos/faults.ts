import { setTimeout as sleep } from 'node:timers/promises';
import type { Random } from '../model/stories.js';
import { isTransaction, type Fault, type FaultScope } from '../support/fault-proxy.js';
import { until } from '../support/until.js';
import type { Rig } from './rig.js';

/** Longer than a worker keeps its messages, and the poller its lease. */
const LONG_PAUSE = 16_000;

type Strike = (rig: Rig, random: Random) => Promise<unknown>;

const aWhile = (random: Random) => sleep(300 + random.below(900));

const onFhir =
  (fault: Fault, scope?: FaultScope): Strike =>
  (rig, random) =>
    aWhile(random).then(rig.proxy.inject(fault, scope));

/** Each returns once its fault is over. */
export const FAULTS: Record<string, Strike> = {
  'gateway killed': (rig, random) => rig.restart(random.below(2)),
  async 'gateway paused'(rig, random) {
    const { child } = random.pick(rig.gateways);
    child.kill('SIGSTOP');
    await (random.below(3) === 0 ? sleep(LONG_PAUSE) : aWhile(random));
    child.kill('SIGCONT');
  },
  async 'Redis killed'(rig) {
    await (await rig.primary()).restart();
    await rig.mendRedis();
  },
  'scripts flushed': async (rig) => (await rig.primary()).call('SCRIPT', 'FLUSH'),
  async 'Redis full'(rig, random) {
    const redis = await rig.primary();
    await redis.call('CONFIG', 'SET', 'maxmemory', '1');
    await aWhile(random);
    await redis.call('CONFIG', 'SET', 'maxmemory', '0');
  },
  async 'Sentinel failover'(rig) {
    const old = await rig.primary();
    await old.kill();
    await until(async () => (await rig.primary()) !== old, 60_000);
    await old.restart();
    await rig.mendRedis();
  },
  'FHIR down': onFhir({ type: 'down' }),
  'FHIR slow': onFhir({ type: 'slow', delay: 400 }),
  'FHIR throttling': onFhir({ type: 'throttle', retryAfter: 1 }),
  'FHIR error page': onFhir({ type: 'html' }),
  'FHIR response dropped': onFhir({ type: 'drop-response' }, { when: isTransaction }),
};

/** Every kind in turn, shuffled anew for each round. */
export function schedule(random: Random, count: number): string[] {
  const names: string[] = [];
  while (names.length < count) {
    const left = Object.keys(FAULTS);
    while (left.length > 0) names.push(...left.splice(random.below(left.length), 1));
  }
  return names.slice(0, count);
}

import { setTimeout as sleep } from 'node:timers/promises';
import type { Random } from '../model/stories.js';
import { isTransaction, type Fault, type FaultScope } from '../support/fault-proxy.js';
import { CBC, newOrder, pid } from '../support/orders.js';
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

let badOrders = 0;

/** Submits an order that must fail with this code, and skips it once it has. Gateways that die are started again. */
async function withBadOrder(rig: Rig, feed: string, misdeed: string, code: string) {
  const number = `${misdeed}-${++badOrders}`;
  const body = newOrder(number, CBC, pid(`BAD${badOrders}^^^NORTH^MR`));
  async function untilAnswered(
    path: string,
    request: RequestInit,
    isRight: (answer: any) => unknown,
  ) {
    return until(async () => {
      for (const [n, gateway] of rig.gateways.entries())
        if (gateway.hasEnded()) await rig.restart(n);
      await sleep(100);
      const answer = await rig.api(path, request).catch(() => undefined);
      return answer && isRight(answer) && answer;
    }, 300_000);
  }
  const { id } = await untilAnswered(
    `messages?feed=${feed}`,
    { method: 'POST', body },
    (one) => one.id,
  );
  const { error } = await untilAnswered(`messages/${id}`, {}, ({ state }) => state === 'failed');
  if (error.code !== code) throw new Error(`${number} failed as ${error.code}: ${error.text}`);
  await untilAnswered(`messages/${id}/skip`, { method: 'POST' }, () => true);
}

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
  async 'clock stepped'(rig, random) {
    const seconds = random.pick([-3600, -600, -30, 0, 30]);
    await Promise.all(rig.servers.map((server) => server.setClock(seconds)));
  },
  'poison message': (rig) => withBadOrder(rig, 'lis', 'POISON', 'worker-killed'),
  'bad hook': (rig, random) =>
    withBadOrder(
      rig,
      'hooked',
      random.pick(['LEAK', 'LATE', 'HANG', 'LOOP', 'EXIT', 'HEAP']),
      'hook-failed',
    ),
  'FHIR down': onFhir({ type: 'down' }),
  'FHIR slow': onFhir({ type: 'slow', delay: 400 }),
  'FHIR throttling': onFhir({ type: 'throttle', retryAfter: 1 }),
  'FHIR error page': onFhir({ type: 'html' }),
  'FHIR response dropped': onFhir({ type: 'drop-response' }, { when: isTransaction }),
};

/** Every kind in turn, shuffled anew for each round. */
export function schedule(random: Random, count: number, kinds = Object.keys(FAULTS)): string[] {
  const names: string[] = [];
  while (names.length < count) {
    const left = [...kinds];
    while (left.length > 0) names.push(...left.splice(random.below(left.length), 1));
  }
  return names.slice(0, count);
}

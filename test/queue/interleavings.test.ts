import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'chai';
import fc from 'fast-check';
import type { Handler } from '../../src/queue/index.js';
import { again, DELIVERED, failure, queueFixture } from '../support/queue.js';

const KEYS = [...'abcdef'];
const outcome = fc.oneof(
  fc.constant(DELIVERED),
  fc.constantFrom(again('outage'), again('suspect'), failure('refused')),
  fc.constantFrom(...KEYS).map((key) => failure('order-not-found', [key])),
);
const step = fc.record({
  keys: fc.subarray(KEYS, { maxLength: 3 }),
  stat: fc.boolean(),
  /** Of the first attempts; any later one delivers. */
  outcomes: fc.array(outcome, { maxLength: 3 }),
  operator: fc.constantFrom('retry', 'retry', 'skip', undefined),
  /** How many messages back the operator's one is. */
  back: fc.nat(12),
});

describe('any mix of arrivals, outcomes and operators', () => {
  const { open } = queueFixture();

  for (const seed of [1, 2, 3]) {
    it(`strands nothing and never runs related messages at once (seed ${seed})`, async () => {
      const steps = fc.sample(step, { seed, numRuns: 80 });
      const queue = await open();
      const other = await open(queue.settings);
      const busy = new Set<string>();
      const overlaps: string[] = [];
      const handler: Handler = async ({ controlId, attempts }) => {
        const { keys, outcomes } = steps[Number(controlId)];
        if (keys.some((key) => busy.has(key))) overlaps.push(controlId);
        for (const key of keys) busy.add(key);
        await sleep(1);
        for (const key of keys) busy.delete(key);
        return outcomes[attempts - 1] ?? DELIVERED;
      };
      await Promise.all([queue, other].map((each) => each.run(handler, { concurrency: 2 })));

      const ids: string[] = [];
      for (const [n, { keys, stat, operator, back }] of steps.entries()) {
        ids.push(await queue.add(String(n), { keys, stat }));
        if (operator) await queue.messages[operator](ids[Math.max(n - back, 0)]);
        await sleep(2);
      }
      await queue.drained();

      expect(overlaps).to.eql([]);
      const messages = await Promise.all(ids.map(queue.read));
      const events = messages.flatMap(({ history }) => history.map(({ event }) => event));
      expect(events).to.include('woken').and.not.include('interrupted');
      const left = await queue.inRedis((redis, base) =>
        redis.exists(
          ['line', 'ready', 'delayed', 'dispatched'].map((name) => `${base}lane:inbound:${name}`),
        ),
      );
      expect(left).to.equal(0);
    });
  }
});

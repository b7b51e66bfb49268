import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'chai';
import fc from 'fast-check';
import type { Handler } from '../../src/queue/index.js';
import { again, DELIVERED, failure, gate, queueFixture } from '../support/queue.js';
import { until } from '../support/redis.js';

describe('the order of messages', () => {
  const { open } = queueFixture();

  it('does not let a cancel overtake a new order that fails once', async () => {
    const queue = await open();
    await queue.add('new', { keys: ['patient', 'P1'] });
    await queue.add('cancel', { keys: ['P1'] });
    await queue.run(() => (queue.attempted.length === 1 ? again('outage') : DELIVERED));
    await queue.drained();
    expect(queue.attempted).to.deep.equal(['new', 'new', 'cancel']);
  });

  it('holds under every key, across two workers, retries and stat orders', async () => {
    const queue = await open();
    const other = await open(queue.settings);
    const plans = fc.sample(
      fc.record({
        keys: fc.subarray([...'abcdefghijkl'], { maxLength: 3 }),
        stat: fc.boolean(),
        failures: fc.constantFrom(0, 0, 0, 1),
      }),
      { seed: 7, numRuns: 120 },
    );
    const events: Record<string, string[]> = {};
    const handler: Handler = async ({ controlId, attempts }) => {
      const { keys, failures } = plans[Number(controlId)]!;
      if (attempts <= failures) return again('outage');
      for (const key of keys) (events[key] ??= []).push(`start ${controlId}`);
      await sleep(1);
      for (const key of keys) events[key]!.push(`end ${controlId}`);
      return DELIVERED;
    };
    await Promise.all([queue.run(handler), other.run(handler)]);
    await Promise.all(plans.map(({ keys, stat }, n) => queue.add(String(n), { keys, stat })));
    await queue.drained();

    for (const key of 'abcdefghijkl') {
      const expected = plans.flatMap(({ keys }, n) =>
        keys.includes(key) ? [`start ${n}`, `end ${n}`] : [],
      );
      expect(events[key]).to.deep.equal(expected);
    }
  });

  it('runs unrelated messages side by side, and says what a related one waits for', async () => {
    const queue = await open();
    const slow = gate();
    const first = await queue.add('slow', { keys: ['a'] });
    const behind = await queue.add('behind', { keys: ['a'] });
    const unrelated = await queue.add('unrelated', { keys: ['b'] });
    expect(await queue.messages.waitingFor(first)).to.deep.equal({ reason: 'no-worker' });

    await queue.run(async ({ id }) => (id === first && (await slow.opened), DELIVERED));
    await queue.reaches(unrelated, 'delivered');
    expect(await queue.messages.waitingFor(first)).to.deep.equal({ reason: 'in-progress' });
    expect(await queue.messages.waitingFor(behind)).to.deep.equal({
      reason: 'earlier-messages',
      ids: [first],
    });
    slow.open();
  });

  it('lets a stat order pass a backlog, with all that it waits for', async () => {
    const queue = await open();
    await Promise.all(Array.from({ length: 40 }, (_, n) => queue.add(`routine ${n}`)));
    await queue.add('first', { keys: ['a'] });
    await queue.add('second', { keys: ['a', 'b'] });
    await queue.add('stat', { keys: ['b'], stat: true });
    await queue.run(undefined, { concurrency: 1 });
    await queue.drained();
    const urgent = queue.attempted.slice(0, 15).filter((name) => !name.startsWith('routine'));
    expect(urgent).to.deep.equal(['first', 'second', 'stat']);
  });

  it('lets no destination delay another', async () => {
    const queue = await open();
    await queue.add('A', { direction: 'out', channel: 'down', keys: ['P1'] });
    const id = await queue.add('B', { direction: 'out', channel: 'ris: main', keys: ['P1'] });
    await queue.run(() => again('outage', 60_000), {}, 'to-down');
    await queue.run(undefined, {}, 'to-ris: main');
    expect((await queue.reaches(id, 'delivered')).lane).to.equal('to-ris: main');
  });

  describe('a failed message that awaits another', () => {
    const needsOrder =
      (known = new Set<string>()): Handler =>
      ({ controlId }) => {
        if (controlId === 'new') known.add('P1');
        return known.has('P1') ? DELIVERED : failure('order-not-found', ['P1']);
      };

    it('runs directly after it, with a sequence between it and the next', async () => {
      const queue = await open();
      const hold = await queue.add('hold', { keys: ['P1'] });
      const change = await queue.add('change', { keys: ['P1'] });
      const order = await queue.add('new', { keys: ['P1', 'patient'] });
      const release = await queue.add('release', { keys: ['P1'] });
      await queue.run(needsOrder());
      await queue.drained();

      expect(queue.attempted).to.deep.equal(['hold', 'change', 'new', 'hold', 'change', 'release']);
      const messages = await Promise.all([order, hold, change, release].map(queue.read));
      const sequences = messages.map((message) => message.sequence);
      expect(sequences).to.deep.equal([...new Set(sequences)].sort());
      expect(messages[1]!.history.map((entry) => entry.event)).to.deep.equal([
        'failed',
        'woken',
        'delivered',
      ]);
    });

    it('is not forgotten when the other is delivered while it is failing', async () => {
      const queue = await open();
      const id = await queue.add('update', { keys: ['F1'] });
      await queue.run(async ({ controlId, attempts }) => {
        if (controlId === 'new' || attempts > 1) return DELIVERED;
        await queue.reaches(await queue.add('new', { keys: ['P1'] }), 'delivered');
        return failure('order-not-found', ['P1']);
      });
      expect((await queue.reaches(id, 'delivered')).attempts).to.equal(2);
    });

    it('stays where it is once it has been skipped', async () => {
      const queue = await open();
      const id = await queue.add('cancel', { keys: ['P1'] });
      await queue.run(needsOrder());
      await queue.reaches(id, 'failed');
      expect(await queue.messages.waitingFor(id)).to.deep.equal({ reason: 'awaited-message' });
      await queue.messages.skip(id);
      await queue.reaches(await queue.add('new', { keys: ['P1'] }), 'delivered');
      expect((await queue.read(id)).state).to.equal('skipped');
    });
  });

  describe('an operator', () => {
    it('retries with fresh keys, terms and context, and the earlier error stays visible', async () => {
      const queue = await open();
      const error = { code: 'unmapped', text: 'No such code', position: { field: 4 } };
      const id = await queue.add('A', { state: 'rejected', error, context: { a: 1 } });
      const { sequence } = await queue.read(id);
      const options = {
        actor: 'night',
        keys: ['P1'],
        terms: { numbers: ['P1'] },
        context: { b: 2 },
      };
      expect(await queue.messages.retry(id, options)).to.deep.equal({ ok: true });
      expect(await queue.messages.retry(id)).to.include({ ok: false, reason: 'wrong-state' });

      const [found] = (await queue.messages.search({ number: 'P1', controlId: 'A' })).items;
      expect(found).to.deep.include({ sequence, retried: true, context: { a: 1, b: 2 } });
      expect(found!.error).to.equal(undefined);
      expect(found!.history[0]).to.deep.include({ event: 'rejected', error });
      expect(found!.history[1]).to.include({ event: 'retried', actor: 'night' });
      const next = await queue.add('B', { keys: ['P1'] });
      expect(await queue.messages.waitingFor(next)).to.deep.include({ ids: [id] });
    });

    it('puts retried messages before queued ones, but not beside a running one', async () => {
      const queue = await open();
      const failed = { keys: ['P1'], state: 'failed' } as any;
      const ids = [await queue.add('1', failed), await queue.add('2', failed)];
      const running = await queue.add('3', { keys: ['P1'] });
      await queue.add('4', { keys: ['P1'] });
      const slow = gate();
      await queue.run(async ({ id }) => (id === running && (await slow.opened), DELIVERED));
      await until(() => queue.attempted.length);

      for (const id of ids.toReversed()) await queue.messages.retry(id);
      expect(await queue.messages.waitingFor(ids[0]!)).to.deep.include({ ids: [running] });
      expect(await queue.messages.skip(running)).to.include({ reason: 'in-progress' });
      slow.open();
      await queue.drained();
      expect(queue.attempted).to.deep.equal(['3', '1', '2', '4']);
    });

    it('retries before a message that was ready, which then waits its turn', async () => {
      const queue = await open();
      const id = await queue.add('1', { keys: ['P1'], state: 'failed' });
      await queue.add('2', { keys: ['P1'], stat: true });
      await queue.messages.retry(id);
      await queue.run();
      await queue.drained();
      expect(queue.attempted).to.deep.equal(['1', '2']);
    });

    it('skips a queued message, and those behind it still wait for those before it', async () => {
      const queue = await open();
      const ids = [];
      for (const name of 'ABC') ids.push(await queue.add(name, { keys: ['P1'] }));
      await queue.messages.skip(ids[1]!, { actor: 'night', note: 'Sent in error' });
      expect(await queue.messages.waitingFor(ids[2]!)).to.deep.include({ ids: [ids[0]] });
      await queue.messages.skip(ids[0]!);
      await queue.run();
      await queue.drained();
      expect(queue.attempted).to.deep.equal(['C']);
      expect(await queue.messages.skip(ids[2]!)).to.include({ reason: 'wrong-state' });
      expect(await queue.messages.skip('nothing')).to.include({ reason: 'not-found' });
    });
  });
});

import { expect } from 'chai';
import { DELIVERED, errorOf, gate, named, queueFixture } from '../support/queue.js';
import { startCluster, startSentinel } from '../support/redis.js';
import { until } from '../support/until.js';

describe('Redis on several servers', function () {
  this.timeout(90_000);
  const { open, closeLater } = queueFixture();

  it('loses and reorders no stored message when the primary dies in mid-stream', async () => {
    const { settings, primary, replica } = closeLater(await startSentinel());
    const queue = await open({ ...settings, waitForReplicas: 1 });
    await queue.run();
    const names = Array.from({ length: 40 }, (_, n) => `M${n}`);
    const store = (name: string) =>
      queue.messages.intake(named(name, { keys: ['P1'], fingerprint: name })).catch(() => {});
    for (const name of names) {
      const stored = until(() => store(name));
      if (name === 'M20') {
        await primary.kill();
        // The promoted replica has none of its own until the old primary is back.
        await until(async () => (await replica.call('ROLE'))[0] === 'master');
        await primary.restart(['--replicaof', '127.0.0.1', String(replica.port)]);
      }
      await stored;
    }
    await queue.drained();
    expect([...new Set(queue.attempted)]).to.deep.equal(names);
    expect((await queue.messages.overview()).states.delivered).to.equal(names.length);
  });

  it('follows a Sentinel failover', async () => {
    const { settings, primary, replica } = closeLater(await startSentinel());
    const queue = await open(settings);
    const slow = gate();
    await queue.run(() => slow.opened.then(() => DELIVERED));
    const id = await queue.add('A', { keys: ['P1'] });
    await until(async () => /holder/.test(await replica.call('GET', `{ordergate}:m:${id}`)));
    await primary.kill();
    slow.open();
    const next = await until(() => queue.add('B', { keys: ['P1'] }).catch(() => undefined));
    await queue.reaches(next, 'delivered');
    expect([...new Set(queue.attempted)]).to.deep.equal(['A', 'B']);
  });

  it('works on either node of a Cluster, and asks that node for its replicas', async () => {
    const { settings, nodes } = closeLater(await startCluster());
    for (const prefix of ['a', 'b']) {
      const queue = await open({ ...settings, prefix });
      await queue.run();
      const outcome = await queue.messages.waitForOutcome(await queue.add('A'), 20_000);
      expect(outcome?.state).to.equal('delivered');
    }
    for (const node of nodes) expect(await node.call('DBSIZE')).to.be.above(0);
    const strict = await open({ ...settings, waitForReplicas: 1 }, { timeout: 600 });
    await until(async () => (await errorOf(strict.add('B'))).code === 'redis-not-replicated');
  });
});

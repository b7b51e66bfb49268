import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'chai';
import { queueFixture } from '../support/queue.js';
import { until } from '../support/redis.js';

describe('what processes share', () => {
  const { open } = queueFixture();

  it('remembers values until they expire or are deleted', async () => {
    const { cache } = await open();
    await cache.setMany(Object.entries({ a: '1', b: '2' }), 60_000);
    await cache.set('brief', '3', 5);
    await cache.delete('b');
    await until(async () => (await cache.get('brief')) === undefined);
    expect(await cache.getMany(['a', 'b'])).to.deep.equal(['1', undefined]);
  });

  it('changes state values all together or not at all', async () => {
    const { state } = await open();
    await state.set('x*1', '');
    const create = { name: 'xy', expected: undefined, value: 'new' };
    expect(await state.change([create, { name: 'x*1', expected: undefined, value: '2' }])).to.be
      .false;
    expect(await state.get('xy')).to.equal(undefined);
    expect(await state.change([create, { name: 'x*1', expected: '', value: '2' }])).to.be.true;

    const entries = [];
    for await (const entry of state.entries('x*')) entries.push(entry);
    expect(entries).to.deep.equal([['x*1', '2']]);
  });

  it('lets one holder at a time have a name, and frees it after a throw', async () => {
    const { locks } = await open();
    const events: string[] = [];
    const hold = (names: string[]) =>
      locks.withLock(names, async () => {
        events.push('in');
        await sleep(5);
        events.push('out');
        throw new Error('Done');
      });
    await Promise.allSettled([hold(['a', 'b']), hold(['b', 'c']), hold(['c', 'a'])]);
    expect(events.join()).to.equal('in,out,in,out,in,out');

    const nested = () => locks.withLock(['a'], () => 'got it', { wait: 10 });
    expect((await locks.withLock(['a'], nested).catch((error) => error)).code).to.equal(
      'lock-timeout',
    );
  });

  it('passes a lease on when its holder leaves', async () => {
    const queue = await open();
    const first = queue.lease('poller');
    await until(() => first.held);
    const changes: boolean[] = [];
    const second = queue.lease('poller', { ttl: 400, onChange: (held) => changes.push(held) });
    await queue.check();
    expect(second.held).to.equal(false);
    await first.close();
    await until(() => second.held);
    expect([first.held, changes[0]]).to.deep.equal([false, true]);
  });

  it('carries a signal to another process', async () => {
    const queue = await open();
    const other = await open(queue.settings);
    const heard: string[] = [];
    other.signals.listen('other', () => heard.push('other'));
    other.signals.listen('poll', () => heard.push('poll'));
    await until(() => queue.signals.send('poll').then(() => heard.length));
    expect(heard).not.to.include('other');
  });

  it('pages through the audit log, newest first', async () => {
    const { audit } = await open();
    for (const action of ['view', 'retry', 'skip']) await audit.record({ actor: 'night', action });
    const first = await audit.list({ limit: 2 });
    const second = await audit.list({ limit: 2, cursor: first.next });
    const actions = [...first.items, ...second.items].map((entry) => entry.action);
    expect([actions, second.next]).to.deep.equal([['skip', 'retry', 'view'], undefined]);
  });

  it('lists the processes that have neither left nor fallen silent', async () => {
    const { processes } = await open();
    await processes.beat('silent', {}, 1);
    await processes.beat('gone', {});
    await processes.beat('live', { connections: { lab: 2 } });
    await processes.leave('gone');
    await until(async () => (await processes.list()).length === 1);
    expect((await processes.list())[0]).to.deep.include({ info: { connections: { lab: 2 } } });
  });
});

import { fork } from 'node:child_process';
import { once } from 'node:events';
import { expect } from 'chai';
import type { OutcomeReport } from '../../src/queue/index.js';
import { again, DELIVERED, failure, gate, problem, queueFixture } from '../support/queue.js';
import { until } from '../support/redis.js';

describe('workers', () => {
  const { open, closeLater } = queueFixture();

  it('store the result, report the outcome and tell a waiter elsewhere', async () => {
    const queue = await open();
    const other = await open(queue.settings);
    const id = await queue.add('A', { warnings: [{ text: 'early' }] });
    expect(await other.messages.waitForOutcome(id, 20)).to.equal(undefined);
    const waiting = other.messages.waitForOutcome(id, 20_000);
    const reports: OutcomeReport[] = [];
    const findings = { result: { wrote: [1] }, orders: ['ServiceRequest/1'] };
    await queue.run(() => ({ ...DELIVERED, ...findings, warnings: [{ text: 'late' }] }), {
      onOutcome: (report) => reports.push(report),
    });

    const warnings = [{ text: 'early' }, { text: 'late' }];
    expect(await waiting).to.deep.include({ state: 'delivered', ...findings, warnings });
    expect((await until(() => reports[0])).state).to.equal('delivered');
  });

  it('let a failed message hold up nothing', async () => {
    const queue = await open();
    const bad = await queue.add('bad', { keys: ['P1'] });
    const good = await queue.add('good', { keys: ['P1'] });
    await queue.run(({ id }) => (id === bad ? failure('refused') : DELIVERED));
    await queue.reaches(good, 'delivered');
    expect(await queue.read(bad)).to.deep.include({ state: 'failed', error: problem('refused') });
  });

  it('store the outcome of each attempt, when one slot makes them all', async () => {
    const queue = await open();
    const ids = await Promise.all(Array.from({ length: 10 }, (_, n) => queue.add(`M${n}`)));
    const failOnce = (id: string, attempts: number) => id === ids[0] && attempts === 1;
    await queue.run(({ id, attempts }) => (failOnce(id, attempts) ? again('outage') : DELIVERED), {
      concurrency: 1,
      retry: { minDelay: 0 },
    });
    const { history } = await queue.reaches(ids[0]!, 'delivered');
    expect(history.map(({ event }) => event)).to.deep.equal(['attempt-failed', 'delivered']);
  });

  for (const kind of ['outage', 'suspect'] as const) {
    it(`wait out an ${kind === 'outage' ? 'outage' : 'error on every message'} with single probes`, async () => {
      const queue = await open();
      const ids = await Promise.all(Array.from({ length: 60 }, (_, n) => queue.add(`M${n}`)));
      let down = true;
      const handler = () => (down ? again(kind) : DELIVERED);
      await queue.run(handler, { concurrency: 2, suspectLimit: 1 });
      const strikes = () =>
        queue.inRedis((redis, base) => redis.hget(`${base}lane:inbound:health`, 'strikes'));
      await until(async () => Number(await strikes()) >= 10);

      const attempts = queue.attempted.length;
      expect(attempts).to.be.at.most(Number(await strikes()) + 12);
      const status = await queue.lanes.status('inbound');
      expect(status).to.include({ backlog: 60, lastErrorCode: kind, workers: 1 });
      expect(status.failingSince).to.be.a('number');
      const oldest = await queue.read(ids[0]!);
      expect(oldest.error).to.deep.equal(problem(kind));
      expect(oldest.history).to.have.length(1);

      down = false;
      await queue.drained();
      expect((await queue.messages.overview()).states.delivered).to.be.at.least(59);
      expect((await queue.lanes.status('inbound')).failingSince).to.equal(undefined);
    });
  }

  it('leave the peer alone for its Retry-After, until an operator resumes the lane', async () => {
    const queue = await open();
    const first = await queue.add('A');
    await queue.run(() => (queue.attempted.length === 1 ? again('outage', 600_000) : DELIVERED));
    await until(async () => (await queue.read(first)).error);
    const waiting: any = await queue.messages.waitingFor(await queue.add('B'));
    expect(waiting).to.include({ reason: 'outage', code: 'outage' });
    expect(waiting.at).to.be.at.least((await queue.read(first)).receivedAt + 600_000);
    await queue.lanes.resume('inbound');
    await queue.drained();
  });

  it('fail a suspect only when it keeps failing while others pass', async () => {
    const queue = await open();
    const suspect = await queue.add('suspect');
    const forbidden = await queue.add('forbidden');
    await queue.run(({ id }) => {
      if (id === suspect) throw new Error('Out of the blue');
      return id === forbidden ? again('outage') : DELIVERED;
    });
    await until(() => queue.attempted.length > 14);
    expect((await queue.read(suspect)).state).to.equal('queued');

    await until(async () => {
      await queue.reaches(await queue.add('good'), 'delivered');
      return (await queue.read(suspect)).state === 'failed';
    });
    const { error } = await queue.read(suspect);
    expect(error!.code).to.equal('internal-error');
    expect(error!.text).to.contain('Out of the blue');
    expect((await queue.read(forbidden)).state).to.equal('queued');
  });

  it('cap a history, and keep its first entry', async () => {
    const queue = await open();
    const id = await queue.add('A', { state: 'failed', error: problem('first') });
    for (let n = 0; n < 40; n++) await queue.messages.annotate(id, { note: `${n}`, ack: 'late' });
    const { history, ack } = await queue.read(id);
    expect(history).to.have.length(30);
    expect([history[0]!.error!.code, history[29]!.note, ack]).to.deep.equal([
      'first',
      '39',
      'late',
    ]);
  });

  it('begin nothing in a lane that was paused elsewhere', async () => {
    const queue = await open();
    const other = await open(queue.settings);
    const ids = await Promise.all([...'ABC'].map((name) => queue.add(name)));
    const pauseAfterFirst = async () => {
      if (queue.attempted.length === 1) await other.lanes.pause('inbound');
      return DELIVERED;
    };
    await queue.run(pauseAfterFirst, { concurrency: 1 });
    await queue.reaches(ids[0]!, 'delivered');
    const ready = () => queue.inRedis((redis, base) => redis.zcard(`${base}lane:inbound:ready`));
    await until(async () => (await ready()) === 2);
    expect(queue.attempted).to.deep.equal(['A']);
    expect(await queue.messages.waitingFor(ids[1]!)).to.deep.equal({ reason: 'paused' });
    await other.lanes.resume('inbound');
    await queue.drained();
  });

  it('finish what is in hand on closing', async () => {
    const queue = await open();
    const id = await queue.add('A');
    const slow = gate();
    const worker = await queue.run(() => slow.opened.then(() => DELIVERED));
    await until(() => queue.attempted.length);
    const closed = worker.close();
    slow.open();
    await closed;
    expect((await queue.read(id)).state).to.equal('delivered');
    expect((await queue.lanes.status('inbound')).workers).to.equal(0);
  });

  it('leave a message that outlasts the grace to the next worker', async () => {
    const queue = await open();
    const id = await queue.add('A');
    const worker = await queue.run((_, { signal }) =>
      once(signal, 'abort').then(() => failure('cut-off')),
    );
    await until(() => queue.attempted.length);
    await worker.close(1);
    await queue.run(undefined, { recoveryTime: 400 });
    expect((await queue.reaches(id, 'delivered')).history[0]!.event).to.equal('interrupted');
  });

  it('give a job to a message whose job was lost', async () => {
    const queue = await open();
    const id = await queue.add('A');
    await queue.inRedis(async (redis, base) => {
      await redis.zrem(`${base}lane:inbound:ready`, id);
      await redis.hset(`${base}lane:inbound:dispatched`, id, 'r0000000000001');
    });
    await queue.run();
    expect((await queue.reaches(id, 'delivered')).attempts).to.equal(1);
  });

  it('take over from a stopped process, which changes nothing when it wakes', async () => {
    const queue = await open();
    const id = await queue.add('A', { keys: ['P1'] });
    await queue.add('B', { keys: ['P1'] });
    const script = new URL('../support/queue-worker-process.ts', import.meta.url);
    const child = fork(script, [JSON.stringify(queue.settings)], { execArgv: ['--import=tsx'] });
    closeLater({ close: () => (child.kill('SIGKILL'), once(child, 'exit')) });
    const heard: unknown[] = [];
    child.on('message', (text) => heard.push(text));
    await until(() => heard.includes('holding'));

    child.kill('SIGSTOP');
    await queue.run(undefined, { recoveryTime: 400 });
    await queue.drained();
    const before = await queue.read(id);
    child.kill('SIGCONT');
    child.send('go on');
    await until(() => heard.includes('message-taken-over'));

    expect(heard).to.include('not held');
    expect([...new Set(queue.attempted)]).to.deep.equal(['A', 'B']);
    expect(before.state).to.equal('delivered');
    expect(await queue.read(id)).to.deep.equal(before);
  });
});

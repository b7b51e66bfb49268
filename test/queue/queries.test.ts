import { expect } from 'chai';
import type { MessageQuery } from '../../src/queue/index.js';
import { DELIVERED, named, problem, queueFixture } from '../support/queue.js';

describe('queries', () => {
  const { open } = queueFixture();

  async function withSamples() {
    const queue = await open();
    const orders = ['ServiceRequest/1'];
    const ids = [
      await queue.add('A', { terms: { numbers: ['P1'], patients: ['x'] }, orders }),
      await queue.add('B', { terms: { numbers: ['P10'], patients: ['x'] }, channel: 'ris' }),
      await queue.add('C', { terms: { numbers: ['p1'] }, state: 'failed', error: problem('lost') }),
      await queue.add('D', { direction: 'out', channel: 'ris', orders }),
      await queue.add('E', { state: 'rejected', error: problem('bad') }),
    ];
    const find = async (query: MessageQuery) =>
      (await queue.messages.search(query)).items.map((item) => item.controlId).join('');
    return { queue, ids, find };
  }

  it('find messages by each condition, and by several', async () => {
    const { find } = await withSamples();
    const cases: [MessageQuery, string][] = [
      [{}, 'EDCBA'],
      [{ oldestFirst: true }, 'ABCDE'],
      [{ number: ' p1' }, 'CA'],
      [{ number: 'x' }, ''],
      [{ patient: 'X' }, 'BA'],
      [{ controlId: 'b' }, 'B'],
      [{ order: 'ServiceRequest/1' }, 'DA'],
      [{ state: ['failed', 'rejected'] }, 'EC'],
      [{ state: 'delivered' }, ''],
      [{ channel: 'ris' }, 'DB'],
      [{ channel: 'ris', direction: 'in' }, 'B'],
      [{ errorCode: 'lost' }, 'C'],
      [{ number: 'P1', state: 'queued' }, 'A'],
      [{ number: 'P1', state: 'skipped' }, ''],
      [{ number: 'P1', patient: 'x' }, 'A'],
      [{ patient: 'x', errorCode: 'lost' }, ''],
    ];
    for (const [query, names] of cases) {
      expect(await find(query), JSON.stringify(query)).to.equal(names);
    }
  });

  it('find a message whose state changes just then', async () => {
    const queue = await open();
    const id = await queue.add('A');
    // Redis must know both scripts, or the two calls below would not keep their order.
    await queue.messages.skip(await queue.add('B', { channel: 'ris' }), { actor: 'test' });
    await queue.messages.search();
    const [{ items }] = await Promise.all([
      queue.messages.search({ channel: 'lab' }),
      queue.messages.skip(id, { actor: 'test' }),
    ]);
    expect(items.map((item) => item.id)).to.deep.equal([id]);
  });

  it('bound by time: from `since`, and before `until`', async () => {
    const { queue, ids, find } = await withSamples();
    const { receivedAt } = await queue.read(ids[0]!);
    expect(await find({ since: receivedAt, until: receivedAt + 1, controlId: 'A' })).to.equal('A');
    expect(await find({ until: receivedAt })).to.equal('');
    expect(await find({ since: receivedAt + 1, controlId: 'A' })).to.equal('');
  });

  it('page without a gap or a repeat, and refuse a made-up cursor', async () => {
    const { queue, find } = await withSamples();
    const first = await queue.messages.search({ limit: 3 });
    expect(await find({ limit: 2, cursor: first.next })).to.equal('BA');
    expect((await queue.messages.search({ limit: 2, cursor: first.next })).next).to.equal(
      undefined,
    );
    const error = await queue.messages.search({ cursor: '+' }).catch((thrown) => thrown);
    expect(error.code).to.equal('bad-cursor');
  });

  it('walk more failures than fit a page, in first order, while their states change', async () => {
    const queue = await open();
    const ids = await Promise.all(
      Array.from({ length: 1300 }, (_, n) =>
        queue.add(`M${n}`, {
          state: 'failed',
          channel: `feed ${n % 3}`,
          terms: { patients: ['x'], numbers: [n % 2 ? 'odd' : 'even'] },
        }),
      ),
    );
    const walked = [];
    for await (const { id } of queue.messages.walk({ state: 'failed', patient: 'x' })) {
      if (walked.length % 50 === 0) await queue.messages.retry(id);
      if (walked.length === 0)
        await queue.add('late', { state: 'failed', terms: { patients: ['x'] } });
      walked.push(id);
    }
    expect(walked).to.deep.equal(ids);
  });

  it('give an overview and the traffic', async () => {
    const { queue, ids } = await withSamples();
    const overview = await queue.messages.overview();
    expect(overview.states).to.include({ queued: 3, failed: 1, rejected: 1, delivered: 0 });
    expect(overview.failures.map(({ code, count }) => [code, count])).to.have.deep.members([
      ['lost', 1],
      ['bad', 1],
    ]);
    expect(overview.channels[0]).to.include({
      channel: 'lab',
      lastMessageAt: (await queue.read(ids[4]!)).receivedAt,
    });
    expect(overview.lanes[0]).to.include({
      lane: 'inbound',
      backlog: 2,
      oldestAt: (await queue.read(ids[0]!)).receivedAt,
    });

    const minutes = await queue.messages.traffic(5);
    const total = (kind: 'in' | 'out' | 'rejected') => minutes.reduce((sum, m) => sum + m[kind], 0);
    expect([minutes.length, total('in'), total('out'), total('rejected')]).to.eql([5, 4, 1, 1]);
  });

  describe('retention', () => {
    it('spares queued and failed messages, and tells an expired id from an unknown one', async () => {
      const { queue, ids, find } = await withSamples();
      expect(await queue.messages.expire(60_000)).to.equal(0);
      expect(await queue.messages.expire(0)).to.equal(1);
      expect(await find({})).to.equal('DCBA');

      const expired = ids[4]!;
      const mistyped = expired.slice(0, -1) + (expired.endsWith('g') ? 'h' : 'g');
      const answers = [expired, mistyped, ids[0]!, 'nothing'].map((id) =>
        queue.messages.hasExpired(id),
      );
      expect(await Promise.all(answers)).to.deep.equal([true, false, false, false]);
    });

    it('leaves no trace of a message, so that its resend is new', async () => {
      const queue = await open();
      const details = { fingerprint: 'f', keys: ['P1'], terms: { numbers: ['P1'] } };
      const id = await queue.add('A', details);
      const worker = await queue.run(() => ({ ...DELIVERED, result: {}, orders: ['Order/1'] }));
      await queue.drained();
      await worker.close();
      await queue.messages.expire(0);

      const keys = await queue.inRedis((redis, base) => redis.keys(`${base}*`));
      const lasting = /:(meta|lanes|traffic:\d+|jobs:.*|lane:inbound:(health|recent))$/;
      expect(keys.filter((key) => !lasting.test(key) || key.includes(id))).to.deep.equal([]);
      expect((await queue.messages.intake(named('A', details))).status).to.equal('stored');
    });
  });
});

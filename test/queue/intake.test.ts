import { expect } from 'chai';
import { named, problem, queueFixture } from '../support/queue.js';

describe('intake', () => {
  const { open } = queueFixture();

  it('keeps the bytes and all that was said about them', async () => {
    const queue = await open();
    const given = {
      raw: Buffer.from([0x4d, 0x00, 0xff, 0x0d]),
      type: 'ORM^O01',
      sender: 'Süd|\ud800',
      channel: 'lab|east',
      terms: { numbers: ['P1'], patients: ['1001'] },
      stat: true,
      ack: 'MSA|AA|A',
      warnings: [{ code: 102, text: 'Bad date', position: { segment: 'ORC', field: 9 } }],
      context: { exact: 9007199254740991, none: [] },
      orders: ['ServiceRequest/1'],
    };
    const message = await queue.read(await queue.add('A', given));
    expect(message).to.deep.include({ ...given, state: 'queued', lane: 'inbound', size: 4 });
    expect(message.id).to.match(/^\w+$/);
  });

  it('stores pipelined calls in their order, with growing sequences', async () => {
    const queue = await open();
    const ids = await Promise.all(Array.from({ length: 300 }, (_, n) => queue.add(`M${n}`)));
    expect(ids).to.deep.equal([...new Set(ids)].sort());
    expect((await queue.read(ids[299]!)).sequence).to.satisfy(Number.isSafeInteger);
  });

  it('goes on with greater sequences after the store was emptied', async () => {
    const queue = await open();
    const before = await queue.read(await queue.add('A'));
    await queue.inRedis(async (redis, base) => redis.del(await redis.keys(`${base}*`)));
    expect((await queue.read(await queue.add('B'))).sequence).to.be.above(before.sequence);
  });

  it('gives a resend the stored answer, counts it and does not queue it', async () => {
    const queue = await open();
    const [first, second] = await Promise.all([
      queue.messages.intake(named('A', { fingerprint: 'f', ack: 'first' })),
      queue.messages.intake(named('A', { fingerprint: 'f', ack: 'second' })),
    ]);
    expect(second).to.deep.nested.include({
      status: 'duplicate',
      id: (first as any).id,
      'message.ack': 'first',
      'message.resends': 1,
    });
    expect((await queue.messages.overview()).states.queued).to.equal(1);
  });

  it('accepts the resend of a rejected message once it is acceptable, and links the two', async () => {
    const queue = await open();
    const refused = { fingerprint: 'f', state: 'rejected', error: problem('bad') } as const;
    const rejectedId = await queue.add('A', refused);
    expect((await queue.messages.intake(named('A', refused))).status).to.equal('duplicate');

    const id = await queue.add('A', { fingerprint: 'f' });
    expect(await queue.read(id)).to.include({ state: 'queued', originalId: rejectedId });
    expect(await queue.read(rejectedId)).to.deep.include({
      resubmittedAs: id,
      error: problem('bad'),
    });
    expect(await queue.messages.intake(named('A', refused))).to.include({
      status: 'duplicate',
      id,
    });
  });

  it('lets only one of two pollers queue the same change of state', async () => {
    const queue = await open();
    const other = await open(queue.settings);
    const stateChanges = [{ name: 'order/1', expected: undefined, value: 'v1' }];
    const message = named('A', { direction: 'out', channel: 'ris', stateChanges });
    const results = await Promise.all([queue, other].map((each) => each.messages.intake(message)));

    expect(results.map((result) => result.status)).to.have.members(['stored', 'conflict']);
    expect(await queue.state.get('order/1')).to.equal('v1');
    expect(await queue.lanes.status('to-ris')).to.include({ backlog: 1 });
  });

  it('takes a message with thousands of keys and terms', async () => {
    const queue = await open();
    const numbers = Array.from({ length: 5000 }, (_, n) => `N${n}`);
    const id = await queue.add('A', { keys: numbers, terms: { numbers } });
    const next = await queue.add('B', { keys: ['N4999'] });
    expect((await queue.messages.search({ number: 'N4999' })).items[0]?.id).to.equal(id);
    expect(await queue.messages.waitingFor(next)).to.deep.include({ ids: [id] });
  });
});

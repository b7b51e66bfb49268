import { expect } from 'chai';
import type { NewAttentionItem } from '../../src/queue/index.js';
import { errorOf, queueFixture } from '../support/queue.js';
import { startRedis } from '../support/redis.js';

const [FIRST, SECOND] = ['0000000000001g', '0000000000002h'];

const item = (subject: string, rest: Partial<NewAttentionItem> = {}): NewAttentionItem => ({
  kind: 'doubt',
  cause: 'late-change',
  subject,
  numbers: [subject],
  text: `Check ${subject}.`,
  ...rest,
});

describe('attention items', () => {
  const { open, closeLater } = queueFixture();

  async function store() {
    const queue = await open();
    const listed = async (query = {}) =>
      (await queue.attention.list(query)).items.map(({ numbers }) => numbers[0]).join(' ');
    return { queue, attention: queue.attention, listed };
  }

  it('keeps one item for one cause on one order, and lets a later call add to it', async () => {
    const { attention, listed } = await store();
    const [first] = await attention.raise([item('P1', { messageId: FIRST })]);
    const fuller = item('P1', { numbers: ['P1', 'F1'], order: 'ServiceRequest/7' });
    expect(await attention.raise([fuller, item('P1', { numbers: ['P1', 'F1'] })])).to.eql([]);
    expect((await attention.list()).items).to.eql([
      { ...first, numbers: ['P1', 'F1'], order: 'ServiceRequest/7' },
    ]);
    expect(await listed({ number: 'f1', order: 'ServiceRequest/7' })).to.equal('P1');

    await attention.raise([item('P1', { cause: 'other' }), item('P1', { kind: 'refused' })]);
    expect(await attention.counts()).to.eql({ doubt: 2, refused: 1, unanswered: 0, unrouted: 0 });
    expect(await attention.close([{ kind: 'doubt', subject: 'P1', cause: 'other' }])).to.equal(1);
    expect(await attention.close([{ kind: 'refused', subject: 'P1' }])).to.equal(1);
    expect((await attention.list()).items.map(({ id }) => id)).to.eql([first!.id]);
  });

  const reopening: [string, Partial<NewAttentionItem>, boolean][] = [
    ['dismiss', { messageId: FIRST }, false],
    ['dismiss', { messageId: SECOND }, true],
    ['dismiss', { messageId: SECOND, once: true }, false],
    ['dismiss', {}, false],
    ['close', { messageId: FIRST }, false],
    ['close', { messageId: SECOND }, true],
    ['close', {}, true],
    ['dismiss and close', {}, true],
  ];
  for (const [ending, again, opens] of reopening) {
    it(`after ${ending}, ${opens ? 'opens' : 'stays closed'} for ${JSON.stringify(again)}`, async () => {
      const { attention, listed } = await store();
      const [first] = await attention.raise([item('P1', { messageId: FIRST })]);
      if (ending.includes('dismiss')) await attention.dismiss(first!.id);
      if (ending.includes('close')) await attention.close([item('P1')]);
      expect(await listed()).to.equal('');
      expect(await attention.raise([item('P1', again)])).to.have.length(opens ? 1 : 0);
      expect(await listed()).to.equal(opens ? 'P1' : '');
    });
  }

  it('filters and pages, newest first', async () => {
    const { attention, listed } = await store();
    const kindOf = (n: number) => (n % 2 ? 'unrouted' : 'doubt');
    const numbers = Array.from({ length: 130 }, (_, n) => n);
    await attention.raise(
      numbers.map((n) => item(`P${n}`, { kind: kindOf(n), numbers: [`P${n}`, 'G'] })),
    );
    expect(await listed({ limit: 3 })).to.equal('P129 P128 P127');
    expect(await listed({ kind: 'doubt', number: 'P3' })).to.equal('');

    const found = [];
    let cursor: string | undefined;
    do {
      const page = await attention.list({ kind: 'doubt', number: 'G', limit: 13, cursor });
      expect(page.items).to.have.length(13);
      found.push(...page.items.map(({ numbers }) => numbers[0]));
      cursor = page.next;
    } while (cursor);
    expect(found).to.eql(numbers.flatMap((n) => (n % 2 ? [] : `P${n}`)).reverse());
    expect((await errorOf(attention.list({ cursor: 'x' }))).code).to.equal('bad-cursor');
  });

  it('expires only closed items whose message is gone, and names no order in a key', async () => {
    const { queue, attention, listed } = await store();
    const messageId = await queue.add('A');
    const items = await attention.raise([
      item('MARKER1'),
      item('MARKER2', { messageId }),
      item('MARKER3', { text: 'Cut short \ud83d' }),
    ]);
    for (const { id } of items.slice(1)) await attention.dismiss(id, { actor: 'ops', note: 'ok' });
    expect(await attention.dismiss(items[1]!.id)).to.equal('closed');
    const names = await queue.inRedis(async (redis, base) => [
      ...(await redis.keys('*attention*')),
      ...(await redis.zrangebylex(`${base}attention:open`, '-', '+')),
    ]);
    expect(names.join()).not.to.match(/marker/i);

    await attention.expire(60_000);
    expect(await attention.get(items[2]!.id)).to.include({ dismissedBy: 'ops', note: 'ok' });
    await attention.expire(0);
    const states = await Promise.all(items.map(async ({ id }) => (await attention.get(id))?.state));
    expect(states).to.eql(['open', 'dismissed', undefined]);
    expect(await listed()).to.equal('MARKER1');
    expect(await attention.dismiss(items[2]!.id)).to.equal('not-found');
  });

  it('is raised in a full Redis, and fails until the replicas have it', async () => {
    const redis = closeLater(await startRedis());
    const { attention } = await open({ url: redis.url });
    const waiting = await open({ url: redis.url, waitForReplicas: 1 }, { timeout: 400 });
    await redis.call('CONFIG', 'SET', 'maxmemory', 1);
    expect(await attention.raise([item('P1')])).to.have.length(1);
    const error = await errorOf(waiting.attention.raise([item('P1')]));
    expect(error.code).to.equal('redis-not-replicated');
  });
});

import { inspect } from 'node:util';
import { expect } from 'chai';
import type { Notice } from '../../src/queue/index.js';
import { certificates } from '../support/certificates.js';
import { DELIVERED, errorOf, gate, queueFixture } from '../support/queue.js';
import { startRedis, startReplica, until } from '../support/redis.js';

describe('the connection to Redis', () => {
  const { open, closeLater } = queueFixture();
  const ownRedis = async (...args: string[]) => closeLater(await startRedis({ args }));

  it('starts with Redis down, fails intake clearly, and works once it is there', async () => {
    const redis = await ownRedis();
    await redis.kill();
    const codes: string[] = [];
    const queue = await open({ url: redis.url }, { onNotice: ({ code }) => codes.push(code) });
    await queue.run();
    const error = await errorOf(queue.add('MARKER'));
    expect(error).to.include({ code: 'redis-unavailable', transient: true });
    expect(inspect(error)).not.to.contain('MARKER');

    await redis.restart();
    await queue.reaches(await until(() => queue.add('A').catch(() => undefined)), 'delivered');
    expect(queue.attempted).to.deep.equal(['A']);
    expect([codes[0], codes.at(-1)]).to.deep.equal(['redis-unavailable', 'redis-connected']);
  });

  it('fails every waiting intake when Redis hangs', async () => {
    const redis = await ownRedis();
    const queue = await open({ url: redis.url }, { timeout: 300 });
    await until(() => queue.add('A').catch(() => undefined));
    redis.freeze();
    const errors = await Promise.all([...'BCD'].map((name) => errorOf(queue.add(name))));
    expect(errors.map((error) => error.code)).to.deep.equal(Array(3).fill('redis-unavailable'));
  });

  it('loses nothing to a kill -9 of Redis while a message is in hand', async () => {
    const redis = await ownRedis();
    const queue = await open({ url: redis.url });
    for (const name of 'ABC') await queue.add(name, { keys: ['P1'] });
    const slow = gate();
    await queue.run(() => slow.opened.then(() => DELIVERED));
    await until(() => queue.attempted.length);
    await redis.kill();
    slow.open();
    await redis.restart();
    await queue.drained();
    expect(queue.attempted).to.deep.equal(['A', 'B', 'C']);
  });

  it('keeps the order through SCRIPT FLUSH', async () => {
    const redis = await ownRedis('--appendfsync', 'no');
    const queue = await open({ url: redis.url });
    await queue.run();
    const names = Array.from({ length: 40 }, (_, n) => `M${n}`);
    const stored = [];
    for (const [n, name] of names.entries()) {
      if (n % 5 === 0) await redis.call('SCRIPT', 'FLUSH');
      stored.push(queue.add(name, { keys: ['P1'] }));
    }
    await Promise.all(stored);
    await queue.drained();
    expect(queue.attempted).to.deep.equal(names);
  });

  it('refuses intake when Redis is full, and still drains and expires', async () => {
    const redis = await ownRedis();
    const queue = await open({ url: redis.url });
    for (const name of 'ABC') await queue.add(name, { keys: ['P1'] });
    await redis.call('CONFIG', 'SET', 'maxmemory', 1);
    expect((await errorOf(queue.add('D'))).code).to.equal('redis-full');
    expect((await queue.check()).full).to.equal(true);

    await queue.run(async ({ id }) => {
      await queue.locks.withLock(['Patient'], () => queue.cache.set(id, 'known', 1000));
      return DELIVERED;
    });
    await queue.drained();
    expect(queue.attempted).to.deep.equal(['A', 'B', 'C']);
    expect(await queue.messages.expire(0)).to.equal(3);
  });

  it('refuses a Redis that evicts and data of a newer format, and warns of no persistence', async () => {
    const redis = await ownRedis('--appendonly', 'no', '--maxmemory-policy', 'volatile-lru');
    expect((await errorOf(open({ url: redis.url }))).code).to.equal('redis-evicts');

    await redis.call('CONFIG', 'SET', 'maxmemory-policy', 'noeviction');
    await redis.call('ACL', 'SETUSER', 'default', '-config');
    const notices: Notice[] = [];
    await (await open({ url: redis.url }, { onNotice: (notice) => notices.push(notice) })).add('A');
    expect(notices.map((notice) => notice.code)).to.deep.equal(['redis-not-persistent']);

    expect(await redis.call('HINCRBY', '{ordergate}:meta', 'format', 1)).to.equal(2);
    expect((await errorOf(open({ url: redis.url }))).code).to.equal('newer-format');
  });

  it('signs in, and names a wrong password without quoting it', async () => {
    const { url } = await ownRedis('--requirepass', 'right');
    const error = await errorOf(open({ url, password: 'MARKER' }));
    expect(error.code).to.equal('redis-refused');
    expect(inspect(error)).not.to.contain('MARKER');
    expect((await errorOf(open({ url }))).code).to.equal('redis-refused');
    await (await open({ url, password: 'right' })).add('A');
  });

  it('speaks TLS to a server that a private CA vouches for, and to no other', async () => {
    const { ca, server } = certificates();
    const { url } = closeLater(
      await startRedis({ tls: { ca, cert: server.cert, key: server.key } }),
    );
    const queue = await open({ url, tls: { ca } });
    await queue.run();
    await queue.reaches(await queue.add('A'), 'delivered');
    expect((await errorOf((await open({ url })).add('B'))).message).to.match(/CERT|SIGNATURE/);
  });

  it('shows its certificate to a server that asks for one', async () => {
    const { ca, server, client, stranger } = certificates();
    const tls = { ca, cert: server.cert, key: server.key };
    const { url } = closeLater(await startRedis({ tls, args: ['--tls-auth-clients', 'yes'] }));
    const queue = await open({ url, tls: { ca, ...client } });
    await queue.run();
    await queue.reaches(await queue.add('A'), 'delivered');
    for (const identity of [{}, stranger]) {
      const refused = await open({ url, tls: { ca, ...identity } });
      expect((await errorOf(refused.add('B'))).code).to.equal('redis-unavailable');
    }
  });

  it('answers only once a replica has the message, also for a resend', async () => {
    const primary = await ownRedis();
    const replica = closeLater(await startReplica(primary));
    const queue = await open({ url: primary.url, waitForReplicas: 1 }, { timeout: 600 });
    const id = await until(() => queue.add('A').catch(() => undefined));
    expect(await replica.call('EXISTS', `{ordergate}:b:${id}`)).to.equal(1);

    await replica.kill();
    for (const sending of ['first', 'resend']) {
      const error = await errorOf(queue.add('B', { fingerprint: 'f' }));
      expect(error.code, sending).to.equal('redis-not-replicated');
    }
  });
});

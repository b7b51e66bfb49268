import { execSync } from 'node:child_process';
import { appendFileSync, readFileSync, rmSync, statSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'chai';
import { NEEDED_CALLS } from '../../src/queue/redis/rights.js';
import { placerOn } from '../support/fhir-orders.js';
import { startLab } from '../support/lab.js';
import { CBC, message, newOrder, obr, orc, pid } from '../support/orders.js';
import { startCluster, startRedis, type TestRedis } from '../support/redis.js';
import { until } from '../support/until.js';
import { siteFixture } from './site.js';

const LEAST_ACL = /^ACL SETUSER ordergate ([^`]+)/m
  .exec(readFileSync('docs/storage.md', 'utf8'))![1]
  .trim()
  .split(/\s+/);

describe('Redis as it is really set up', function () {
  this.timeout(120_000);
  const { site, keep } = siteFixture();

  async function withUser(...rules: string[]) {
    const server = keep(await startRedis());
    await server.call('ACL', 'SETUSER', 'ordergate', ...rules);
    return { server, redis: { url: server.url, username: 'ordergate', password: 'PASSWORD' } };
  }

  it('the least ACL in the docs serves both directions, and is what the gateway asks for', async () => {
    const { server, redis } = await withUser(...LEAST_ACL);
    const lab = keep(await startLab());
    const exporting = {
      destinations: [lab.destination()],
      export: { interval: '100ms', since: '2000-01-01' },
    };
    const { serve, run, sandbox } = await site({ redis, ...exporting, retention: '3s' });
    const { code, stdout } = await run('check');
    expect(code).to.equal(0);
    expect(stdout).to.include('may not use channels').and.include('appendfsync always');

    const gateway = await serve();
    await gateway.send(newOrder('P1'));
    await gateway.send(message(pid(), orc('CA', 'P9')));
    await gateway.reaches('P1', 'delivered');
    const { id } = await gateway.reaches('P9', 'failed');
    await fetch(`${gateway.url}/api/messages/${id}/retry`, { method: 'POST' });
    await placerOn(sandbox.client).place('P2');
    await gateway.reaches('P2', 'delivered');
    for (const path of ['audit', 'attention', 'overview'])
      expect(await gateway.api(path)).not.to.have.key('error');
    await until(async () => (await gateway.api('messages?number=P1')).items.length === 0);

    const denied = (await server.call('ACL', 'LOG')).map(
      (entry) => entry[entry.indexOf('object') + 1],
    );
    expect(denied.filter((name) => !/^(config|client|publish|(un)?subscribe)/.test(name))).to.eql(
      [],
    );
    expect(LEAST_ACL.filter((rule) => rule.startsWith('+'))).to.eql(
      NEEDED_CALLS.map((call) => `+${call.split(' ')[0].toLowerCase()}`),
    );
  });

  it('a user with every command and no channels gets its messages delivered', async () => {
    const { redis } = await withUser('on', '>PASSWORD', '~*', '+@all', 'resetchannels');
    const feeds = [{ name: 'lab', port: 0, ack: { waitForFhir: '20s' } }];
    const gateway = await (await site({ redis, feeds })).serve();
    expect(await gateway.send(newOrder('P1'))).to.include('MSA|AA|');
    expect((await gateway.api('overview')).states).to.include({ delivered: 1, queued: 0 });
  });

  it('a right that is missing is named before any message is taken', async () => {
    const { redis } = await withUser(...LEAST_ACL, '-zadd', '-xadd');
    const { code, stdout } = await (await site({ redis })).run('check');
    expect(code).to.equal(1);
    expect(stdout).to.include('~{ordergate}:* +xadd +zadd');
  });

  for (const command of ['zadd', 'zrangebylex', 'hincrby', 'srem']) {
    it(`scripts that fail halfway, at ${command}, leave no message behind`, async () => {
      const { server, redis } = await withUser(...LEAST_ACL);
      const { serve, proxy, sandbox } = await site({ redis });
      const gateway = await serve();
      const endDelay = proxy.inject({ type: 'slow', delay: 300 });
      await gateway.send(newOrder('P1'));
      await until(() => proxy.counts.requests > 0);

      await server.call('ACL', 'SETUSER', 'ordergate', `-${command}`);
      const cancel = message(pid(), orc('CA', 'P1'));
      await gateway.send(cancel);
      await until(() => gateway.logs().some(({ code }) => code === 'worker-fault'));
      await server.call('ACL', 'SETUSER', 'ordergate', `+${command}`);
      endDelay();

      expect(await gateway.send(cancel)).to.include('MSA|AA|');
      await until(async () => (await gateway.api('overview')).states.delivered === 2, 60_000);
      expect((await gateway.api('overview')).states.queued).to.equal(0);
      expect((await sandbox.search('ServiceRequest')).map(({ status }) => status)).to.eql([
        'revoked',
      ]);
    });
  }

  it('appendfsync everysec and an evicting policy are named with their guarantees', async () => {
    const server = keep(await startRedis({ args: ['--appendfsync', 'everysec'] }));
    const { serve, run } = await site({ redis: { url: server.url } });
    const everysec = /appendfsync everysec.*acknowledged means stored/;
    expect((await run('check')).stdout).to.match(everysec);
    expect((await serve()).output.stdout).to.match(everysec);
    await server.call('CONFIG', 'SET', 'maxmemory-policy', 'volatile-lru');
    expect((await run('check')).stdout).to.match(
      /FAIL.*volatile-lru.*acknowledged means stored.*in order/,
    );
  });

  it('a clock that steps back in an outage stops neither delivery nor the age of the backlog', async () => {
    const server = keep(await startRedis({ hasOwnClock: true }));
    const { serve, proxy } = await site({ redis: { url: server.url } });
    const gateway = await serve();
    const endOutage = proxy.inject({ type: 'down' });
    for (const number of ['P1', 'P2'])
      await gateway.send(newOrder(number, CBC, pid(`${number}^^^N^MR`)));
    await until(async () => (await gateway.api('overview')).fhir.failingSince);
    await server.setClock(-3600);
    await until(async () => {
      const metrics = await (await gateway.get('/metrics')).text();
      return Number(/oldest_message_age_seconds{target="_fhir"} (.+)/.exec(metrics)![1]) > 3;
    });
    endOutage();
    for (const number of ['P1', 'P2']) await gateway.reaches(number, 'delivered', 25_000);
  });

  it('a new Redis with an earlier clock has its updates applied', async () => {
    const { serve, configure, sandbox } = await site();
    const first = await serve();
    await first.send(newOrder('P1'));
    await first.send(message(pid(), orc('XO', 'P1', '', { 7: '^^^^^A' }), obr(CBC)));
    await first.reaches('P1', 'delivered');
    await first.close();

    const server = keep(await startRedis({ hasOwnClock: true }));
    await server.setClock(-3600);
    configure({ redis: { url: server.url } });
    const second = await serve();
    await second.send(message(pid(), orc('XO', 'P1', '', { 7: '^^^^^S' }), obr(CBC)));
    await second.reaches('P1', 'delivered');
    expect((await sandbox.search('ServiceRequest'))[0].priority).to.equal('stat');
  });

  it('a Cluster moves the slot under traffic, and no sender is refused', async () => {
    const { settings, nodes } = keep(await startCluster());
    const { serve, sandbox } = await site({ redis: settings });
    const gateway = await serve();
    const replies: string[] = [];
    let isMoved = false;
    const sending = (async () => {
      for (let after = 0; after < 20; after += Number(isMoved)) {
        const number = `P${replies.length}`;
        replies.push(await gateway.send(newOrder(number, CBC, pid(`${number}^^^N^MR`))));
      }
    })();
    await until(() => replies.length > 30);
    await moveSlot(nodes, '{ordergate}').finally(() => (isMoved = true));
    await sending;

    expect(replies.filter((reply) => !reply.includes('MSA|AA|'))).to.eql([]);
    await until(
      async () => (await gateway.api('overview')).states?.delivered === replies.length,
      60_000,
    );
    expect(await sandbox.search('ServiceRequest?_count=1000')).to.have.length(replies.length);
  });

  it('a server that comes back without its newest messages is reported', async () => {
    const server = keep(await startRedis());
    const gateway = await (await site({ redis: { url: server.url } })).serve();
    await gateway.send(newOrder('P1'));
    await server.kill();
    rmSync(join(server.folder, 'appendonlydir'), { recursive: true });
    await server.restart();
    await until(async () => (await gateway.send(newOrder('P2'))).includes('MSA|AA|'));
    expect(gateway.output.stdout).to.include('messages-lost');
  });

  describe("the data folder's append-only file", () => {
    async function withBacklog() {
      const { serve, config, proxy, run } = await site({ redis: {} });
      proxy.inject({ type: 'down' });
      const gateway = await serve();
      for (let n = 0; n < 20; n++) await gateway.send(newOrder(`P${n}`));
      await gateway.close();
      const folder = join(config.dataDir, 'redis/appendonlydir');
      /** Does what the failed start advises, and starts again. */
      async function follow(advice: RegExp) {
        const { stderr } = await run('messages', 'list');
        expect(stderr).to.match(advice);
        execSync(advice.exec(stderr)![0]);
        const again = await serve();
        expect((await again.api('overview')).states.queued).to.equal(20);
        expect(again.output.stdout).not.to.include('messages-lost');
      }
      return { serve, follow, folder, file: join(folder, 'appendonly.aof.1.incr.aof') };
    }

    it('with a zeroed tail gets advice that works', async () => {
      const { file, follow } = await withBacklog();
      appendFileSync(file, Buffer.alloc(100_000));
      await follow(/truncate -s \d+ '[^']+'/);
    });

    it('with no manifest gets advice that works, and is not written over', async () => {
      const { folder, follow } = await withBacklog();
      rmSync(join(folder, 'appendonly.aof.manifest'));
      await follow(/printf .*manifest'/);
    });

    it('that is halved is reported in the log, and until a person dismisses it', async () => {
      const { file, serve } = await withBacklog();
      truncateSync(file, Math.floor(statSync(file).size / 2));
      const gateway = await serve();
      expect(gateway.output.stdout).to.include('messages-lost');
      await gateway.close();
      const { items } = await (await serve()).api('attention');
      expect(items.map(({ text }) => text).join()).to.match(
        /^Redis has lost messages.*after \d.* up to \d/,
      );
    });
  });
});

/** The steps of `redis-cli --cluster reshard`, slowly enough that traffic meets each. */
async function moveSlot(nodes: TestRedis[], tag: string) {
  const slot = await nodes[0].call('CLUSTER', 'KEYSLOT', tag);
  const [from, to] = slot < 8192 ? nodes : nodes.toReversed();
  const [fromId, toId] = await Promise.all([from, to].map((node) => node.call('CLUSTER', 'MYID')));
  await to.call('CLUSTER', 'SETSLOT', slot, 'IMPORTING', fromId);
  await from.call('CLUSTER', 'SETSLOT', slot, 'MIGRATING', toId);
  for (let keys; (keys = await from.call('CLUSTER', 'GETKEYSINSLOT', slot, 10)).length > 0;) {
    await from.call('MIGRATE', '127.0.0.1', to.port, '', 0, 5000, 'KEYS', ...keys);
    await sleep(150);
  }
  for (const node of [to, from]) await node.call('CLUSTER', 'SETSLOT', slot, 'NODE', toId);
}

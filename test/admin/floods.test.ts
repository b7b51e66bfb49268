import { expect } from 'chai';
import { auditor } from '../../src/admin/auditing.js';
import { delayOf, WrongTokens } from '../../src/admin/wrong-tokens.js';
import { createLog } from '../../src/gateway/runtime/log.js';
import { openTestQueue, sharedRedis, redisSettings } from '../support/redis.js';
import { openQueue } from '../../src/queue/index.js';
import { gatewayFixture } from '../support/gateway.js';

async function keptLog() {
  const lines: any[] = [];
  const write = (line: string) => void lines.push(JSON.parse(line));
  return { lines, log: await createLog({ level: 'info', format: 'json' }, { write }) };
}

describe('wrong tokens', () => {
  it('wait longer the more there are, up to a second', () => {
    expect([1, 10, 11, 30, 50, 2000].map(delayOf)).to.eql([0, 0, 25, 500, 1000, 1000]);
  });

  it('are summed in the log by the minute, and forgotten after a quiet one', async () => {
    const { lines, log } = await keptLog();
    const tokens = new WrongTokens(log);
    await Promise.all(Array.from({ length: 12 }, (_, n) => tokens.hold(`127.0.0.${n % 2}`)));
    tokens.endRound();
    tokens.endRound();
    await tokens.hold('127.0.0.9');
    tokens.endRound();
    expect(lines.map(({ address, count, addresses }) => address ?? [count, addresses])).to.eql([
      '127.0.0.0',
      '127.0.0.0',
      [12, ['127.0.0.0', '127.0.0.1']],
      '127.0.0.9',
    ]);
  });
});

describe('the audit log of readers', () => {
  const { keep } = gatewayFixture();

  it("pages through every token's entries once, also those with the same id", async () => {
    const settings = await redisSettings();
    const { audit } = keep(await openQueue(settings));
    await audit.record({ actor: 'engineer', action: 'retry' });
    for (const actor of ['a', 'b']) await audit.recordReader({ actor, action: 'view' });
    const redis = await sharedRedis();
    const keys = await redis.call('KEYS', `{${settings.prefix}}:audit:reader:*`);
    for (const [n, key] of [...keys, `{${settings.prefix}}:audit`].entries()) {
      await redis.call('XADD', key, '9999999999999-0', 'event', JSON.stringify({ actor: `${n}` }));
    }

    const actors: string[] = [];
    let cursor: string | undefined;
    do {
      const page = await audit.list({ limit: 1, cursor });
      actors.push(...page.items.map(({ actor }) => actor));
      cursor = page.next;
    } while (cursor);
    expect(actors.slice(0, 3)).to.have.members(['0', '1', '2']);
    expect(actors.slice(3)).to.have.members(['a', 'b', 'engineer']);
  });

  it("names a reader that makes very many entries, once, among the operators' entries", async () => {
    const queue = keep(await openTestQueue());
    const { lines, log } = await keptLog();
    const record = auditor(queue, log);
    for (let round = 0; round < 21; round++) {
      const download = () => record({ actor: 'script', action: 'download' }, 'read-only');
      await Promise.all(Array.from({ length: 500 }, download));
    }
    const { items } = await queue.audit.list({ operatorsOnly: true });
    expect(items.map(({ actor, action }) => `${actor} ${action}`)).to.eql(['script many-reads']);
    expect(lines.map(({ code }) => code)).to.eql(['many-reads']);
  });
});

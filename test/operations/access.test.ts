import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { call, OPERATOR, READER, TOKENS } from '../admin/http.js';
import { runCli, startServe, temporaryFolder } from '../support/cli.js';
import { datedCertificate } from '../support/dated-certificate.js';
import { gatewayFixture } from '../support/gateway.js';
import { newOrder } from '../support/orders.js';
import { redisSettings, sharedRedis } from '../support/redis.js';
import { startTestSandbox } from '../support/sandbox.js';
import { until } from '../support/until.js';

describe('a served gateway', function () {
  this.timeout(120_000);
  const { keep } = gatewayFixture();

  async function configure(written: object = {}) {
    const file = join(keep(temporaryFolder()).path, 'ordergate.yaml');
    const redis = await redisSettings();
    const fhir = { url: keep(await startTestSandbox()).url };
    const http = { port: 0, tokens: TOKENS };
    const feeds = [{ name: 'lab', port: 0 }];
    writeFileSync(file, JSON.stringify({ redis, fhir, http, feeds, ...written }));
    const serve = async () => {
      const gateway = keep(await startServe(['--config', file, '--role', 'listener,admin']));
      const metrics = async () =>
        (await call(gateway.url, 'GET /metrics', { headers: READER })).text;
      return { ...gateway, metrics };
    };
    return { file, redis, serve };
  }

  it("keeps an operator's entries, and what a reader opened, through that reader's flood", async () => {
    const { serve, redis } = await configure();
    const { url } = await serve();
    const api = async (line: string, headers: object, body?: string) =>
      (await call(url, line, { headers: { ...headers }, body })).json;
    const { id } = await api('POST /api/messages', OPERATOR, newOrder('P1'));
    await api(`GET /api/messages/${id}`, READER);
    await api('GET /api/messages?number=first', READER);

    // Over HTTP it takes minutes to fill a stream, so copies of that search fill the one that has it.
    const server = await sharedRedis();
    const fill = `for _, key in ipairs(redis.call('KEYS', ARGV[1])) do
      if redis.call('TYPE', key).ok == 'stream' then
        local event = redis.call('XREVRANGE', key, '+', '-', 'COUNT', 1)[1][2][2]
        if event:find('first') then
          for _ = 1, 101000 do redis.call('XADD', key, '*', 'event', event) end
          return key
        end
      end
    end`;
    const flooded = await server.call('EVAL', fill, 0, `{${redis.prefix}}:audit*`);
    await api(`GET /api/messages?number=${'9'.repeat(500)}`, READER);
    expect(await server.call('XLEN', flooded)).to.be.below(100_200);

    const oldest = await api(
      `GET /api/audit?cursor=${(await server.call('XRANGE', flooded, '-', '+', 'COUNT', 1))[0][0]}`,
      OPERATOR,
    );
    expect(oldest.items.map(({ actor, action }) => `${actor} ${action}`)).to.include.members([
      'nurse view',
      'engineer submit',
    ]);
    const [newest] = (await api('GET /api/audit', OPERATOR)).items;
    expect(newest.detail.number).to.equal(`${'9'.repeat(120)}…`);
    const { items } = await api('GET /api/audit?operatorsOnly=true', OPERATOR);
    expect(items.map(({ action }) => action)).to.eql(['submit']);
  });

  it('logs, counts and slows a flood of wrong tokens, and lets the right one in', async () => {
    const gateway = await (await configure()).serve();
    const session = (authorization?: string) =>
      call(gateway.url, 'GET /api/session', { headers: authorization ? { authorization } : {} });
    expect((await session()).status).to.equal(401);
    expect(await gateway.metrics()).to.match(/^ordergate_wrong_tokens_total 0$/m);

    const wrong = (n: number) => session(`Bearer mistyped-token-${n}`);
    const flood = Promise.all(Array.from({ length: 300 }, (_, n) => wrong(n)));
    await until(() => gateway.output.stdout.includes('slowing'));
    expect((await session(OPERATOR.authorization)).status).to.equal(200);
    expect(new Set((await flood).map(({ status }) => status))).to.eql(new Set([401]));
    const asked = performance.now();
    await wrong(300);
    expect(performance.now() - asked).to.be.above(900);
    expect(await gateway.metrics()).to.match(/^ordergate_wrong_tokens_total 301$/m);

    await gateway.close();
    const lines = gateway.logs().filter(({ code }) => code?.startsWith('wrong-token'));
    expect(lines.map(({ address, count }) => address ?? count)).to.eql([
      '127.0.0.1',
      '127.0.0.1',
      301,
    ]);
    expect(gateway.output.stdout).not.to.include('mistyped');
  });

  it('names an expired and an expiring certificate in check, at start and in a metric', async () => {
    const feeds = [
      { name: 'lab', port: 0, tls: datedCertificate('lab.example.org', -400, -2) },
      { name: 'ris', port: 0, tls: datedCertificate('ris.example.org', -400, 9) },
    ];
    const { file, serve } = await configure({ feeds });
    const { code, stdout } = await runCli(['check', '--config', file]);
    expect(code).to.equal(1);
    expect(stdout)
      .to.match(/FAIL +certificates: .*lab.example.org.*feeds\[0\].tls.cert.*expired on/)
      .and.match(/note +certificates: .*ris.example.org.*feeds\[1\].tls.cert.*expires on/);

    const gateway = await serve();
    const lines = gateway.logs().filter(({ code }) => code?.startsWith('certificate'));
    expect(lines.map(({ level, code, key }) => [level, code, key])).to.eql([
      ['error', 'certificate-expired', 'feeds[0].tls.cert'],
      ['warn', 'certificate-expiring', 'feeds[1].tls.cert'],
    ]);
    const samples = (await gateway.metrics()).matchAll(
      /^ordergate_certificate_expiry_seconds\S+ (.+)/gm,
    );
    expect([...samples].map(([, left]) => Math.round(Number(left) / 86_400))).to.eql([-2, 9]);
  });
});

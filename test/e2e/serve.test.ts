import { expect } from 'chai';
import { runCli, startServe, temporaryFolder } from '../support/cli.js';
import { isTransaction, startFaultProxy } from '../support/fault-proxy.js';
import { gatewayFixture } from '../support/gateway.js';
import { RawPeer } from '../support/mllp.js';
import { CBC, GLUCOSE, message, newOrder, obr, orc, pid } from '../support/orders.js';
import { startTestSandbox } from '../support/sandbox.js';
import { until } from '../support/until.js';

describe('serve, with a Redis of its own', function () {
  this.timeout(90_000);
  const { keep } = gatewayFixture();

  async function rig() {
    const sandbox = keep(await startTestSandbox());
    const proxy = keep(await startFaultProxy(sandbox.url));
    const { path } = keep(temporaryFolder());
    const args = ['--mllp-port', '0', '--http-port', '0', '--data-dir', path];
    const env = { ORDERGATE_FHIR_URL: proxy.url };
    return { sandbox, proxy, args, env, serve: async () => keep(await startServe(args, { env })) };
  }

  it('loses, duplicates and reorders nothing through kill -9 and an outage', async () => {
    const { sandbox, proxy, serve } = await rig();
    const numbers = Array.from({ length: 12 }, (_, n) => `P${n}`);
    // Each step's effect depends on the one before, so any overtaking shows in the end.
    const stream = [
      (number: string, n: number) => newOrder(number, CBC, pid(`100${n % 5}^^^NORTH^MR`)),
      (number: string) => message(orc('HD', number)),
      (number: string) => message(orc('XO', number), obr(GLUCOSE)),
      (number: string) => message(orc('CA', number)),
      (number: string) => message({ 15: 'AL', 16: 'NE' }, orc('UC', number)),
    ].flatMap((step) => numbers.map(step));

    const first = await serve();
    const peer = keep(await RawPeer.connect(first.port));
    for (const text of stream.slice(0, 24)) peer.send(text);
    await until(() => proxy.requests.filter(isTransaction).length > 6);
    for (const text of stream.slice(24)) peer.send(text);
    await until(() => peer.frames.length > 24);
    await first.stop('SIGKILL');
    await peer.closed;

    const endOutage = proxy.inject({ type: 'down' });
    const second = await serve();
    const again = keep(await RawPeer.connect(second.port));
    // The sender goes back a little further than it must.
    for (const text of stream.slice(peer.frames.length - 3)) {
      again.send(text);
      expect(await again.next()).to.match(/MSA\|[AC]A\|/);
    }
    await second.stop('SIGKILL');

    const third = await serve();
    endOutage();
    const count = async (state: string) => {
      const response = await fetch(`${third.url}/api/messages?state=${state}&limit=100`);
      return ((await response.json()) as any).items.length;
    };
    await until(async () => (await count('queued')) === 0, 60_000);
    expect(await count('delivered')).to.equal(stream.length);
    const orders = await sandbox.search('ServiceRequest');
    expect(orders.map(({ status, code }) => [status, code.coding[0].code])).to.eql(
      numbers.map(() => ['on-hold', 'GLU']),
    );
    expect(await sandbox.search('Provenance')).to.have.length(stream.length);
    expect(await sandbox.search('Patient')).to.have.length(5);
  });

  it('finishes the message in hand at SIGTERM, and refuses a second gateway on its folder', async () => {
    const { sandbox, proxy, serve, args, env } = await rig();
    const gateway = await serve();
    expect((await fetch(`${gateway.url}/health`)).status).to.equal(200);
    expect((await fetch(`${gateway.url}/ready`)).status).to.equal(200);
    const rival = await runCli(['serve', ...args], { env });
    expect(rival.code).to.equal(2);
    expect(rival.stderr).to.include('Another ordergate is running');

    const stopping = until(() => gateway.output.stdout.includes('stopping'));
    proxy.inject({ type: 'hold', until: stopping }, { when: isTransaction, times: 1 });
    keep(await RawPeer.connect(gateway.port)).send(newOrder('P1'));
    await until(() => proxy.counts.faults === 1);
    expect((await gateway.stop('SIGTERM')).code).to.equal(0);
    expect(await sandbox.search('ServiceRequest')).to.have.length(1);
  });

  it('needs a FHIR server, and never falls back to the sandbox', async () => {
    const { code, stderr } = await runCli(['serve']);
    expect(code).to.equal(2);
    expect(stderr).to.include('--fhir-url');
  });
});

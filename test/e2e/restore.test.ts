import { cpSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { startServe, temporaryFolder } from '../support/cli.js';
import { placerOn } from '../support/fhir-orders.js';
import { gatewayFixture } from '../support/gateway.js';
import { startLab } from '../support/lab.js';
import { RawPeer } from '../support/mllp.js';
import { message, newOrder, orc } from '../support/orders.js';
import { startTestSandbox } from '../support/sandbox.js';
import { until } from '../support/until.js';

describe('restoring a data folder, as docs/production.md tells', function () {
  this.timeout(60_000);
  const { keep } = gatewayFixture();

  it('undoes nothing on the FHIR server, and holds back what a destination would get again', async () => {
    const sandbox = keep(await startTestSandbox());
    const lab = keep(await startLab());
    const placer = placerOn(sandbox.client);
    const { path } = keep(temporaryFolder());
    const config = {
      fhir: { url: sandbox.url },
      http: { port: 0 },
      feeds: [{ name: 'ehr', port: 0 }],
      destinations: [lab.destination({ filter: { code: ['2823-3'] } })],
      export: { interval: '50ms' },
    };
    writeFileSync(join(path, 'config.yaml'), JSON.stringify(config));

    async function serve(folder: string, ...more: string[]) {
      const args = ['--config', 'config.yaml', '--data-dir', folder, ...more];
      const gateway = keep(await startServe(args, { cwd: path }));
      const api = async (route: string, method = 'GET'): Promise<any> => {
        const response = await fetch(`${gateway.url}/api/${route}`, { method });
        expect(response.status, route).to.equal(200);
        return response.json();
      };
      const has = (count: number, query: string) =>
        until(async () => (await api(`messages?${query}`)).items.length === count);
      async function send(text: string) {
        const peer = keep(await RawPeer.connect(gateway.port));
        peer.send(text);
        expect(await peer.next()).to.include('MSA|AA|');
      }
      return { ...gateway, api, has, send };
    }

    const before = await serve('live');
    const exported = await placer.place('W1');
    await before.has(1, 'destination=lis&state=delivered');
    await before.api('delivery/pause', 'POST');
    await before.send(newOrder('P1'));
    await before.close();
    cpSync(join(path, 'live'), join(path, 'backup'), { recursive: true });

    const after = await serve('live');
    await after.api('delivery/resume', 'POST');
    const cancel = message(orc('CA', 'P1'));
    await after.send(cancel);
    await placer.change(exported, { status: 'revoked' });
    await after.has(4, 'state=delivered');
    await after.close();
    const orders = await sandbox.search('ServiceRequest');
    expect(orders.map(({ status }) => status)).to.eql(['revoked', 'revoked']);

    const admin = await serve('backup', '--role', 'admin');
    await admin.has(1, 'feed=ehr&state=queued');
    await admin.api('delivery/pause?destination=lis', 'POST');
    await admin.api('delivery/resume', 'POST');
    await admin.close();

    const restored = await serve('backup');
    await restored.send(cancel);
    await restored.has(2, 'feed=ehr&state=delivered');
    await restored.has(1, 'destination=lis&state=queued');
    expect(await sandbox.search('ServiceRequest')).to.eql(orders);
    expect(lab.controls()).to.eql(['NW', 'CA']);
  });
});

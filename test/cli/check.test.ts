import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { runCli, temporaryFolder } from '../support/cli.js';
import { startFaultProxy } from '../support/fault-proxy.js';
import { gatewayFixture } from '../support/gateway.js';
import { rawServer } from '../support/mllp.js';
import { startTestSandbox } from '../support/sandbox.js';

describe('check', () => {
  const { keep } = gatewayFixture();

  it('passes what works, and names each part that does not', async () => {
    const proxy = keep(await startFaultProxy(keep(await startTestSandbox()).url));
    const lab = await rawServer();
    const file = join(keep(temporaryFolder()).path, 'ordergate.yaml');
    const destination = {
      name: 'lis',
      host: '127.0.0.1',
      port: lab.port,
      message: 'ORM^O01',
      version: '2.5.1',
    };
    writeFileSync(
      file,
      JSON.stringify({ dataDir: 'data', fhir: { url: proxy.url }, destinations: [destination] }),
    );

    const good = await runCli(['check', '--config', file]);
    expect(good.code, good.stdout + good.stderr).to.equal(0);
    expect(good.stdout)
      .to.match(/ok +Redis: version \d/)
      .and.match(/ok +FHIR server: .* is r4/);

    await lab.close();
    proxy.inject({ type: 'error', status: 401 }, { when: ({ url }) => !url.endsWith('metadata') });
    const bad = await runCli(['check', '--config', file]);
    expect(bad.code).to.equal(1);
    expect(bad.stdout)
      .to.match(/FAIL +FHIR server: .*401/)
      .and.match(/FAIL +destination lis/);
  });
});

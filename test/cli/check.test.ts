import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { probeReads } from '../../src/fhir/probes/reads.js';
import { probeWrites } from '../../src/fhir/probes/writes.js';
import { getRelease } from '../../src/fhir/releases/index.js';
import { FhirClient } from '../../src/fhir/rest/client.js';
import { runCli, temporaryFolder } from '../support/cli.js';
import { startFaultProxy } from '../support/fault-proxy.js';
import { gatewayFixture } from '../support/gateway.js';
import { rawServer } from '../support/mllp.js';
import { startTestSandbox } from '../support/sandbox.js';
import { startVendorProxy, type Limits } from '../support/vendor-proxy.js';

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

  const NEEDS = {
    delivers: true,
    reports: true,
    merges: true,
    exports: true,
    tasks: true,
    transactions: true,
  };
  const SERVERS: [what: string, limits: Limits, finding?: RegExp][] = [
    ['nothing', {}],
    ['a forbidden type', { forbids: 'Condition?identifier' }, /Condition.*403.*right to read/],
    ['no history of a type', { noTypeHistory: true }, /deleted is not cancelled/],
    ['no transactions', { noTransactions: true }, /fhir.transactions: false/],
    ['circular references', { noCircles: true }, /circular.*fhir.preset/],
    ['ignored escapes', { ignoresEscapes: true }, /ignores the escapes/],
    ['a lagging search', { lag: 1000 }, /set fhir.searchLag/],
  ];
  for (const [what, limits, finding] of SERVERS) {
    it(`finds ${what}, and leaves nothing on the server`, async () => {
      const sandbox = keep(await startTestSandbox());
      const client = keep(new FhirClient(keep(await startVendorProxy(sandbox.url, limits))));
      const findings = await probeWrites(client, getRelease('r4'), {});
      for await (const one of probeReads(client, getRelease('r4'), NEEDS)) findings.push(one);

      const texts = findings
        .map(({ text }) => text)
        .filter((text) => !text.includes('has no definitions'));
      expect(texts, texts.join()).to.have.length(finding ? 1 : 0);
      if (finding) expect(texts[0]).to.match(finding);
      expect(await sandbox.search('Patient')).to.eql([]);
    });
  }
});

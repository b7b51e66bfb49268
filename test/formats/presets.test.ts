// A preset changes how the gateway writes and searches. It must still find what it wrote without one.
import { expect } from 'chai';
import { PRESET_NAMES } from '../../src/config/presets.js';
import { polled } from '../gateway/export/rig.js';
import { placerOn } from '../support/fhir-orders.js';
import { gatewayFixture, startTestGateway } from '../support/gateway.js';
import { startLab } from '../support/lab.js';
import { message, obr, orc } from '../support/orders.js';
import { startRedis } from '../support/redis.js';
import { startTestSandbox } from '../support/sandbox.js';
import { startVendorProxy, VENDORS } from '../support/vendor-proxy.js';
import { everything, readSnapshot, restoreFhir, settingsOf } from './snapshot.js';

const snapshot = readSnapshot('format-1.json');

const from = (sender: string, ...segments: string[]) =>
  message({ 3: sender, 4: 'RIVERSIDE', 7: '20260302120000-0600' }, ...segments);

/** Each finds its order in another way. The cancel of L5002 is in the recording's queue. */
const MESSAGES = [
  snapshot.delivered[0].replace('EHR-1001', 'EHR-9001'),
  from('EHR', orc('XO', 'L5001^EHR', '', { 7: '^^^^^S' }), obr('57698-3^Lipid panel^LN')),
  from('LIS', orc('SC', '', '26-0042^LIS', { 5: 'IP' })),
  from('EHR', orc('RL', 'R7001^EHR')),
  from('EHR', orc('CA', 'R7001^EHR')),
];

const namesOf = (resources: any[]) =>
  resources
    .filter(({ resourceType }) => resourceType !== 'Provenance')
    .map(({ resourceType, id }) => `${resourceType}/${id}`);

describe('what the first release wrote is found, changed and cancelled', () => {
  const { keep } = gatewayFixture();

  for (const vendor of [...PRESET_NAMES, 'no-transactions']) {
    it(`behind the limits of ${vendor}`, async () => {
      const parts = await Promise.all([startRedis(), startTestSandbox(), startLab()]);
      const [redis, sandbox, lab] = parts;
      for (const part of parts) keep(part);
      for (const command of snapshot.redis) await redis.call(...command);
      await restoreFhir(sandbox, snapshot.fhir);
      const { limits, fhir } = VENDORS[vendor]();
      // Where searches lag, none shows a write of this test until the lag is taken away.
      limits.lag &&= 600_000;
      const proxy = keep(await startVendorProxy(sandbox.url, limits));
      const gateway = keep(
        await startTestGateway({
          ...settingsOf(redis, proxy.url, lab.destination()),
          fhir: { url: proxy.url, ...fhir },
          export: { interval: '50ms', since: '2000-01-01' },
        }),
      );
      await polled(gateway);

      await fetch(`${gateway.url}/api/delivery/resume`, { method: 'POST' });
      for (const text of MESSAGES) {
        expect((await gateway.deliver(text)).state, text).to.equal('delivered');
      }
      const stateOf = async (number: string) => {
        const [{ id, status, priority }] = await sandbox.search(
          `ServiceRequest?identifier=${number}`,
        );
        const [task] = await sandbox.search(`Task?focus=ServiceRequest/${id}`);
        return `${status} ${priority} ${task.status}`;
      };
      expect(await Promise.all(['L5001', 'L5002', 'R7001'].map(stateOf))).to.eql([
        'active stat in-progress',
        'revoked routine cancelled',
        'revoked routine cancelled',
      ]);
      expect(namesOf(await everything(sandbox))).to.have.members(namesOf(snapshot.fhir));

      limits.lag = 0;
      await placerOn(sandbox.client).change(snapshot.exported, { status: 'revoked' });
      await lab.nth(1);
      expect(lab.controls()).to.eql(['CA']);
      // Export learns that a server has no history of a type only by asking for it.
      expect(proxy.refusals.filter((one) => one !== "a type's history")).to.eql([]);
    });
  }
});

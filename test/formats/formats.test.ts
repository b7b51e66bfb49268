import { expect } from 'chai';
import { polled } from '../gateway/export/rig.js';
import { placerOn } from '../support/fhir-orders.js';
import { gatewayFixture, startTestGateway } from '../support/gateway.js';
import { startLab } from '../support/lab.js';
import { startRedis } from '../support/redis.js';
import { startTestSandbox } from '../support/sandbox.js';
import {
  everything,
  readSnapshot,
  recordings,
  restoreFhir,
  settingsOf,
  type Stored,
} from './snapshot.js';

// A failure here means that a site's data would not open whole after an upgrade. The cure is a
// migration, and never a new recording of the file.

for (const file of recordings()) {
  describe(`what a release stored: ${file}`, () => {
    const snapshot = readSnapshot(file);
    const { keep } = gatewayFixture();

    async function open({ redis: commands, fhir: resources }: Stored) {
      const [redis, sandbox] = [keep(await startRedis()), keep(await startTestSandbox())];
      const lab = keep(await startLab());
      for (const command of commands) await redis.call(...command);
      await restoreFhir(sandbox, resources);
      const gateway = await startTestGateway({
        ...settingsOf(redis, sandbox.url, lab.destination()),
        // Whatever this machine's clock says of the time of the recording.
        export: { interval: '50ms', since: '2000-01-01' },
      });
      return { ...keep(gateway), sandbox, lab };
    }

    it('has its messages, knows their resends, and delivers the queued one', async () => {
      const gateway = await open(snapshot);
      const texts = [...snapshot.delivered, snapshot.failed, snapshot.queued];
      for (const text of texts) expect((await gateway.send(text)).get('MSA-1')).to.equal('AA');
      const { items } = await gateway.messages.search({ direction: 'in', oldestFirst: true });
      expect(items.map(({ state }) => state)).to.eql([
        ...snapshot.delivered.map(() => 'delivered'),
        ...['failed', 'queued'],
      ]);
      const { raw } = await gateway.stored(snapshot.queued);
      expect(raw.toString()).to.equal(snapshot.queued);
      const found = await gateway.messages.search({ number: 'L5002' });
      expect(found.items).to.have.length(3);

      await fetch(`${gateway.url}/api/delivery/resume`, { method: 'POST' });
      await gateway.drained();
      expect((await gateway.order('L5002')).status).to.equal('revoked');
    });

    it('knows what a destination has been told', async () => {
      const gateway = await open(snapshot);
      await polled(gateway);
      const placer = placerOn(gateway.sandbox.client);
      await placer.change(snapshot.exported, { status: 'revoked' });
      await polled(gateway);
      await gateway.lab.nth(1);
      expect(gateway.lab.controls()).to.eql(['CA']);
    });

    it('with an empty Redis, changes nothing for a replay, also under new control ids', async () => {
      const gateway = await open({ redis: [], fhir: snapshot.fhir });
      const before = await everything(gateway.sandbox);
      const renumbered = snapshot.delivered
        .filter((text) => text.includes('ORC|NW'))
        .map((text) => text.replace(/^((?:[^|]*\|){9})/, '$1again-'));
      for (const text of [...snapshot.delivered.toReversed(), ...renumbered]) {
        expect((await gateway.deliver(text)).state).to.equal('delivered');
      }
      expect(await everything(gateway.sandbox)).to.eql(before);
    });

    it('gives each order the identifiers that it had, which guard against a second copy', async () => {
      const gateway = await open({ redis: [], fhir: [] });
      await gateway.deliver(...snapshot.delivered);
      const identifiers = (resources: any[]) =>
        resources
          .filter(({ resourceType }) => resourceType === 'ServiceRequest')
          .filter(({ id }) => `ServiceRequest/${id}` !== snapshot.exported)
          .flatMap(({ identifier }) => identifier.map(({ system, value }) => `${system}|${value}`));
      expect(identifiers(await everything(gateway.sandbox))).to.have.members(
        identifiers(snapshot.fhir),
      );
    });
  });
}

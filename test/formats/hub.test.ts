// As formats.test.ts, for what is stored since format 2.
import { expect } from 'chai';
import { retryMessage } from '../../src/gateway/operator/retry.js';
import { polled } from '../gateway/export/rig.js';
import { gatewayFixture, startTestGateway } from '../support/gateway.js';
import { startLab } from '../support/lab.js';
import { startRedis } from '../support/redis.js';
import { startTestSandbox } from '../support/sandbox.js';
import { FORMER_BIRTH_DATE, hubSettings, patient, play, request, result, status } from './hub.js';
import { everything, readSnapshot, recordings, restoreFhir } from './snapshot.js';

for (const file of recordings()) {
  const { hub } = readSnapshot(file);
  if (!hub) continue;

  describe(`what a hub stored: ${file}`, () => {
    const { keep } = gatewayFixture();

    async function open(commands = hub.redis, changes: object = {}) {
      const parts = await Promise.all([startRedis(), startTestSandbox(), startLab(), startLab()]);
      const [redis, sandbox, lis, ehr] = parts;
      for (const part of parts) keep(part);
      for (const command of commands) await redis.call(...command);
      await restoreFhir(sandbox, hub.fhir);
      const gateway = await startTestGateway({
        ...hubSettings(redis, sandbox.url, lis, ehr),
        export: { interval: '50ms', since: '2000-01-01' },
        ...changes,
      });
      const heard = ({ received }: typeof lis) =>
        received.map(({ get }) => `${get('ORC-1')} ${get('ORC-2').split('^')[0]}`);
      const attention = async () =>
        (await gateway.services.queue.attention.list()).items
          .map(({ kind, numbers }) => `${kind} ${numbers.find((number) => /^H/.test(number))}`)
          .sort();
      return { ...keep(gateway), redis, sandbox, attention, heard: () => [heard(lis), heard(ehr)] };
    }

    it('goes on with its report, its panel and its merges, and tells each side only the news', async () => {
      const gateway = await open();
      await polled(gateway).then(gateway.drained);
      expect(gateway.heard()).to.eql([[], []]);
      await play(
        gateway,
        result('H1', 'CBC', 'F', '202403091400', '9.4'),
        status('H2', 'CM', ['HBV'], patient('2001', FORMER_BIRTH_DATE)),
        request('CA', 'H5', 'GLU'),
        request('CA', 'H6', 'GLU'),
      );
      expect(gateway.heard()).to.eql([
        ['CA H5', 'CA H6'],
        ['SC H1', 'SC H2'],
      ]);
      const orders = await gateway.sandbox.search('ServiceRequest');
      expect(orders.map(({ code, status }) => `${code.coding[0].code} ${status}`)).to.have.members([
        ...['CBC', 'HEP', 'HAV', 'HBV'].map((code) => `${code} completed`),
        ...['K', 'K', 'GLU', 'GLU'].map((code) => `${code} revoked`),
      ]);
      const reports = await gateway.sandbox.search('DiagnosticReport');
      const results = await gateway.sandbox.search('Observation');
      expect(reports.map(({ status }) => status)).to.eql(['final', 'final']);
      expect(results.map(({ status }) => status)).to.eql(Array(4).fill('final'));

      await play(gateway, request('NW', 'H7', 'HB'));
      expect((await gateway.order('H7')).status).to.equal('completed');
      expect(gateway.heard()[0]).to.eql(['CA H5', 'CA H6']);
    });

    it('has its open doubt and its reminders, and a retry does not raise the dismissed doubt', async () => {
      const gateway = await open();
      const [{ id }] = (
        await gateway.messages.search({ number: 'H4', channel: 'lis', direction: 'in' })
      ).items.filter(({ type }) => type === 'ORM^O01');
      expect((await retryMessage(gateway.services, id, {})).ok).to.equal(true);
      await gateway.drained();
      expect(await gateway.attention()).to.eql(['doubt H3']);

      const key = '{ordergate}:reminders';
      for (const name of await gateway.redis.call('ZRANGE', key, 0, -1)) {
        await gateway.redis.call('ZADD', key, 0, name);
      }
      await polled(gateway);
      expect(await gateway.attention()).to.eql(['doubt H3', 'unanswered H5', 'unanswered H6']);
    });

    it('with an empty Redis, changes nothing for a replay', async () => {
      const { post, sandbox } = await open([], { destinations: [] });
      const before = await everything(sandbox);
      for (const [feed, text] of hub.messages) {
        expect((await post(text, feed)).state, text).to.equal('delivered');
      }
      expect(await everything(sandbox)).to.eql(before);
    });
  });
}

import { expect } from 'chai';
import { isTransaction, type SeenRequest } from '../support/fault-proxy.js';
import { gatewayFixture } from '../support/gateway.js';
import { RawPeer } from '../support/mllp.js';
import { CBC, GLUCOSE, message, newOrder, obr, orc, pid, segment } from '../support/orders.js';
import { redisSettings, startRedis } from '../support/redis.js';
import { until } from '../support/until.js';

const DOCTOR = { 12: '77^Example^Doc^^^^^^NORTH' };
const VISIT = segment('PV1', { 2: 'I', 19: 'V1^^^NORTH' });
const patient = (id: number) => pid(`200${id}^^^NORTH^MR`);
const writes = (text: string) => (request: SeenRequest) =>
  isTransaction(request) && request.body.includes(text);

describe('the guarantees', () => {
  const { start, keep } = gatewayFixture();

  async function versions({ sandbox }) {
    const types = ['ServiceRequest', 'Task', 'Provenance', 'Patient', 'Encounter', 'Practitioner'];
    const resources = (await Promise.all(types.map(sandbox.search))).flat() as any[];
    return resources.map(({ resourceType, id, meta }) => `${resourceType}/${id}/${meta.versionId}`);
  }

  describe('acknowledged means stored', () => {
    it('has the bytes as received when the ACK comes, of a refused message too', async () => {
      const gateway = await start({}, { roles: ['listener'] });
      const latin1 = Buffer.from(newOrder('P1').replace('Sample', 'Müller'), 'latin1');
      expect((await gateway.send(latin1)).get('MSA-1')).to.equal('AA');
      expect((await gateway.stored(latin1.toString())).raw).to.eql(latin1);

      const refused = message(pid(), orc('ZZ', 'P2'));
      expect((await gateway.send(refused)).get('MSA-1')).to.equal('AE');
      const { items } = await gateway.messages.search({ number: 'P2', patient: '1001' });
      expect(items[0]).to.include({ state: 'rejected' });
      expect(items[0].error?.text).to.include('ORC-1');
    });

    it('answers AR while Redis is away, and takes the resend when it is back', async () => {
      const redis = keep(await startRedis());
      const gateway = await start({ redis: { url: redis.url } });
      const order = newOrder('P1');
      await redis.kill();
      const reply = await gateway.send(order);
      expect([reply.get('MSA-1'), reply.get('ERR-3')]).to.eql(['AR', '207']);

      await redis.restart();
      await until(async () => (await gateway.send(order)).get('MSA-1') === 'AA');
      await until(async () => (await gateway.orders('P1')).length === 1);
    });
  });

  describe('once in effect', () => {
    it('makes one order of a thousand resends, each stamped anew', async () => {
      const gateway = await start();
      const order = newOrder('P1');
      const peer = keep(await RawPeer.connect(gateway.portOf()));
      for (let n = 0; n < 1000; n++) peer.send(order.replace('143000-', `143000.${n}-`));
      for (let n = 0; n < 1000; n++) expect(await peer.next()).to.include('MSA|AA|');
      await gateway.drained();
      expect(await gateway.stored(order)).to.include({ resends: 999, attempts: 1 });
      expect(await gateway.orders('P1')).to.have.length(1);
    });

    it('takes a reused control id with other content as a new message', async () => {
      const gateway = await start();
      const same = { 10: 'SAME' };
      await gateway.deliver(
        message(same, pid(), orc('NW', 'P1'), obr(CBC)),
        message(same, orc('CA', 'P1')),
      );
      expect((await gateway.order('P1')).status).to.equal('revoked');
    });

    it('duplicates nothing when each response is lost after the commit', async () => {
      const gateway = await start();
      const seen = new Set<string>();
      const isFirst = ({ body }: SeenRequest) => !seen.has(body) && !!seen.add(body);
      gateway.proxy.inject(
        { type: 'drop-response' },
        { when: (r) => isTransaction(r) && isFirst(r) },
      );
      await gateway.deliver(
        message(pid(), VISIT, orc('NW', 'P1', '', DOCTOR), obr(CBC)),
        message(orc('HD', 'P1')),
      );
      expect(gateway.proxy.counts.faults).to.equal(3);
      expect((await versions(gateway)).map((each) => each.split('/')[0]).join(' ')).to.equal(
        'ServiceRequest Task Provenance Provenance Patient Encounter Practitioner',
      );
    });

    it('changes nothing when a whole feed is replayed into an empty Redis', async () => {
      const gateway = await start();
      const story = [
        message(pid(), VISIT, orc('NW', 'P1', '', DOCTOR), obr(CBC)),
        message(orc('XO', 'P1'), obr(GLUCOSE)),
        message(orc('HD', 'P1')),
        message(orc('RL', 'P1')),
        newOrder('P2'),
        message(orc('CA', 'P2')),
      ];
      await gateway.deliver(...story);
      const before = await versions(gateway);

      const fresh = await gateway.another({ redis: await redisSettings() });
      await fresh.deliver(...story);
      expect(await versions(gateway)).to.eql(before);
      await fresh.deliver(message(orc('SC', 'P1', '', { 5: 'CM' })));
      expect((await gateway.order('P1')).status).to.equal('completed');
    });

    it('makes one Patient and one Practitioner of eight first orders at once', async () => {
      const first = await start();
      const gateways = [first, await first.another()];
      const send = (n: number, subject: string) =>
        gateways[n % 2].send(message(subject, orc('NW', `P${n}`, '', DOCTOR), obr(CBC)));
      const eight = [0, 1, 2, 3, 4, 5, 6, 7];
      await Promise.all(eight.flatMap((n) => [send(n, pid()), send(n + 8, patient(n))]));
      await first.drained();
      expect(await first.sandbox.search('Patient?identifier=1001')).to.have.length(1);
      expect(await first.sandbox.search('Practitioner')).to.have.length(1);
      expect(await first.sandbox.search('ServiceRequest')).to.have.length(16);
    });

    it("delivers 16 orders under Medplum's cap, also when interrupted half way", async () => {
      const gateway = await start({ fhir: { preset: 'medplum' } }, { medplumLimits: true });
      const orders = Array.from({ length: 16 }, (_, n) => [orc('NW', 'P1'), obr(`T${n}^^99LAB`)]);
      gateway.proxy.inject({ type: 'drop-response' }, { when: writes('"T7"'), times: 1 });
      const placed = await gateway.deliver(message(pid(), VISIT, ...orders.flat()));
      expect(placed).to.include({ state: 'delivered', attempts: 2 });
      expect(await gateway.sandbox.search('Task')).to.have.length(16);

      gateway.proxy.inject({ type: 'drop-response' }, { when: writes('"T7"'), times: 1 });
      await gateway.deliver(message(orc('CA', 'P1')));
      const statuses = (await gateway.orders('P1')).map(({ status }) => status);
      expect(statuses).to.eql(Array(16).fill('revoked'));
    });
  });

  describe('outages are waited out', () => {
    it('takes messages while the server is down from the start, and delivers all', async () => {
      const gateway = await start();
      const end = gateway.proxy.inject({ type: 'down' });
      for (let n = 0; n < 30; n++) await gateway.send(newOrder(`P${n}`, CBC, patient(n % 7)));
      for (const status of [401, 403, 408, 429, 503]) {
        gateway.proxy.inject({ type: 'error', status }, { times: 1 });
      }
      gateway.proxy.inject({ type: 'html' }, { times: 1 });
      await until(() => gateway.proxy.counts.faults > 3);
      end();
      await gateway.drained();
      expect((await gateway.messages.overview()).states).to.include({ delivered: 30, failed: 0 });
    });

    it('fails the one message that keeps getting 500 while others pass', async () => {
      const gateway = await start();
      gateway.proxy.inject({ type: 'error', status: 500 }, { when: writes('POISON') });
      const poison = newOrder('POISON');
      await gateway.send(poison);
      let n = 0;
      await until(async () => {
        await gateway.send(newOrder(`P${++n}`, CBC, patient(n)));
        return (await gateway.stored(poison)).state === 'failed';
      });
      expect((await gateway.stored(poison)).error?.text).to.include('Injected fault');
    });

    it('reads and merges again when somebody else writes first', async () => {
      const gateway = await start();
      await gateway.deliver(newOrder('P1'));
      const { task, ...order } = await gateway.order('P1');
      const meddled = until(() => gateway.proxy.counts.faults > 0).then(() =>
        gateway.sandbox.update({ ...order, patientInstruction: 'Bring your card' }),
      );
      gateway.proxy.inject({ type: 'hold', until: meddled }, { when: isTransaction, times: 1 });
      await gateway.deliver(message(orc('CA', 'P1')));
      expect(await gateway.order('P1')).to.include({
        status: 'revoked',
        patientInstruction: 'Bring your card',
      });
    });

    it("fails a refused message with the server's reason, and holds up nothing", async () => {
      const gateway = await start();
      gateway.proxy.inject({ type: 'error', status: 422 }, { when: writes('"P1"') });
      const refused = newOrder('P1');
      expect((await gateway.deliver(refused, newOrder('P2'))).state).to.equal('delivered');
      const { state, error } = await gateway.stored(refused);
      expect([state, error?.code]).to.eql(['failed', 'fhir-refused']);
      expect(error?.text).to.include('Injected fault');
    });
  });

  it('makes anew a remembered doctor who was deleted', async () => {
    const { deliver, sandbox } = await start();
    const ordered = (placer: string) => message(pid(), orc('NW', placer, '', DOCTOR), obr(CBC));
    await deliver(ordered('P1'));
    const [{ id }] = await sandbox.search('Practitioner');
    await sandbox.remove(`Practitioner/${id}`);
    expect((await deliver(ordered('P2'))).state).to.equal('delivered');
    expect(await sandbox.search('Practitioner')).to.have.length(1);
  });

  it('keeps a value that it cannot use as a warning, with its position', async () => {
    const gateway = await start();
    const odd = message(pid(), orc('NW', 'P1', '', { 9: '20240231' }), obr(CBC));
    const { state, warnings } = await gateway.deliver(odd);
    expect(state).to.equal('delivered');
    expect(warnings[0].position).to.include({ segment: 'ORC', field: 9 });
  });

  it('asks the server twice for a known patient and visit, and at most four times for new ones', async () => {
    const gateway = await start({ fhir: { release: 'r4' } });
    const requestsFor = async (text: string) => {
      const before = gateway.proxy.counts.requests;
      await gateway.deliver(text);
      return gateway.proxy.counts.requests - before;
    };
    const order = (control: string, number: string) =>
      message(pid(), VISIT, orc(control, number, '', DOCTOR), obr(CBC), 'DG1|1||D64.9^^I10');
    expect(await requestsFor(order('NW', 'P1'))).to.be.at.most(4);
    expect(await requestsFor(order('NW', 'P2'))).to.equal(2);
    expect(await requestsFor(order('CA', 'P2'))).to.equal(2);
  });
});

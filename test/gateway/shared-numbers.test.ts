import { expect } from 'chai';
import { retryMessage } from '../../src/gateway/operator/retry.js';
import { isTransaction, startFaultProxy } from '../support/fault-proxy.js';
import { startTestGateway, type TestGateway } from '../support/gateway.js';
import { CBC, GLUCOSE, message, obr, orc, pid, segment } from '../support/orders.js';
import { startTestSandbox, type TestSandbox } from '../support/sandbox.js';

const LAB = { 3: 'LIS', 4: 'LAB' };
const OML = { 9: 'OML^O21^OML_O21' };
const STAT = { 7: '^^^^^S' };
const OTHER_PATIENT = pid('2002^^^NORTH^MR', '19550505');
const at = (time: string) => ({ 7: `^^^${time}` });
const drawn = (id: string, time = '202403100600') =>
  segment('SPM', { 1: '1', 2: id, 4: 'BLD', 17: time });
const warningsOf = ({ warnings }: any) => warnings.map(({ text }) => text).join('\n');

describe('the stories of one order number', () => {
  let sandbox: TestSandbox;
  let proxy: Awaited<ReturnType<typeof startFaultProxy>>;
  let gateway: TestGateway;
  let count = 0;
  let placer: string;
  let filler: string;
  before(async () => {
    sandbox = await startTestSandbox();
    proxy = await startFaultProxy(sandbox.url);
    gateway = await startTestGateway({ fhir: { url: proxy.url } });
  });
  beforeEach(() => ([placer, filler] = [`P${++count}`, `F${count}`]));
  after(async () => {
    for (const part of [gateway, proxy, sandbox]) await part.close();
  });

  const test = (control: string, service: string, more = {}) => [
    orc(control, placer, '', more),
    obr(service),
  ];
  const about = (...tests: string[][]) => message(pid(), ...tests.flat());
  const terse = (control: string, more = {}) => message(orc(control, placer, '', more));
  /** Each order of the number, as its last code and its status. */
  const standing = async () =>
    (await gateway.orders(placer))
      .map(({ code, status, priority }) => [code.coding.at(-1).code, status, priority ?? []])
      .map((facts) => facts.flat().join(' '))
      .sort();

  /** The second time, Redis is empty. */
  async function deliverAndReplay(...feed: string[]) {
    await gateway.deliver(...feed);
    const emptied = await startTestGateway({ fhir: { url: proxy.url } });
    await emptied.deliver(...feed).finally(() => emptied.close());
  }

  describe('with several tests', () => {
    it("finds a test by the hospital's bare number, where the lab's leads to another", async () => {
      await gateway.deliver(
        about(test('NW', CBC), test('NW', GLUCOSE)),
        message(LAB, pid(), orc('OK', placer, filler), obr(CBC)),
        message(LAB, orc('OC', placer, filler), obr(GLUCOSE)),
      );
      expect(await standing()).to.eql(['CBC active', 'GLU revoked']);
    });

    it('keeps apart two local tests that share a LOINC code', async () => {
      const local = (code: string) => about(test('NW', `2345-7^Glucose^LN^${code}^^99LAB`));
      await gateway.deliver(local('FASTING'), local('RANDOM'));
      expect(await standing()).to.eql(['FASTING active', 'RANDOM active']);
    });

    it('adds the further test of a change that also restates the first', async () => {
      const change = about(test('XO', GLUCOSE), test('XO', CBC, STAT));
      await gateway.deliver(about(test('NW', CBC)), change);
      expect(await standing()).to.eql(['CBC active stat', 'GLU active']);
    });

    it('fails a message that changes one order into two others', async () => {
      const change = about(test('XO', GLUCOSE), test('XO', 'TSH^^99LAB'));
      const { error } = await gateway.deliver(about(test('NW', CBC)), change);
      expect([error?.code, await standing()]).to.eql(['ambiguous-order', ['CBC active']]);
    });

    it('creates each test of an update whose orders are unknown', async () => {
      await gateway.deliver(about(test('XO', CBC), test('XO', GLUCOSE)));
      expect(await standing()).to.eql(['CBC active', 'GLU active']);
    });

    it('fails a reply that gives them a filler number each, and names no service', async () => {
      const reply = message(orc('OK', placer, `${filler}A`), orc('OK', placer, `${filler}B`));
      const { error } = await gateway.deliver(about(test('NW', CBC), test('NW', GLUCOSE)), reply);
      expect(error?.code).to.equal('ambiguous-order');
    });

    it('warns when an update for all of them has the time of only one', async () => {
      const serial = about(
        test('NW', CBC, at('202403100600')),
        test('NW', CBC, at('202403101200')),
      );
      const cancel = await gateway.deliver(serial, terse('CA', at('202403101200')));
      expect(warningsOf(cancel)).to.include('applied to all 2 orders');
    });

    it('writes a specimen once, though two orders of the message tell of it', async () => {
      const both = (time: string) =>
        [CBC, GLUCOSE].flatMap((service) => [...test('XO', service), drawn(placer, time)]);
      const bySpecimen = [drawn(placer), ...test('NW', CBC), ...test('NW', GLUCOSE)];
      await gateway.deliver(message({ 9: 'OML^O33^OML_O33' }, pid(), ...bySpecimen));
      const { result } = await gateway.deliver(message(OML, pid(), ...both('202403100700')));
      const written = (result as any).written.map(({ reference }) => reference.split('/')[0]);
      expect(written.filter((type) => type === 'Specimen')).to.have.length(1);
    });
  });

  describe('with a replacement that keeps it', () => {
    const replace = (from: string, to: string, more = {}) =>
      about(test('RP', from), test('RO', to, more));

    it("takes the filler's RQ to mean the order that was replaced", async () => {
      await gateway.deliver(about(test('NW', CBC)), replace(CBC, GLUCOSE), terse('RQ'));
      expect(await standing()).to.eql(['CBC revoked', 'GLU active']);
    });

    it('keeps a second replacement, when the UM of the first is replayed', async () => {
      const attempt = () => replace(CBC, GLUCOSE);
      await deliverAndReplay(about(test('NW', CBC)), attempt(), terse('UM'), attempt());
      expect(await standing()).to.eql(['CBC revoked', 'GLU active', 'GLU revoked']);
    });

    it('takes later messages to mean the order in force', async () => {
      await gateway.deliver(about(test('NW', CBC)), replace(CBC, CBC), replace(CBC, CBC, STAT));
      expect(await standing()).to.eql(['CBC active stat', 'CBC revoked', 'CBC revoked']);
      await gateway.deliver(terse('UM'), about(test('SC', CBC, { 5: 'CM' })));
      expect(await standing()).to.eql(['CBC completed', 'CBC revoked', 'CBC revoked stat']);
    });
  });

  describe('with a new order that is retried late', () => {
    async function fail(text: string) {
      const when = (request: any) => isTransaction(request) && request.body.includes('"Task"');
      proxy.inject({ type: 'error', status: 422 }, { when, times: 1 });
      const { id, state } = await gateway.deliver(text);
      expect(state).to.equal('failed');
      return id;
    }
    async function retry(...ids: string[]) {
      for (const id of ids) await retryMessage(gateway.services, id, { actor: 'desk' });
      await gateway.drained();
    }

    for (const [controls, status] of [
      [['CA'], 'revoked'],
      [['HD'], 'on-hold'],
      [['CA', 'UC'], 'active'],
    ] as const) {
      it(`leaves it ${status} after ${controls} for the whole requisition`, async () => {
        const id = await fail(about(test('NW', CBC)));
        await gateway.deliver(about(test('NW', GLUCOSE)), ...controls.map((code) => terse(code)));
        await retry(id);
        expect(await standing()).to.eql([`CBC ${status}`, `GLU ${status}`]);
      });
    }

    it('finds the order that its cancel created with another time', async () => {
      const id = await fail(about(test('NW', CBC, at('202403100600'))));
      await gateway.deliver(about(test('CA', CBC, at('202403100915'))));
      await retry(id);
      expect(await standing()).to.eql(['CBC revoked']);
    });

    it("finds the order that a report created in the filler's code", async () => {
      const id = await fail(about(test('NW', CBC)));
      await gateway.deliver(about(test('SC', 'H100^Haemogram^99LIS', { 5: 'CM' })));
      await retry(id);
      expect(await standing()).to.eql(['CBC completed']);
    });

    it("does not take the order that its sibling's change created", async () => {
      const ids = [await fail(about(test('NW', CBC))), await fail(about(test('NW', GLUCOSE)))];
      await gateway.deliver(about(test('XO', GLUCOSE, STAT)));
      await retry(...ids);
      expect(await standing()).to.eql(['CBC active', 'GLU active stat']);
    });
  });

  describe('with another patient who reuses it', () => {
    const reuse = (service: string) => message(OTHER_PATIENT, ...test('NW', service));

    it("fails a report with no PID that names the earlier patient's test", async () => {
      const report = () => message(...test('SC', CBC, { 5: 'CM' }));
      const last = await gateway.deliver(
        about(test('NW', CBC)),
        report(),
        reuse(GLUCOSE),
        report(),
      );
      expect(last.error?.code).to.equal('ambiguous-order');
      expect(await standing()).to.eql(['CBC completed', 'GLU active']);
    });

    it('keeps an old stop that changed nothing from the new order, in a replay', async () => {
      await deliverAndReplay(about(test('NW', CBC, { 5: 'CM' })), terse('DC'), reuse(GLUCOSE));
      expect(await standing()).to.eql(['CBC completed', 'GLU active']);
    });
  });

  describe('with one order', () => {
    it('shows the reason of the cancel, and not that of an earlier hold', async () => {
      const because = (control: string, reason: string) => terse(control, { 16: `^${reason}` });
      await gateway.deliver(about(test('NW', CBC)), because('HD', 'Away'), because('CA', 'Twice'));
      const { extension } = await gateway.order(placer);
      expect(extension.flatMap((one) => one.valueCodeableConcept?.text ?? [])).to.eql(['Twice']);
    });

    it('becomes confidential by a change, and never test data', async () => {
      const change = message({ 11: 'T' }, orc('XO', placer, '', { 28: 'R' }));
      const stored = await gateway.deliver(about(test('NW', CBC)), change);
      expect((await gateway.order(placer)).meta.security.map(({ code }) => code)).to.eql(['R']);
      expect(warningsOf(stored)).to.include('a test message was applied to a real order');
    });

    it('points to a specimen that the filler drew again', async () => {
      const withSpecimen = (control: string, id: string) =>
        message(OML, pid(), ...test(control, CBC), drawn(id));
      await gateway.deliver(withSpecimen('NW', 'S1'), withSpecimen('SC', 'S2'));
      expect((await gateway.order(placer)).specimen).to.have.length(2);
    });

    it("leaves a performer's hold on the Task until a message tells the progress", async () => {
      await gateway.deliver(about(test('NW', CBC, { 5: 'IP' })));
      await sandbox.update({ ...(await gateway.order(placer)).task, status: 'on-hold' });
      await gateway.deliver(terse('XO', STAT));
      expect((await gateway.order(placer)).task.status).to.equal('on-hold');
      await gateway.deliver(terse('SC', { 5: 'IP' }));
      expect((await gateway.order(placer)).task.status).to.equal('in-progress');
    });

    it('is created whole by a UX, if it is unknown', async () => {
      await gateway.deliver(message(OML, pid(), ...test('UX', CBC), drawn('S1')));
      expect((await gateway.order(placer)).specimen[0].reference).to.match(/^Specimen\//);
    });
  });
});

// FHIR servers as hospitals run them: with limits, lag, restores and faults of their own.
import { expect } from 'chai';
import { fhirOrder, fhirPatient, placerOn } from '../support/fhir-orders.js';
import { gatewayFixture, startTestGateway } from '../support/gateway.js';
import { startLab } from '../support/lab.js';
import { CBC, message, newOrder, obr, orc, pid, segment } from '../support/orders.js';
import { startTestSandbox, type TestSandbox } from '../support/sandbox.js';
import { until } from '../support/until.js';
import { startVendorProxy, VENDORS, type Limits } from '../support/vendor-proxy.js';
import { polled } from './export/rig.js';

describe('a FHIR server', () => {
  const { keep } = gatewayFixture();

  async function behind(limits: Limits, fhir: object = {}, written: object = {}) {
    const sandbox = keep(await startTestSandbox());
    const proxy = keep(await startVendorProxy(sandbox.url, limits));
    const start = async (more: object = {}) =>
      keep(await startTestGateway({ ...written, fhir: { url: proxy.url, ...fhir }, ...more }));
    const only = async (type: string) => {
      const found = await sandbox.search(`${type}?_count=100`);
      expect(found, type).to.have.length(1);
      return found[0];
    };
    return { ...placerOn(sandbox.client), sandbox, proxy, start, only };
  }
  const cancel = (placer = 'P1', patient = pid()) => message(patient, orc('CA', placer), obr(CBC));

  describe("with a vendor's limits", () => {
    const answers = Array.from({ length: 110 }, (_, n) =>
      segment('OBX', { 1: `${n + 1}`, 2: 'ST', 3: `Q${n}^Question^99LAB`, 5: 'yes', 11: 'F' }),
    );
    const guarantor = segment('GT1', { 1: '1', 3: 'Sample^Sam' });

    for (const vendor of ['google', 'healthlake', 'intersystems', 'no-transactions']) {
      it(`takes an order and its cancel: ${vendor}`, async () => {
        const { limits, fhir } = VENDORS[vendor]();
        // The presets' own lag is left in place, so no search finds anything during the test.
        const { searchLag, ...preset } = fhir as any;
        const server = await behind({ ...limits, lag: searchLag && 20_000 }, preset);
        const gateway = await server.start();
        const many = vendor === 'healthlake' ? answers : [];
        await gateway.deliver(
          message(pid(), guarantor, orc('NW', 'P1'), obr(CBC), ...many),
          cancel(),
        );

        expect(server.proxy.refusals).to.eql([]);
        const order = await server.only('ServiceRequest');
        expect(order.status).to.equal('revoked');
        expect(order.extension[0].valueReference.reference).to.equal(
          `RelatedPerson/${(await server.only('RelatedPerson')).id}`,
        );
        expect((await server.only('Task')).status).to.equal('cancelled');
        expect(
          await server.sandbox.search(`Provenance?target=ServiceRequest/${order.id}`),
        ).to.have.length(2);
      });
    }

    it('sends Google a long search in the URL', async () => {
      const server = await behind({ noFormSearch: true }, { preset: 'google' });
      const { client } = (await server.start()).services.fhir;
      expect(await client.search(`Patient?identifier=${'1234567890,'.repeat(200)}1`)).to.eql([]);
    });
  });

  describe('that keeps half of a failed transaction', () => {
    const failsOnce = (method: string) => {
      let times = 1;
      return ({ resource, request }: any) =>
        resource.resourceType === 'Task' && request.method === method && times-- > 0;
    };

    it('gets the missing Task on the retry', async () => {
      const server = await behind({ fails: failsOnce('POST') });
      await (await server.start()).deliver(newOrder('P1'));
      const { id } = await server.only('ServiceRequest');
      expect((await server.only('Task')).focus.reference).to.equal(`ServiceRequest/${id}`);
    });

    it('gets the stale Task cancelled on the retry', async () => {
      const server = await behind({ fails: failsOnce('PUT') });
      await (await server.start()).deliver(newOrder('P1'), cancel());
      expect((await server.only('Task')).status).to.equal('cancelled');
    });

    it('keeps the warning of the attempt that wrote the order', async () => {
      const server = await behind({ fails: failsOnce('POST') });
      const { warnings } = await (await server.start()).deliver(cancel());
      expect(warnings.map(({ text }) => text).join()).to.include('no order was found');
    });
  });

  it("waits for a lagging search to show an app's order, and cancels that", async () => {
    const feed = { identifierSystems: { NORTH: 'urn:oid:2.999.1', APP: 'urn:oid:2.999.2' } };
    const limits = { lag: 20_000 };
    const server = await behind(limits, { preset: 'healthlake' }, { feed });
    const gateway = await server.start();
    await server.place('P1');
    const text = message(pid(), orc('CA', 'P1^APP'));
    await gateway.send(text);
    await until(async () =>
      (await gateway.stored(text)).history.some(({ event }) => event === 'attempt-failed'),
    );
    limits.lag = 0;
    await gateway.drained();
    expect((await server.only('ServiceRequest')).status).to.equal('revoked');
  });

  it('is refilled by resends once it was wiped, but not with what was deleted', async () => {
    const first = await startTestSandbox();
    const gateway = keep(await startTestGateway({ fhir: { url: first.url } }));
    const [texts, other] = [[newOrder('P1'), cancel()], newOrder('P2')];
    await gateway.deliver(other, ...texts);
    const { id, task } = await gateway.order('P2');
    for (const reference of [`Task/${task.id}`, `ServiceRequest/${id}`])
      await first.remove(reference);
    await gateway.deliver(other);
    await gateway.deliver(newOrder('P3'));
    expect(await gateway.orders('P2')).to.eql([]);

    await first.close();
    const second = keep(await startTestSandbox({ port: Number(new URL(first.url).port) }));
    await gateway.deliver(newOrder('P4'), ...texts);
    const statuses = async () =>
      (await second.search('ServiceRequest?identifier=P1')).map(({ status }) => status);
    await until(async () => (await statuses()).join() === 'revoked');
  });

  it('that ignores the escapes in a search is noticed, and gets no second Patient', async () => {
    const patient = pid('12,3^^^NORTH^MR');
    const server = await behind({ ignoresEscapes: true });
    const gateway = await server.start();
    const { warnings } = await gateway.deliver(newOrder('P1', CBC, patient));
    expect(warnings.map(({ text }) => text).join()).to.include('ignores the escapes');
    expect((await gateway.deliver(newOrder('P2', CBC, patient))).state).to.equal('delivered');
    await server.only('Patient');

    const sound = await (await behind({})).start();
    const noticed = (await sound.deliver(newOrder('P1', CBC, patient))).warnings;
    expect(JSON.stringify(noticed)).not.to.include('escapes');
  });

  describe('that is exported from', () => {
    async function exporting(limits: Limits, written: object = {}) {
      const lab = keep(await startLab());
      const settings = {
        export: { interval: '50ms' },
        destinations: [lab.destination()],
        ...written,
      };
      const server = await behind(limits, {}, settings);
      const start = async () => {
        const gateway = await server.start();
        await polled(gateway);
        return gateway;
      };
      const heard = () =>
        lab.received.map(({ get }) => `${get('ORC-1')} ${get('ORC-2').split('^')[0]}`);
      return { ...server, lab, start, heard };
    }
    async function failures({ messages }: any) {
      const { items } = await messages.search({ direction: 'out', state: 'failed' });
      return Promise.all(items.map(async ({ id }) => (await messages.get(id)).error.text));
    }

    it("and keeps no history still gets an older order's cancel to the lab", async () => {
      const server = await exporting({ noOldVersions: true });
      const order = await server.place('P1', { authoredOn: '2020-01-01T00:00:00Z' });
      await server.start();
      await server.change(order, { status: 'revoked' });
      await server.lab.nth(1);
      expect(server.heard()).to.eql(['CA P1']);
    });

    it("and reuses ids after a restore gets nothing sent under the earlier order's number", async () => {
      const lab = keep(await startLab());
      const first = await startTestSandbox();
      const gateway = keep(
        await startTestGateway({
          fhir: { url: first.url },
          export: { interval: '50ms' },
          destinations: [lab.destination()],
        }),
      );
      await polled(gateway);
      /** As a server that counts its ids, so that a restored one gives out 1 again. */
      async function placeAsFirst(server: TestSandbox, placer: string, patient: object) {
        await server.client.transaction(
          [patient, fhirOrder(placer, 'Patient/1')].map((resource: any) => ({
            resource: { ...resource, id: '1' },
            request: { method: 'PUT', url: `${resource.resourceType}/1` },
          })),
        );
      }
      await placeAsFirst(first, 'P1', fhirPatient('1001'));
      await lab.nth(1);
      await gateway.drained();

      await first.close();
      const second = keep(await startTestSandbox({ port: Number(new URL(first.url).port) }));
      const other = fhirPatient('2002', { name: [{ family: 'Other' }], birthDate: '1990-03-04' });
      await placeAsFirst(second, 'P2', other);
      await polled(gateway).then(gateway.drained);
      await placerOn(second.client).change('ServiceRequest/1', { status: 'revoked' });
      await polled(gateway).then(gateway.drained);
      const heard = lab.received.map(({ get }) =>
        ['ORC-1', 'ORC-2', 'PID-3'].map((field) => get(field).split('^')[0]).join(' '),
      );
      expect(heard).to.eql(['NW P1 1001', 'NW P2 2002', 'CA P2 2002']);
    });

    const deep = `"extension":${'[{"url":"urn:x","valueDecimal":1.50,"extension":'.repeat(5000)}[]${'}]'.repeat(5000)}`;
    const BAD: [
      name: string,
      limits: Limits,
      order: object,
      condition: object | undefined,
      cause: string,
    ][] = [
      [
        'is too large',
        {},
        { note: [{ text: 'x'.repeat(600_000) }] },
        undefined,
        'limits.fhirResponse',
      ],
      [
        'names what is too large',
        {},
        {},
        { note: [{ text: 'x'.repeat(600_000) }] },
        'limits.fhirResponse',
      ],
      [
        'is too deep',
        { alter: (body) => body.replaceAll('"language":"en"', deep) },
        { language: 'en' },
        undefined,
        'nested',
      ],
      ['names what is forbidden', { forbids: 'Condition/' }, {}, {}, '403'],
    ];
    for (const [name, limits, more, condition, cause] of BAD) {
      it(`goes on past an order that ${name}, which fails`, async () => {
        const server = await exporting(limits, {
          limits: { fhirResponse: limits.alter ? '8MB' : '512KB' },
        });
        const gateway = await server.start();
        const patient = await server.create(fhirPatient('2002'));
        const reference =
          condition &&
          (await server.create({
            resourceType: 'Condition',
            subject: { reference: patient },
            ...condition,
          }));
        await server.create(
          fhirOrder('BAD', patient, { ...more, reasonReference: reference && [{ reference }] }),
        );
        await server.place('P1');
        await server.lab.nth(1);
        await polled(gateway);
        expect(server.heard()).to.eql(['NW P1']);
        expect(await failures(gateway))
          .to.have.length(1)
          .and.satisfy(([text]) => text.includes(cause));
      });
    }

    it('and whose clock is set back still gets new orders and cancels to the lab', async () => {
      let setBackAt = Infinity;
      const server = await exporting({
        clock: (time) => (time > setBackAt ? time - 600_000 : time),
      });
      await server.place('OLD');
      const gateway = await server.start();
      const order = await server.place('P1');
      await server.lab.nth(1);
      await gateway.drained();
      setBackAt = Date.now();
      await polled(gateway);
      await server.change(order, { status: 'revoked' });
      await server.place('P2');
      await server.lab.nth(3);
      await polled(gateway);
      expect(server.heard()).to.have.members(['NW P1', 'CA P1', 'NW P2']);
    });
  });
});

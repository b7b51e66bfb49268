import { readFileSync } from 'node:fs';
import { expect } from 'chai';
import { getRelease } from '../../src/fhir/releases/index.js';
import { RELEASE_NAMES } from '../../src/fhir/releases/release.js';
import { FAULTS } from '../chaos/faults.js';
import { runChaos } from '../chaos/run.js';
import { polled } from '../gateway/export/rig.js';
import { mutatedMessage } from '../mapping/mutations.js';
import { CLEAN } from '../model/checker.js';
import { seeded } from '../model/stories.js';
import { convert, numbers } from '../support/bundles.js';
import { placerOn } from '../support/fhir-orders.js';
import { gatewayFixture, startTestGateway } from '../support/gateway.js';
import { startLab } from '../support/lab.js';
import { GLUCOSE, message, obr, orc, pid } from '../support/orders.js';
import { until } from '../support/until.js';
import { faults, valueAt } from './peers/hl7v2-report.js';
import { PEER_TIMEOUT_MS, sharedFhirServer, sharedHl7v2, sharedValidator } from './peers/shared.js';
import { isError } from './peers/validator.js';

const RUN = Date.now().toString(36);
const ORDER_TYPES = { dstu2: 'DiagnosticOrder', stu3: 'ProcedureRequest' };
const ENDINGS = { dstu2: 'cancelled', stu3: 'cancelled' };

describe('each FHIR release', function () {
  this.timeout(PEER_TIMEOUT_MS);
  const { keep } = gatewayFixture();
  const sample = readFileSync('samples/lab/1-new.hl7', 'utf8');

  for (const name of RELEASE_NAMES) {
    it(`${name}: the validator passes a Bundle, and catches a broken one`, async () => {
      const { json } = await convert(sample, { release: name });
      const broken = json!.replace('"priority":"routine"', '"priority":"whenever"');
      const [valid, invalid] = await (await sharedValidator()).validate(name, [json!, broken]);
      expect(valid.filter(isError)).to.eql([]);
      expect(invalid.filter(isError)).to.not.be.empty;
    });

    it(`${name}: a story on HAPI ends in one correct order, and each step goes on to a destination`, async () => {
      const { url } = await sharedFhirServer(name);
      const lab = keep(await startLab());
      const destinations = [lab.destination({ filter: { code: ['57698-3', 'GLU'] } })];
      const gateway = keep(
        await startTestGateway({ fhir: { url }, destinations, export: { interval: '100ms' } }),
      );
      const [placer, filler] = [`P${RUN}^EHR`, `F${RUN}^LIS`];
      const patient = pid(`M${RUN}^^^RIVERSIDE^MR`, '19840317');
      const steps: string[] = [];
      const release = getRelease(name);
      const search = () =>
        gateway.fhir.search(`${ORDER_TYPES[name] ?? 'ServiceRequest'}?identifier=P${RUN}`);
      for (const text of [
        sample
          .replaceAll('L5001^EHR', placer)
          .replaceAll('L5002', `Q${RUN}`)
          .replace('700123', `M${RUN}`),
        message(patient, orc('OK', placer, filler)),
        message(patient, orc('XO', placer, '', { 7: '^^^^^S' }), obr(GLUCOSE)),
        message(orc('HD', placer)),
        message(orc('RL', '', filler)),
        message(orc('CA', placer)),
      ]) {
        await gateway.send(text);
        const { id } = await gateway.stored(text);
        const stored = await gateway.messages.waitForOutcome(id, PEER_TIMEOUT_MS);
        expect(stored!.state, stored!.error?.text).to.equal('delivered');
        await polled(gateway).then(gateway.drained);
        const [order] = await search();
        const [task] = release.holds('Task')
          ? await gateway.fhir.search(`Task?focus=${order.resourceType}/${order.id}`)
          : [];
        steps.push(String(task?.status ?? release.progressOf!(order)));
      }
      expect(steps).to.eql([
        'requested',
        'accepted',
        'accepted',
        'on-hold',
        'accepted',
        'cancelled',
      ]);
      expect(lab.controls()).to.eql(['NW', 'XO', 'HD', 'RL', 'CA']);

      const [native, ...others] = await search();
      const order: any = release.read(native);
      expect([others, native.status]).to.eql([[], ENDINGS[name] ?? 'revoked']);
      expect([numbers(order, 'FILL'), order.priority, order.code.coding[0].code]).to.eql([
        [`F${RUN}`],
        'stat',
        'GLU',
      ]);
      expect(order.patientInstruction).to.match(/^Nothing but water/);
    });

    it(`${name}: a series and a recollection on HAPI end rightly, and are valid`, async () => {
      const { url } = await sharedFhirServer(name);
      const gateway = keep(await startTestGateway({ fhir: { url } }));
      const [series, single] = [`S${RUN}^EHR`, `R${RUN}^EHR`];
      const patient = pid(`N${RUN}^^^RIVERSIDE^MR`);
      const lab = (placer: string, filler: string, status: string, drawn: string) =>
        message(
          { 3: 'LIS' },
          patient,
          orc('SC', placer, `${filler}${RUN}^LIS`, { 5: status }),
          obr(GLUCOSE, { 7: `20240310${drawn}`, 15: 'BLD' }),
        );
      for (const text of [
        message(patient, orc('NW', series, '', { 7: '1^Q6H^X3^202403100600' }), obr(GLUCOSE)),
        lab(series, 'A', 'CM', '0600'),
        lab(series, 'B', 'SC', '1200'),
        message(orc('DC', series, '', { 16: '^Discharged' })),
        message(patient, orc('NW', single), obr(GLUCOSE)),
        lab(single, 'C', 'IP', '0600'),
        lab(single, 'D', 'CM', '0700'),
      ]) {
        await gateway.send(text);
        const { id } = await gateway.stored(text);
        const stored = await gateway.messages.waitForOutcome(id, PEER_TIMEOUT_MS);
        expect(stored!.state, stored!.error?.text).to.equal('delivered');
      }

      const release = getRelease(name);
      const type = release.orderTypes[0];
      const natives = await gateway.fhir.search(`${type}?identifier=S${RUN},R${RUN}`);
      const lines = natives.map((native) => {
        const { identifier, status, basedOn } = release.read(native) as any;
        const names = identifier.flatMap(({ type, value, use }) =>
          type ? value[0] + (use ?? '') : [],
        );
        return [...names.sort(), status, ...(basedOn ? ['child'] : [])].join(' ');
      });
      expect(lines).to.have.members([
        'S revoked',
        'A S completed child',
        'B S revoked child',
        'Cold D R completed',
      ]);
      const focus = natives.map(({ id }) => `${type}/${id}`).join(',');
      const tasks = release.holds('Task') ? await gateway.fhir.search(`Task?focus=${focus}`) : [];
      const texts = [...natives, ...tasks].map((resource) => JSON.stringify(resource));
      const issues = await (await sharedValidator()).validate(name, texts);
      expect(issues.flat().filter(isError)).to.eql([]);
    });
  }
});

describe('HAPI FHIR as R4', function () {
  this.timeout(PEER_TIMEOUT_MS);
  const { keep } = gatewayFixture();

  it('validates what is made of messages that are full of odd values', async () => {
    const made = Array.from({ length: 100 }, (_, seed) =>
      convert(mutatedMessage(seeded(seed))).catch(() => undefined),
    );
    const bundles = (await Promise.all(made)).flatMap((result) => result?.json ?? []);
    expect(bundles.length).to.be.above(50);
    expect((await (await sharedValidator()).validate('r4', bundles)).flat().filter(isError)).to.eql(
      [],
    );
  });

  it('has its new, changed, held, cancelled and deleted orders reach HAPI HL7v2, in order', async () => {
    const { url } = await sharedFhirServer('r4');
    const receiver = keep(await (await sharedHl7v2()).listen());
    const destinations = [
      { name: 'lis', host: '127.0.0.1', port: receiver.port, message: 'OML^O21' },
    ];
    const gateway = keep(
      await startTestGateway({ fhir: { url }, destinations, export: { interval: '100ms' } }),
    );
    const { place, change } = placerOn(gateway.fhir);
    const received = (count: number) =>
      until(async () => (await receiver.received()).length === count);
    await polled(gateway);

    const order = await place(`W${RUN}`);
    for (const [index, changes] of [
      { priority: 'stat' },
      { status: 'on-hold' },
      { status: 'revoked' },
    ].entries()) {
      await received(index + 1).then(() => change(order, changes));
    }
    const doomed = await received(4).then(() => place(`X${RUN}`));
    await received(5).then(() => fetch(`${url}/${doomed}`, { method: 'DELETE' }));
    await received(6);
    const messages = await receiver.received();
    expect(messages.map((one) => valueAt(one, 'ORC-1'))).to.eql([
      'NW',
      'XO',
      'HD',
      'CA',
      'NW',
      'CA',
    ]);
    expect(messages.flatMap(faults)).to.eql([]);
  });

  it('ends as the model says after a short chaos run', async () => {
    const { url } = await sharedFhirServer('r4');
    const { findings, figures } = await runChaos({
      fhirUrl: url,
      seed: 1,
      messages: 400,
      faults: 11,
      // Each fault of a process or a server, once.
      kinds: Object.keys(FAULTS).filter((name) => !/poison|hook|clock/.test(name)),
    });
    console.log(JSON.stringify(figures));
    expect(findings).to.eql(CLEAN);
  });
});

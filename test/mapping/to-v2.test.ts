import { readFileSync } from 'node:fs';
import { expect } from 'chai';
import { configFrom } from '../../src/config/index.js';
import { gatherFromResources } from '../../src/fhir/graph/from-resources.js';
import { buildOutgoing } from '../../src/gateway/export/build.js';
import { toV2 } from '../../src/index.js';
import { planOnRequest } from '../../src/gateway/export/rules/messages.js';
import { parseMessage } from '../../src/v2/message.js';
import { convert } from '../support/bundles.js';
import { fhirOrder, fhirPatient } from '../support/fhir-orders.js';

const PATIENT = { ...fhirPatient(), id: 'p' };
const order = (more: object = {}) => fhirOrder('W1', 'Patient/p', { id: 'o', ...more });
const exported = async (resources: object[], options = {}) =>
  (await toV2(resources, options)).messages.map((text) => parseMessage(text));
const names = (message) => message.segments.map(({ name }) => name).join(' ');

async function forDestination(resources: any[], written: object, hook?) {
  const [destination] = configFrom({
    destinations: [{ name: 'lis', host: '127.0.0.1', port: 2576, ...written }],
  }).destinations;
  const { messages } = planOnRequest(gatherFromResources(resources).graphs, destination);
  return Promise.all(
    messages.map(async (one) => parseMessage((await buildOutgoing(one, destination, hook)).text)),
  );
}

describe('writing a FHIR order as v2', () => {
  const sample = readFileSync('samples/lab/1-new.hl7');

  for (const [message, version, segments, priority] of [
    ['ORM^O01', '2.3', 'MSH PID PV1 IN1 ORC OBR NTE DG1 OBX', 'ORC-7.6'],
    ['OML^O21', '2.5.1', 'MSH PID PV1 IN1 ORC TQ1 OBR NTE DG1 OBX SPM', 'TQ1-9'],
    ['OMI^O23', '2.6', 'MSH PID PV1 IN1 ORC TQ1 OBR NTE DG1 OBX IPC', 'TQ1-9'],
  ]) {
    it(`lays ${message} ${version} out as its version does`, async () => {
      const [first] = await exported([(await convert(sample)).bundle], { message, version });
      expect(names(first)).to.equal(segments);
      expect([priority, 'ORC-2.2', 'OBR-4.6', 'OBX-5'].map((path) => first.get(path))).to.eql([
        'R',
        'EHR',
        '99LAB',
        '68.50',
      ]);
    });
  }

  for (const release of ['dstu2', 'stu3', 'r5'] as const) {
    it(`writes the same from an order of ${release}`, async () => {
      const bodies = async (name) =>
        (
          await exported([(await convert(sample, { release: name })).bundle], {
            message: 'OML^O21',
          })
        ).map(({ segments }) => segments.slice(1).join('\n'));
      expect(await bodies(release)).to.eql(await bodies('r4'));
    });
  }

  it('escapes a CR or a delimiter, so that a value makes no segment and no field', async () => {
    const text = 'a|b^c~d\\e&f\rORC|CA|W1\x1c';
    const [message] = await exported([
      { ...PATIENT, name: [{ family: text }] },
      order({ note: [{ text }] }),
    ]);
    expect(names(message)).to.equal('MSH PID ORC OBR NTE');
    expect(message.get('PID-5.1')).to.match(/^a\|b\^c~d\\e&f\sORC\|CA\|W1/);
    expect(message.get('PID-7')).to.equal('19800102');
  });

  const URL = 'https://fhir.example.org/r4';
  const bundle = (fullUrl: string, subject: string) => ({
    resourceType: 'Bundle',
    entry: [
      { fullUrl, resource: PATIENT },
      { fullUrl: `${URL}/ServiceRequest/o`, resource: order({ subject: { reference: subject } }) },
    ],
  });
  for (const [kind, resources] of Object.entries({
    absolute: [bundle(`${URL}/Patient/p`, `${URL}/Patient/p`)],
    versioned: [bundle(`${URL}/Patient/p`, 'Patient/p/_history/3')],
    'urn:uuid': [bundle('urn:uuid:1', 'urn:uuid:1')],
    contained: [order({ contained: [PATIENT], subject: { reference: '#p' } })],
  })) {
    it(`resolves a ${kind} reference`, async () => {
      expect((await exported(resources))[0].get('PID-3')).to.equal('1001');
    });
  }

  it("does not take another server's patient for the one with the same id", async () => {
    const { withheld } = await toV2(
      bundle(`${URL}/Patient/p`, 'https://other.example.org/Patient/p'),
    );
    expect(withheld[0].reason).to.include('was not found');
  });

  it('sends a period that has no unit as text that says so, with a warning', async () => {
    const resources = [PATIENT, order({ occurrenceTiming: { repeat: { period: 6 } } })];
    const { messages, warnings } = await toV2(resources, { message: 'OML^O21' });
    expect(parseMessage(messages[0]).get('TQ1-11')).to.equal('1 times every 6 (no unit)');
    expect(warnings.join()).to.include('sent as text');
  });

  it('gives an order with no placer number a short and stable one, and test data never leaves as P', async () => {
    const meta = { security: [{ code: 'HTEST' }] };
    const [message] = await exported([PATIENT, order({ identifier: undefined, meta })]);
    expect([message.get('ORC-2'), message.get('MSH-11')]).to.eql(['GEESR2AA6ZJ04DL', 'T']);
  });

  it("uses a destination's header, zone, authorities, code maps and hook", async () => {
    const [message] = await forDestination(
      [PATIENT, order({ authoredOn: '2026-07-01T12:00:00Z' })],
      {
        header: { receivingApplication: 'LIS' },
        timezone: 'Europe/Berlin',
        identifierSystems: { HOSP: 'urn:oid:2.999.1' },
        codes: { service: { '2823-3': { code: 'K', system: '99LIS' } } },
      },
      async (one) => parseMessage(`${one}ZOR|1\r`),
    );
    const values = ['MSH-5', 'ORC-9', 'PID-3.4', 'OBR-4', 'OBR-4.4', 'ZOR-1'].map((path) =>
      message.get(path),
    );
    expect(values).to.eql(['LIS', '20260701140000+0200', 'HOSP', 'K', '2823-3', '1']);
  });

  it('puts the orders of one requisition in one message, on request', async () => {
    const messages = await forDestination([(await convert(sample)).bundle], {
      groupByRequisition: true,
    });
    expect(messages.map((one) => one.all('ORC').length)).to.eql([2]);
  });
});

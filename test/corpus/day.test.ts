import { expect } from 'chai';
import { numbers } from '../support/bundles.js';
import { gatewayFixture, startTestGateway } from '../support/gateway.js';
import { RawPeer } from '../support/mllp.js';
import { startTestSandbox } from '../support/sandbox.js';
import { until } from '../support/until.js';
import { messagesOf } from './corpus.js';
import { segmentsOf } from './result-files.js';

const PATIENCE = 10 * 60_000;
const REPORT_STATUS = { P: 'preliminary', F: 'final', C: 'corrected' };

/** What the day must leave, read from its messages with no code of the product's. */
function expectations(messages: Buffer[]) {
  const mergedInto = new Map<string, string>();
  const orders = new Map<string, { patient: string; isDone: boolean }>();
  const reports = new Map<string, { patient: string; facts: string[] }>();
  for (const bytes of messages) {
    const segments = segmentsOf(bytes.toString());
    const [pid, mrg, orc, obr] = ['PID', 'MRG', 'ORC', 'OBR'].map((name) =>
      segments.find(([own]) => own === name),
    );
    const patient = pid?.[3].split('^')[0] ?? '';
    if (mrg) mergedInto.set(mrg[1].split('^')[0], patient);
    if (orc?.[1] === 'NW') orders.set(orc[2], { patient, isDone: false });
    if (!obr || !segments[0][8].startsWith('ORU')) continue;
    const order = orders.get(obr[2]);
    if (order && obr[25] !== 'P') order.isDone = true;
    const values = segments
      .filter((obx) => obx[0] === 'OBX' && obx[2] === 'NM')
      .map((obx) => `${obx[3].split('^')[0]}=${obx[5]}`);
    const facts = [REPORT_STATUS[obr[25]], order ? obr[2] : 'no order', ...values.sort()];
    reports.set(obr[3], { patient, facts });
  }
  const survivor = (number: string): string =>
    mergedInto.has(number) ? survivor(mergedInto.get(number)!) : number;
  return {
    merges: mergedInto.size,
    orders: [...orders].map(
      ([number, { patient, isDone }]) =>
        `${number} ${survivor(patient)} ${isDone ? 'completed' : 'active'}`,
    ),
    reports: [...reports].map(([number, { patient, facts }]) =>
      [number, survivor(patient), ...facts].join(' '),
    ),
  };
}

describe("a simulated hospital's day", function () {
  this.timeout(PATIENCE);
  const { keep } = gatewayFixture();

  it('leaves each order and report in its last state, on the surviving patient', async () => {
    const messages = await messagesOf('day/simulated-hospital.hl7');
    const expected = expectations(messages);
    expect([expected.orders.length, expected.reports.length, expected.merges]).to.eql([
      323, 310, 25,
    ]);

    const { url } = keep(await startTestSandbox());
    const feed = { results: 'reports', adt: true, timezone: 'Europe/London' };
    const gateway = keep(await startTestGateway({ fhir: { url, timeout: '2m' }, feed }));
    const peer = keep(await RawPeer.connect(gateway.portOf()));
    for (const bytes of messages) peer.send(bytes);
    const states = async () => (await gateway.messages.overview()).states;
    await until(async () => {
      const { queued, ...finished } = await states();
      const count = Object.values(finished).reduce((sum, n) => sum + n, 0);
      return queued === 0 && count >= messages.length;
    }, PATIENCE);

    const { items: failed } = await gateway.messages.search({ state: ['failed', 'rejected'] });
    expect(failed).to.eql([]);
    expect((await states()).delivered).to.equal(messages.length);
    expect((await gateway.services.queue.attention.list({})).items).to.eql([]);

    const all = new Map<string, any>();
    const ofType = async (type: string) => {
      const found: any[] = await gateway.fhir.search(`${type}?_count=1000`);
      for (const resource of found) all.set(`${type}/${resource.id}`, resource);
      return found;
    };
    await ofType('Patient');
    const [orders, reports, observations, tasks] = await Promise.all(
      ['ServiceRequest', 'DiagnosticReport', 'Observation', 'Task'].map(ofType),
    );
    const follow = (link: any) => all.get(link.reference);
    const patientOf = ({ subject }: any) => {
      const { active, identifier } = follow(subject);
      return active === false ? 'merged away' : identifier[0].value;
    };
    expect(
      orders.map((order) => `${numbers(order, 'PLAC')} ${patientOf(order)} ${order.status}`),
    ).to.have.members(expected.orders);
    expect(
      reports.map((report) => {
        const values = report.result
          .map(follow)
          .filter(({ valueQuantity }) => valueQuantity)
          .map(
            ({ code, valueQuantity: { comparator = '', value } }) =>
              `${code.coding[0].code}=${comparator}${String(value)}`,
          );
        const order = report.basedOn ? numbers(follow(report.basedOn[0]), 'PLAC') : 'no order';
        return [
          numbers(report, 'FILL'),
          patientOf(report),
          report.status,
          order,
          ...values.sort(),
        ].join(' ');
      }),
    ).to.have.members(expected.reports);

    const listed = reports.flatMap((report) => report.result.map((link) => [report, follow(link)]));
    expect(listed).to.have.length(observations.length);
    expect(
      listed.filter(([report, one]) => one.subject.reference !== report.subject.reference),
    ).to.eql([]);
    expect(tasks.flatMap(({ output = [] }) => output)).to.have.length(
      reports.filter(({ basedOn }) => basedOn).length,
    );
  });
});

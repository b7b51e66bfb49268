import { expect } from 'chai';
import { loadConfig } from '../../src/config/index.js';
import { loadFeed } from '../../src/gateway/channels/settings.js';
import { mapMessage } from '../../src/gateway/inbound/map.js';

const MESSAGE = [
  'MSH|^~\\&|EHR|NORTH|LIS|LAB|20260105083000||ORM^O01|1|P|2.3',
  'PID|1||1001||Sample^Renée||19800101|F',
  'PV1|1|O|||||4711^Example^Doctor',
  'ORC|NEW|P1|||||^^^^^2',
  'OBR|1|P1||0420^Creatinine',
  'ZOR|1||4100^Nephrology',
  'ORC|NEW|P2',
  'OBR|2|P2||ZINC^Zinc',
  'ZOR|1|Y',
].join('\r');

describe('the example lab feed', () => {
  let mapped: Awaited<ReturnType<typeof mapMessage>>['mapped'];
  const orders = () => mapped.orders.map(({ resource }) => resource);
  const warnings = () => mapped.warnings.map(({ text }) => text).join('\n');

  before(async () => {
    const { feeds, limits } = await loadConfig({ file: 'config/lab-feed.yaml', env: {} });
    const feed = await loadFeed(feeds[0]!, limits);
    ({ mapped } = await mapMessage(Buffer.from(MESSAGE, 'latin1'), feed));
  });

  it('adds LOINC from its CSV, keeps the local code, and warns of one that is not there', () => {
    const codings = orders()[0]?.code?.coding?.map(({ system, code }) => `${system}|${code}`);
    expect(codings).to.have.members([
      'http://loinc.org|2160-0',
      'https://example.org/lab-tests|0420',
    ]);
    expect(warnings()).to.include('ZINC');
  });

  it("translates the vendor's control codes and priorities", () => {
    expect(mapped.orders.map(({ event }) => event.action)).to.eql(['place', 'place']);
    expect(orders()[0]?.priority).to.equal('asap');
  });

  it('takes the requester from the visit, and the bare number for a shared one', () => {
    const requester = mapped.shared.find(
      ({ fullUrl }) => fullUrl === orders()[1]?.requester?.reference,
    );
    expect(requester?.identity[0]?.value).to.equal('4711');
    expect(mapped.subject?.identity[0]).to.include({
      system: 'https://example.org/mrn',
      value: '1001',
    });
  });

  it('reads each ZOR for its own order', () => {
    const [first, second] = orders();
    expect(first?.extension?.at(-1)?.valueCoding).to.eql({ code: '4100', display: 'Nephrology' });
    expect(second?.priority).to.equal('stat');
    expect(warnings()).to.include('ZOR-3 (order 2) names no cost centre');
  });
});

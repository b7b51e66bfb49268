import { join } from 'node:path';
import { expect } from 'chai';
import { isTransaction } from '../support/fault-proxy.js';
import { folderFixture } from '../support/folder.js';
import { gatewayFixture } from '../support/gateway.js';
import { newOrder } from '../support/orders.js';
import { gate } from '../support/queue.js';
import { redisSettings, until } from '../support/redis.js';
import { obx, oru, report } from '../support/results.js';

const feed = { results: 'reports' };
const ORDER = () => newOrder('P1^EHR', 'LYT^Electrolytes^L');
const results = (count: number, value: string, status: string) =>
  Array.from({ length: count }, (_, n) => obx(`T${n}`, value, status));

describe('results through the gateway', () => {
  const { start } = gatewayFixture();
  const folder = folderFixture();

  it("finishes a large report within a server's limit, though every third answer is lost", async () => {
    const gateway = await start(
      { feed, fhir: { maxTransactionEntries: 8 } },
      { medplumLimits: true },
    );
    await gateway.deliver(ORDER());
    let transactions = 0;
    const when = (request) => isTransaction(request) && ++transactions % 3 === 0;
    gateway.proxy.inject({ type: 'drop-response' }, { when, times: 2 });
    await gateway.deliver(oru(report('F', '0900'), ...results(20, '1', 'F')));
    gateway.proxy.inject({ type: 'drop-response' }, { when, times: 2 });
    const last = await gateway.deliver(oru(report('F', '1000'), ...results(20, '2.0', 'F')));

    const [stored, ...others] = await gateway.sandbox.search('DiagnosticReport');
    const observations = await gateway.sandbox.search('Observation');
    expect([last.state, stored.status, others]).to.eql(['delivered', 'amended', []]);
    expect(gateway.proxy.counts.faults).to.be.at.least(3);
    expect(observations.map(({ valueQuantity }) => String(valueQuantity.value))).to.eql(
      Array(20).fill('2.0'),
    );
    expect(stored.result.map(({ reference }) => reference)).to.have.members(
      observations.map(({ id }) => `Observation/${id}`),
    );
    const { status, task } = await gateway.order('P1');
    expect([status, task.output.map(({ valueReference }) => valueReference.reference)]).to.eql([
      'completed',
      [`DiagnosticReport/${stored.id}`],
    ]);
  });

  it("lists a report once on its Task, though another worker creates it between this one's reads", async () => {
    const gateway = await start({ feed });
    await gateway.deliver(ORDER());
    const other = await gateway.another({ redis: await redisSettings() });
    const final = oru(report('F', '0900'), ...results(1, '1', 'F'));
    const { open, opened } = gate();
    const when = ({ url, body }) => /Task[/?]/.test(url + body);
    gateway.proxy.inject({ type: 'hold', until: opened }, { when, times: 1 });
    await gateway.send(final);
    await until(() => gateway.proxy.counts.faults > 0);
    await other.deliver(final);
    open();
    await gateway.drained();
    expect((await gateway.order('P1')).task.output).to.have.length(1);
  });

  it('applies code maps and the hook for results, and not the hook for orders', async () => {
    const hooks = `
      export const afterMapping = (mapped, { warn }) => warn('order hook');
      export function afterResultMapping({ reports }) { reports[0].resource.conclusion = 'Seen'; }`;
    const codes = { 'OBR-25': { DONE: 'F' }, 'OBX-11': { DONE: 'F' } };
    const path = join(folder({ 'hooks.mjs': hooks }), 'hooks.mjs');
    const gateway = await start({ feed: { ...feed, codes, hooks: path } });
    const { warnings } = await gateway.deliver(ORDER(), oru(report('DONE'), obx('K', '4', 'DONE')));
    const [stored] = await gateway.sandbox.search('DiagnosticReport?status=final');
    expect([stored.conclusion, warnings]).to.eql(['Seen', []]);
    expect(await gateway.sandbox.search('Observation?status=final')).to.have.length(1);
  });

  it('keeps a result waiting for its order only as long as the message is kept', async () => {
    const gateway = await start({ feed: { results: 'status' } });
    const { id } = await gateway.deliver(oru(report('F'), obx('K', '4', 'F')));
    expect(await gateway.messages.waitingFor(id)).to.eql({ reason: 'awaited-message' });
    expect(await gateway.messages.expire(0)).to.equal(1);
    expect((await gateway.deliver(ORDER())).state).to.equal('delivered');
    expect((await gateway.order('P1')).status).to.equal('active');
  });
});

import { expect } from 'chai';
import { numbers } from '../../support/bundles.js';
import { reply, type Received } from '../../support/lab.js';
import { END, VT } from '../../support/mllp.js';
import { GLUCOSE, message, obr, orc, pid } from '../../support/orders.js';
import { exportFixture } from './rig.js';

const ANSWERS = { NW: 'OK', XO: 'XR', HD: 'HR', RL: 'OR', CA: 'CR' };
const bare = ({ get }: Received) => get('ORC-2').split('^')[0];
/** A lab that drops the placer number's authority, and echoes the order in its own words. */
const obliging = (got: Received) =>
  reply(got, 'AA', orc(ANSWERS[got.get('ORC-1')], bare(got), 'F1'), obr(GLUCOSE, { 24: 'CH' }));
const FROM_LAB = { 3: 'LIS', 4: 'LAB' };

describe("writing a filler's answer back", () => {
  const { rig } = exportFixture();

  it('adds the filler number and the acceptance, and nothing loops', async () => {
    const { place, change, quiet, order, lab } = await rig({ feed: 'lab' }, obliging);
    const reference = await place('W1');
    await quiet();
    const accepted = await order('W1');
    expect([numbers(accepted, 'PLAC'), numbers(accepted, 'FILL')]).to.eql([['W1'], ['F1']]);
    expect([accepted.task.status, accepted.code.coding[0].code]).to.eql(['accepted', '2823-3']);

    for (const changes of [
      { priority: 'stat' },
      { status: 'on-hold' },
      { status: 'active' },
      { status: 'revoked' },
    ]) {
      await change(reference, changes);
      await quiet();
    }
    expect(lab.controls()).to.eql(['NW', 'XO', 'HD', 'RL', 'CA']);
    expect(lab.received[1].get('ORC-3')).to.match(/^F1/);
    expect((await order('W1')).task.status).to.equal('cancelled');
  });

  it('revokes an order that the filler cannot take, and sends no cancel for it', async () => {
    const { place, quiet, order, lab } = await rig({}, (got) =>
      reply(got, 'AE', orc('UA', bare(got))),
    );
    await place('W1');
    await quiet();
    const { status, task } = await order('W1');
    expect([status, task.status, lab.controls()]).to.eql(['revoked', 'rejected', ['NW']]);
  });

  it('reopens an order that the filler is unable to cancel, and does not place it again', async () => {
    const { place, change, quiet, order, lab } = await rig({}, (got) =>
      got.get('ORC-1') === 'CA' ? reply(got, 'AA', orc('UC', bare(got))) : obliging(got),
    );
    const reference = await place('W1');
    await quiet();
    await change(reference, { status: 'revoked' });
    await quiet();
    expect([(await order('W1')).status, lab.controls()]).to.eql(['active', ['NW', 'CA']]);
  });

  it('finds an order by the number that the gateway gave it, in a later message on a feed', async () => {
    const { place, quiet, deliver, sandbox, lab } = await rig({ feed: 'lab' });
    const reference = await place('', { identifier: undefined });
    await quiet();
    await deliver(message(FROM_LAB, orc('SC', bare(lab.received[0]), 'F1', { 5: 'CM' })));
    await quiet();
    const order = await sandbox.read(reference);
    expect([order.status, numbers(order, 'FILL'), lab.controls()]).to.eql([
      'completed',
      ['F1'],
      ['NW'],
    ]);
  });

  it('takes a response that comes late on the same connection', async () => {
    const { place, quiet, order, lab } = await rig();
    await place('W1');
    await quiet();
    lab.received[0].socket.write(VT + obliging(lab.received[0]) + END);
    await quiet();
    expect(numbers(await order('W1'), 'FILL')).to.eql(['F1']);
  });

  it("does not tell a filler its own change, but does send the placer's that came just before", async () => {
    const { place, change, quiet, deliver, proxy, lab } = await rig({ feed: 'lab' }, obliging);
    const reference = await place('W1');
    await quiet();
    const fillersChange = (priority: string) =>
      message(FROM_LAB, orc('XX', '', 'F1', { 7: `^^^^^${priority}` }));
    await deliver(fillersChange('A'));
    await quiet();
    expect(lab.controls()).to.eql(['NW']);

    const isPoll = ({ url }) => url.includes('_lastUpdated');
    const end = proxy.inject({ type: 'down' }, { when: isPoll });
    await change(reference, { note: [{ text: 'Use the left arm' }] });
    await deliver(fillersChange('S'));
    end();
    await quiet();
    expect(lab.controls()).to.eql(['NW', 'XO']);
    expect(lab.received[1].get('NTE-3')).to.equal('Use the left arm');
  });

  it('sends a release though the filler last spoke of the order as active', async () => {
    const { place, change, quiet, lab } = await rig({}, (got) =>
      got.get('ORC-1') === 'NW' ? obliging(got) : reply(got),
    );
    const reference = await place('W1');
    for (const status of ['on-hold', 'active']) {
      await quiet().then(() => change(reference, { status }));
    }
    await quiet();
    expect(lab.controls()).to.eql(['NW', 'HD', 'RL']);
  });

  it('lets no late confirmation undo what the placer has done since', async () => {
    const { place, change, quiet, deliver, order, lab } = await rig({ feed: 'lab' });
    const reference = await place('W1');
    for (const status of ['on-hold', 'active'])
      await quiet().then(() => change(reference, { status }));
    await quiet();
    await deliver(obliging(lab.received[1]));
    expect((await order('W1')).status).to.equal('active');
  });

  it('writes nothing if the answer names another patient', async () => {
    const { place, quiet, order, messages } = await rig({}, (got) =>
      reply(got, 'AA', pid('2002^^^&2.999.1&ISO^MR', '19990909'), orc('OK', bare(got), 'F1')),
    );
    await place('W1');
    await quiet();
    expect(numbers(await order('W1'), 'FILL')).to.eql([]);
    expect((await messages.search({ state: 'failed' })).items[0].error!.code).to.equal(
      'patient-mismatch',
    );
  });
});

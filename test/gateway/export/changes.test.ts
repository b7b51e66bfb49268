import { expect } from 'chai';
import { fhirPatient, placerNumber } from '../../support/fhir-orders.js';
import { startLab } from '../../support/lab.js';
import { message, newOrder, orc } from '../../support/orders.js';
import { until } from '../../support/until.js';
import { exportFixture, polled } from './rig.js';

describe('exporting what changes on the FHIR server', () => {
  const { rig, keep } = exportFixture();

  it('sends NW, XO, HD, RL and CA, and nothing for a change that the filler need not know', async () => {
    const { place, change, quiet, lab } = await rig();
    const order = await place('W1');
    for (const changes of [
      { priority: 'stat' },
      { language: 'en' },
      { status: 'on-hold' },
      { status: 'active' },
      { status: 'revoked' },
    ]) {
      await quiet();
      await change(order, changes);
    }
    await quiet();
    expect(lab.controls()).to.eql(['NW', 'XO', 'HD', 'RL', 'CA']);
    expect(lab.received.map(({ get }) => get('ORC-2'))).to.eql(Array(5).fill('W1^^2.999.2^ISO'));
  });

  it('cancels a deleted order, and discontinues one that is under way', async () => {
    const { place, change, create, sandbox, quiet, lab } = await rig();
    const [deleted, begun] = [await place('W1'), await place('W2')];
    await quiet();
    await sandbox.remove(deleted);
    await quiet();
    await create({
      resourceType: 'Task',
      status: 'in-progress',
      intent: 'order',
      focus: { reference: begun },
    });
    await change(begun, { status: 'revoked' });
    await quiet();
    expect(lab.controls()).to.eql(['NW', 'NW', 'CA', 'DC']);
  });

  it('replaces an order with RP and RO in one message', async () => {
    const { place, quiet, lab } = await rig();
    const old = await place('W1');
    await quiet();
    await place('W2', { replaces: [{ reference: old }] });
    await quiet();
    expect(lab.received[1].text.match(/ORC\|..\|W./g)).to.eql(['ORC|RP|W1', 'ORC|RO|W2']);
  });

  it('fails an order that it cannot state where the operator sees it, until it is mended', async () => {
    const { place, create, change, quiet, outgoing, url, lab } = await rig();
    const patient = await create(fhirPatient('', { identifier: undefined }));
    await place('W1', { subject: { reference: patient } });
    const modified = await place('W2', {
      modifierExtension: [{ url: 'urn:x', valueBoolean: true }],
    });
    await quiet();
    const failures = await outgoing('failed');
    expect(failures.map(({ error }) => error!.code)).to.eql(['no-patient', 'modifier']);
    expect(failures.map(({ terms }) => terms.numbers)).to.eql([['W1'], ['W2']]);

    await change(patient, fhirPatient('2002'));
    await fetch(`${url}/api/messages/${failures[0].id}/retry`, { method: 'POST' });
    await lab.nth(1);
    await change(modified, { modifierExtension: undefined });
    await quiet();
    expect(lab.controls()).to.eql(['NW', 'NW']);
    expect(await outgoing('failed')).to.eql([]);
  });

  it('begins at the first start, takes older orders as known, and goes on after a restart', async () => {
    const first = await rig();
    const [old, draft] = [
      await first.place('OLD'),
      await first.place('DRAFT', { status: 'draft' }),
    ];
    await first.quiet();
    await first.close();
    await first.place('MEANWHILE');
    await until(
      (
        (then) => () =>
          Date.now() > then + 2
      )(Date.now()),
    );

    const added = keep(await startLab());
    const second = await first.another({
      destinations: [first.lab.destination(), added.destination({ name: 'ris' })],
    });
    await polled(second);
    await first.change(old, { status: 'revoked' });
    await first.change(draft, { status: 'active' });
    await polled(second).then(second.drained);
    const told = (lab) =>
      lab.received.map(({ get }) => `${get('ORC-1')} ${get('ORC-2').split('^')[0]}`);
    expect(told(first.lab)).to.eql(['NW OLD', 'NW MEANWHILE', 'CA OLD', 'NW DRAFT']);
    expect(told(added)).to.eql(['CA OLD', 'NW DRAFT']);
  });

  it('exports what changed since a date, if told one', async () => {
    const first = await rig();
    await first.close();
    await first.place('W1');
    const added = keep(await startLab());
    await first.another({
      destinations: [added.destination({ name: 'ris' })],
      export: { since: '2020-01-01' },
    });
    expect((await added.nth(1)).get('ORC-1')).to.equal('NW');
  });

  it('polls in one process, and another takes over', async () => {
    const first = await rig();
    const second = await first.another();
    await first.place('W1');
    await first.quiet();
    expect(second.describe().info.watch).to.equal(undefined);
    await first.close();
    await first.place('W2');
    await polled(second).then(second.drained);
    expect(first.lab.controls()).to.eql(['NW', 'NW']);
  });

  it('catches up after an outage, and at once when a notification comes', async () => {
    const { place, proxy, url, lab, describe } = await rig({}, undefined, {
      export: { interval: '1s' },
    });
    const end = proxy.inject({ type: 'down' });
    await place('W1');
    await until(() => describe().info.watch?.error);
    end();
    expect((await fetch(`${url}/hooks/fhir`, { method: 'POST' })).status).to.equal(200);
    expect((await lab.nth(1)).get('ORC-1')).to.equal('NW');
  });

  it("relays a feed's orders to another system, and never back to their own", async () => {
    const own = keep(await startLab());
    const destinations = [own.destination({ name: 'ehr', feed: 'lab' })];
    const { deliver, quiet, lab } = await rig({}, undefined, { destinations });
    await deliver(newOrder('P1'));
    await quiet();
    await deliver(message(orc('CA', 'P1')));
    await quiet();
    expect(lab.controls()).to.eql(['NW', 'CA']);
    expect(own.controls()).to.eql([]);
  });

  it('does not cancel an order that was sent on request for failing the filter', async () => {
    const { place, change, quiet, url, lab } = await rig({ filter: { code: 'NONE' } });
    const reference = await place('W1');
    await fetch(`${url}/api/export?destination=lis`, {
      method: 'POST',
      body: JSON.stringify({ reference }),
    });
    await change(reference, { priority: 'stat' });
    await quiet();
    expect(lab.controls()).to.eql(['NW', 'XO']);
  });

  it('takes an order over HTTP, by reference or whole, and sends each change once', async () => {
    const { place, sandbox, url, lab, drained } = await rig({ filter: { code: 'NONE' } });
    const post = async (body: object, query = '?destination=lis') => {
      const response = await fetch(`${url}/api/export${query}`, {
        method: 'POST',
        body: JSON.stringify(body),
      });
      const { items }: any = await response.json();
      return [response.status, items[0].control ?? items[0].withheld.code];
    };
    const reference = await place('W1');
    expect(await post({ reference }, '')).to.eql([422, 'filtered']);
    const { id, meta, ...order } = await sandbox.read(reference);
    const whole = { ...order, identifier: [placerNumber('W2')] };
    expect(await post(whole)).to.eql([202, 'NW']);
    expect(await post(whole)).to.eql([202, 'unchanged']);
    expect(await post({ ...whole, status: 'revoked' })).to.eql([202, 'CA']);
    expect(await post({ ...whole, doNotPerform: true })).to.eql([422, 'do-not-perform']);
    await drained();
    expect(lab.controls()).to.eql(['NW', 'CA']);
  });
});

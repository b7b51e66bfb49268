import { expect } from 'chai';
import { readBatch } from '../../../src/gateway/export/load/batch.js';
import { exportChanges, exportOnRequest } from '../../../src/gateway/export/exporter.js';
import { retryMessage } from '../../../src/gateway/operator/retry.js';
import { numbers } from '../../support/bundles.js';
import { fhirOrder, fhirPatient } from '../../support/fhir-orders.js';
import { reply, type Received } from '../../support/lab.js';
import { message, obr, orc, pid } from '../../support/orders.js';
import { until } from '../../support/until.js';
import { exportFixture } from './rig.js';

const told = (received: Received[]) =>
  received.map(({ text }) => text.match(/(?<=\rORC\|)..\|\w+/g)!.join(' '));
const isPoll = ({ url }) => /_lastUpdated|_since/.test(url);

describe('exporting after something went wrong', () => {
  const { rig } = exportFixture();

  it('sends those orders of a retried requisition that are still wanted, as they are now', async () => {
    const { create, change, quiet, outgoing, services, sandbox, lab } = await rig(
      { groupByRequisition: true },
      (got) => reply(got, got.get('ORC-1') === 'NW' ? 'AE' : 'AA'),
    );
    const patient = await create(fhirPatient());
    const placed = await sandbox.client.transaction(
      ['W1', 'W2', 'W3'].map((number) => ({
        resource: fhirOrder(number, patient, { requisition: { value: 'R1' } }),
        request: { method: 'POST', url: 'ServiceRequest' },
      })),
    );
    await quiet();
    await change(placed[0].reference, { status: 'revoked' });
    await change(placed[1].reference, { status: 'on-hold' });
    await quiet();
    lab.answer = (got) => reply(got);
    const earlier = lab.received.length;
    for (const { id } of await outgoing('failed')) await retryMessage(services, id, { actor: 't' });
    await until(async () => (await outgoing('queued')).length === 0);
    const resent = told(lab.received.slice(earlier));
    expect(resent).to.have.members(['NW|W2', 'HD|W2', 'NW|W3']);
    expect(resent.indexOf('NW|W2')).to.be.below(resent.indexOf('HD|W2'));
  });

  it('takes up where it was when Redis loses its data', async () => {
    const { place, change, quiet, services, lab } = await rig();
    const [cancelled] = [await place('W1'), await place('W2')];
    await quiet();
    const { state } = services.queue;
    const all: [string, string][] = [];
    for await (const entry of state.entries('')) all.push(entry);
    await state.change(all.map(([name, expected]) => ({ name, expected, value: undefined })));
    await change(cancelled, { status: 'revoked' });
    await quiet();
    expect(told(lab.received)).to.eql(['NW|W1', 'NW|W2', 'CA|W1']);
  });

  it('loses no release to a crash after the change, and revives no order from an old version', async () => {
    const { place, change, sandbox, proxy, services, drained, lab } = await rig();
    proxy.inject({ type: 'down' }, { when: isPoll });
    const destination = services.settings().destinations.get('lis')!;
    const reference = await place('W1');
    const read = async () => readBatch([await sandbox.read(reference)], services);
    const poll = async (to = destination) =>
      exportChanges(await read(), to, { start: 0 }, services);
    await poll();
    await change(reference, { status: 'on-hold' }).then(() => poll());

    await change(reference, { status: 'active', priority: 'stat' });
    const header = {
      get sendingFacility() {
        if (written) throw new Error('crash');
        return 'HOSP';
      },
    };
    let written = false;
    const hooks = { beforeSending: () => void (written = true) };
    await poll({ ...destination, header, hooks } as any).catch(() => {});
    await poll();

    const old = await read();
    await change(reference, { status: 'revoked' }).then(() => poll());
    await exportOnRequest(old, destination, { filtered: true }, services);
    await exportChanges(old, destination, { start: 0 }, services);
    await drained();
    expect(lab.controls()).to.eql(['NW', 'HD', 'XO', 'RL', 'CA']);
  });

  it("does not take a lab's cancel for an app's when it falls between reading order and Task", async () => {
    const { place, deliver, quiet, sandbox, proxy, services, drained, lab } = await rig({
      feed: 'lab',
    });
    const reference = await place('W1');
    await lab.nth(1);
    await deliver(message(orc('SC', 'W1^^2.999.2^ISO', 'F1', { 5: 'SC' }))).then(quiet);
    proxy.inject({ type: 'down' }, { when: isPoll });
    const stale = await sandbox.read(reference);
    await deliver(message(orc('OC', 'W1^^2.999.2^ISO', 'F1')));
    const options = { start: 0, again: new Set([reference]) };
    const destination = services.settings().destinations.get('lis')!;
    await exportChanges(await readBatch([stale], services), destination, options, services).then(
      drained,
    );
    expect(lab.controls()).to.eql(['NW']);
  });

  it('holds and cancels an order that has gained a character which cannot be sent', async () => {
    const { place, change, outgoing, lab } = await rig({ charset: '8859/1' });
    const reference = await place('W1');
    await lab.nth(1);
    await change(reference, { status: 'on-hold', note: [{ text: 'Ask Dvořák' }] });
    await lab.nth(2);
    expect((await outgoing('failed')).map(({ error }) => error!.code)).to.eql(['unwritable']);
    await change(reference, { status: 'revoked' });
    await lab.nth(3);
    expect(lab.controls()).to.eql(['NW', 'HD', 'CA']);
  });

  it('ends a replacement that the filler refuses, and can still cancel the old order', async () => {
    const { place, change, quiet, order, lab } = await rig({}, (got) =>
      got.get('ORC-1') === 'RP' ? reply(got, 'AA', orc('UM', 'W1')) : reply(got),
    );
    const old = await place('W1');
    await lab.nth(1);
    await place('W2', { replaces: [{ reference: old }] });
    await quiet();
    expect((await order('W2')).status).to.equal('revoked');
    await change(old, { status: 'revoked' });
    await quiet();
    expect(told(lab.received)).to.eql(['NW|W1', 'RP|W1 RO|W2', 'CA|W1']);
  });

  it('takes an echoed NW, and a confirmation that names no message, for answers', async () => {
    const { place, change, deliver, order, lab } = await rig({ feed: 'lab' }, (got) =>
      got.get('ORC-1') === 'NW'
        ? reply(got, 'AA', pid('1001^^^&2.999.1&ISO^MR'), orc('NW', 'W1', 'F1'), obr('2823-3'))
        : reply(got),
    );
    const reference = await place('W1');
    for (const [index, status] of ['on-hold', 'active'].entries()) {
      await lab.nth(index + 1).then(() => change(reference, { status }));
    }
    await lab.nth(3);
    await deliver(message(orc('HR', 'W1^^2.999.2^ISO')));
    const found = await order('W1');
    expect([found.status, numbers(found, 'FILL')]).to.eql(['active', ['F1']]);
  });
});

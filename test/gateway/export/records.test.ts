import { expect } from 'chai';
import { pruneLinks } from '../../../src/gateway/export/links.js';
import { allRecords, recordName } from '../../../src/gateway/export/records.js';
import { retryMessage } from '../../../src/gateway/operator/retry.js';
import { fhirOrder, fhirPatient } from '../../support/fhir-orders.js';
import { reply, startLab, type Received } from '../../support/lab.js';
import { END, VT } from '../../support/mllp.js';
import { message, orc } from '../../support/orders.js';
import { until } from '../../support/until.js';
import { exportFixture, polled } from './rig.js';

const told = (received: Received[]) =>
  received.map(({ text }) => text.match(/(?<=\rORC\|)..\|\w+/g)!.join(' '));
const refusing = (got: Received) => reply(got, 'AE');

describe("a destination's record of what it was told", () => {
  const { rig, keep } = exportFixture();
  const expireAll = (messages) =>
    until(async () => {
      await messages.expire(0);
      return (await messages.search({ state: ['delivered', 'skipped'] })).items.length === 0;
    });

  it('keeps a retried XO from undoing a newer one that has expired', async () => {
    const { place, change, quiet, drained, outgoing, messages, services, lab } = await rig();
    const order = await place('W1');
    await lab.nth(1);
    lab.answer = refusing;
    await change(order, { priority: 'asap' }).then(quiet);
    lab.answer = (got) => reply(got);
    await change(order, { priority: 'stat' }).then(quiet);
    await expireAll(messages);
    await retryMessage(services, (await outgoing('failed'))[0].id, { actor: 'test' }).then(drained);
    expect(lab.received.map(({ get }) => get('ORC-7').slice(-1))).to.eql(['', 'A', 'S']);
  });

  it('places one order of a refused requisition once, also after that NW has expired', async () => {
    const { create, change, quiet, messages, sandbox, lab } = await rig(
      { groupByRequisition: true },
      refusing,
    );
    const patient = await create(fhirPatient());
    const [{ reference }] = await sandbox.client.transaction(
      ['W1', 'W2'].map((number) => ({
        resource: fhirOrder(number, patient, { requisition: { value: 'R1' } }),
        request: { method: 'POST', url: 'ServiceRequest' },
      })),
    );
    await quiet();
    lab.answer = (got) => reply(got);
    await change(reference, { priority: 'asap' }).then(quiet);
    await expireAll(messages);
    await change(reference, { priority: 'stat' });
    await lab.nth(3);
    expect(told(lab.received).slice(1)).to.eql(['NW|W1', 'XO|W1']);
  });

  it("does not send a lab its own hold once the ledger's list of messages is full", async () => {
    const { place, change, deliver, quiet, sandbox, lab } = await rig({ feed: 'lab' });
    const reference = await place('W1');
    await lab.nth(1);
    await deliver(message(orc('SC', 'W1^^2.999.2^ISO', 'F1', { 5: 'SC' })));
    const { extension }: any = await sandbox.read(reference);
    const state = extension
      .flatMap((one) => one.extension ?? [])
      .find(({ url }) => url === 'state');
    const applied = Array.from({ length: 200 }, (_, index) => `earlier-${index}`);
    state.valueString = JSON.stringify({ ...JSON.parse(state.valueString), applied, count: 200 });
    await change(reference, { extension }).then(quiet);
    await deliver(message(orc('OH', 'W1^^2.999.2^ISO', 'F1'))).then(quiet);
    expect([(await sandbox.read(reference)).status, lab.controls()]).to.eql(['on-hold', ['NW']]);
  });

  it('takes a refusal that follows the commit ACK on the same connection', async () => {
    const { place, change, drained, outgoing, lab } = await rig({ ack: { timeout: '1s' } }, (got) =>
      reply(got, 'CA'),
    );
    const order = await place('W1');
    const first = await lab.nth(1);
    await drained();
    first.socket.write(VT + reply(first, 'AR') + END);
    expect((await lab.nth(2)).text).to.equal(first.text);
    await drained();
    first.socket.write(VT + reply(first, 'AE') + END);
    const [failed] = await until(async () =>
      ((all) => all.length > 0 && all)(await outgoing('failed')),
    );
    expect(failed.error!.code).to.equal('destination-ae');
    await change(order, { priority: 'stat' });
    expect((await lab.nth(3)).get('ORC-1')).to.equal('NW');
  });

  it('follows a destination that is renamed with a backlog, and reports one that is gone', async () => {
    const gone = await startLab();
    await gone.close();
    const destinations = [gone.destination({ name: 'ris' })];
    const first = await rig({}, (got) => reply(got, 'AR'), { destinations });
    const order = await first.place('W1');
    await first.lab.nth(1);
    await polled(first).then(first.close);
    await first.change(order, { status: 'revoked' });
    first.lab.answer = (got) => reply(got);
    const earlier = first.lab.received.length;
    const second = await first.another({ destinations: [first.lab.destination({ name: 'core' })] });
    await first.lab.nth(earlier + 2);
    expect(told(first.lab.received.slice(earlier))).to.eql(['NW|W1', 'CA|W1']);
    const { items } = await second.services.queue.attention.list();
    expect(items.map(({ cause, numbers }) => [cause, numbers])).to.eql([['stranded ris', ['W1']]]);
  });

  it('migrates format 1: nothing goes twice, and changes beside old orders are noticed', async () => {
    const first = await rig();
    const coverages: string[] = [];
    for (const number of ['W1', 'W2']) {
      const coverage = { resourceType: 'Coverage', status: 'active', payor: [{ display: 'Plan' }] };
      const beneficiary = { reference: await first.create(fhirPatient(number)) };
      coverages.push(await first.create({ ...coverage, beneficiary, subscriberId: 'OLD' }));
      await first.place(number, {
        subject: beneficiary,
        insurance: [{ reference: coverages.at(-1) }],
      });
    }
    await first.quiet().then(first.close);

    const between = await first.another({ destinations: [] });
    const { state } = between.services.queue;
    for await (const { destination, key, record } of allRecords(state)) {
      const { lastSent, names, terms, server, seen, ...rest } = record;
      const older = JSON.stringify({ ...rest, version: 1, seen: { ...seen, partsAt: undefined } });
      await state.set(
        recordName(destination, key),
        older.replace(/(?<=[0-9a-f]{24})\.[0-9a-f]{24}/g, ''),
      );
    }
    for (const prefix of ['export-link', 'export-watched', 'export-records']) {
      for await (const [name] of state.entries(prefix)) await state.delete(name);
    }

    const second = await first.another();
    await polled(second);
    await first.change(coverages[1], { subscriberId: 'NEW' });
    expect((await first.lab.nth(3)).text).to.include('NEW');
    await polled(second).then(second.drained);
    expect(told(first.lab.received)).to.eql(['NW|W1', 'NW|W2', 'XO|W2']);
    for await (const { record } of allRecords(state)) expect(record).to.include({ version: 2 });
  });

  it('sends nothing for a merge of an order from before the first start', async () => {
    const { create, place, change, quiet, close, another } = await rig({ name: 'old' });
    const subject = { reference: await create(fhirPatient('2002')) };
    const weight = {
      resourceType: 'Observation',
      status: 'final',
      code: { text: 'Weight' },
      subject,
    };
    const orders: string[][] = [];
    for (const number of ['W1', 'W2']) {
      const reference = await create(weight);
      orders.push([reference, await place(number, { subject, supportingInfo: [{ reference }] })]);
    }
    await quiet().then(close);
    const lab = keep(await startLab());
    const later = await another({ destinations: [lab.destination()] });
    await polled(later);
    const survivor = fhirPatient('3003', { link: [{ type: 'replaces', other: subject }] });
    const merged = { subject: { reference: await create(survivor) } };
    await change(orders[1][0], { valueString: '70 kg' });
    for (const reference of orders.flat()) await change(reference, merged);
    await polled(later).then(later.drained);
    expect(told(lab.received)).to.eql(['XO|W2']);
  });

  it('reads only the order whose patient changed, and drops its links once it has ended', async () => {
    const { create, place, change, quiet, proxy, services, lab } = await rig();
    const patient = await create(fhirPatient('2002'));
    const [order, other] = [
      await place('W1', { subject: { reference: patient } }),
      await place('W2'),
    ];
    await quiet();
    const asked: string[] = [];
    proxy.inject(
      { type: 'down' },
      { when: ({ url, body }: any) => (asked.push(`${url} ${body}`), false) },
    );
    await change(patient, { birthDate: '1980-02-01' }).then(quiet);
    expect(told(lab.received)).to.eql(['NW|W1', 'NW|W2', 'XO|W1']);
    const wasRead = (reference: string) => asked.join().includes(reference.split('/')[1]);
    expect([wasRead(order), wasRead(other)]).to.eql([true, false]);

    await change(order, { status: 'revoked' });
    await lab.nth(4);
    await pruneLinks(services.queue.state, Date.now() + 86_400_000);
    const linked: string[] = [];
    for await (const [, text] of services.queue.state.entries('export-link part')) {
      linked.push(...Object.keys(JSON.parse(text)));
    }
    expect(linked).to.eql([other]);
  });
});

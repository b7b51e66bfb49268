import { expect } from 'chai';
import { retryMessage } from '../../src/gateway/operator/retry.js';
import { gatewayFixture } from '../support/gateway.js';
import { CBC, GLUCOSE, message, newOrder, obr, orc, pid, segment } from '../support/orders.js';

const LAB = { 3: 'LIS', 4: 'LAB' };
const OTHER_PATIENT = pid('2002^^^NORTH^MR', '19550505');
const at = (time: string) => ({ 7: `^^^${time}` });
const numbers = (order: any) =>
  order.identifier.flatMap(({ type, value }) => (type ? `${type.coding[0].code} ${value}` : []));
const statuses = (orders: any[]) =>
  Object.fromEntries(orders.map(({ code, status }) => [code.coding[0].code, status]));

describe('which order a message means', () => {
  const { start } = gatewayFixture();

  it('takes a new order, a change, a filler-only status and a bare cancel to one resource', async () => {
    const gateway = await start();
    await gateway.deliver(
      newOrder('P1^EHR'),
      message(LAB, orc('OK', 'P1^EHR', 'F1^LIS')),
      message(pid(), orc('XO', 'P1^EHR'), obr(GLUCOSE)),
      message(LAB, orc('SC', '', 'F1^LIS', { 5: 'IP' })),
    );
    const running = await gateway.order('P1');
    expect(numbers(running)).to.eql(['PLAC P1', 'FILL F1']);
    expect([running.code.coding[0].code, running.task.status]).to.eql(['GLU', 'in-progress']);

    await gateway.deliver(message(orc('CA', 'P1^EHR')));
    const [cancelled, ...others] = await gateway.sandbox.search('ServiceRequest');
    expect([cancelled.id, cancelled.status, others]).to.eql([running.id, 'revoked', []]);
    expect(cancelled.relevantHistory).to.have.length(4);
  });

  it('keeps apart two hospitals that both send bare P100 for bare patient 1001', async () => {
    const gateway = await start();
    const from = (hospital: string) =>
      message({ 4: hospital }, pid('1001'), orc('NW', 'P100'), obr(CBC));
    await gateway.deliver(from('NORTH'), from('SOUTH'), message({ 4: 'SOUTH' }, orc('CA', 'P100')));

    const orders = await gateway.orders('P100');
    expect(await gateway.sandbox.search('Patient')).to.have.length(2);
    expect(new Set(orders.map(({ subject }) => subject.reference)).size).to.equal(2);
    const status = (hospital: string) =>
      orders.find(({ identifier }) => identifier[0].system.includes(hospital)).status;
    expect([status('NORTH'), status('SOUTH')]).to.eql(['active', 'revoked']);
  });

  it("follows the lab's report on the hospital's bare number, if the patient agrees", async () => {
    const gateway = await start();
    const report = (patient: string) => message(LAB, patient, orc('SC', 'P1', 'F1', { 5: 'IP' }));
    await gateway.deliver(newOrder('P1', CBC, pid('1001')));
    const stranger = await gateway.deliver(report(pid('1001', '19550505')));
    expect(stranger.error?.code).to.equal('order-not-found');

    await gateway.deliver(report(pid('1001')));
    expect(numbers(await gateway.order('P1'))).to.eql(['PLAC P1', 'FILL F1']);
    expect(await gateway.sandbox.search('Patient')).to.have.length(1);
  });

  it('follows a terse report of a sender that config pairs', async () => {
    const gateway = await start({ feed: { matching: { pairedSenders: [['NORTH', 'LAB']] } } });
    await gateway.deliver(newOrder('P1'), message(LAB, orc('SC', 'P1', '', { 5: 'CM' })));
    expect((await gateway.order('P1')).status).to.equal('completed');
  });

  it('keeps placer and filler numbers apart, also under one authority', async () => {
    const gateway = await start();
    const cancel = await gateway.deliver(newOrder('7^A'), message(orc('CA', '', '7^A')));
    expect(cancel.error?.code).to.equal('order-not-found');
    expect((await gateway.order('7')).status).to.equal('active');
  });

  it('picks among the tests of a requisition by service, and means all with none', async () => {
    const gateway = await start();
    await gateway.deliver(
      message(pid(), orc('NW', 'P1'), obr(CBC), orc('NW', 'P1'), obr(GLUCOSE)),
      message(orc('HD', 'P1'), obr(GLUCOSE)),
    );
    expect(statuses(await gateway.orders('P1'))).to.eql({ CBC: 'active', GLU: 'on-hold' });
    await gateway.deliver(message(orc('CA', 'P1')));
    expect(statuses(await gateway.orders('P1'))).to.eql({ CBC: 'revoked', GLU: 'revoked' });
  });

  it('tells serial tests apart by their start, and fails where it would have to guess', async () => {
    const gateway = await start();
    const serial = (control: string, time?: string) =>
      message(pid(), orc(control, 'P1', '', time ? at(time) : {}), obr(GLUCOSE));
    const vague = await gateway.deliver(
      serial('NW', '202403100600'),
      serial('NW', '202403101200'),
      serial('CA', '202403101200'),
      serial('CA'),
    );
    expect(vague.error?.code).to.equal('ambiguous-order');
    expect(vague.error?.text).to.include('placer number "P1"').and.include('2024-03-10T06:00');
    const orders = await gateway.orders('P1');
    expect(orders.map((order) => `${order.occurrenceDateTime} ${order.status}`)).to.have.members([
      '2024-03-10T06:00:00-05:00 active',
      '2024-03-10T12:00:00-05:00 revoked',
    ]);
  });

  it("takes a filler's own code as the one order, but no stop of another service", async () => {
    const gateway = await start();
    const stop = await gateway.deliver(
      newOrder('P1'),
      message(orc('SC', 'P1', '', { 5: 'IP' }), obr('H100^Haemogram^99LIS')),
      message(orc('CA', 'P1'), obr(GLUCOSE)),
    );
    expect(stop.error?.code).to.equal('ambiguous-order');
    const order = await gateway.order('P1');
    expect([order.code.coding[0].code, order.task.status]).to.eql(['CBC', 'in-progress']);
  });

  it("lets a finished order's number be reused, and gives a terse cancel the open one", async () => {
    const gateway = await start();
    await gateway.deliver(
      newOrder('P1'),
      message(orc('SC', 'P1', '', { 5: 'CM' })),
      newOrder('P1', GLUCOSE, OTHER_PATIENT),
      message(orc('CA', 'P1')),
    );
    expect(statuses(await gateway.orders('P1'))).to.eql({ CBC: 'completed', GLU: 'revoked' });
  });

  it("writes nothing for another patient's open order", async () => {
    const gateway = await start();
    const cancel = await gateway.deliver(newOrder('P1'), message(OTHER_PATIENT, orc('CA', 'P1')));
    expect(cancel.error?.code).to.equal('patient-mismatch');
    expect(cancel.error?.text).to.include('"2002"');
    expect((await gateway.order('P1')).status).to.equal('active');
    expect(await gateway.sandbox.search('Patient')).to.have.length(1);
  });

  it('doubts a record number with another birth date, until an operator confirms it', async () => {
    const gateway = await start();
    const doubted = newOrder('P2', CBC, pid('1001^^^NORTH^MR', '19800201'));
    const { id, error } = await gateway.deliver(newOrder('P1'), doubted);
    expect(error?.code).to.equal('patient-mismatch');

    await retryMessage(gateway.services, id, { actor: 'desk', confirmPatient: true });
    await gateway.drained();
    const [first, second] = [await gateway.order('P1'), await gateway.order('P2')];
    expect(second.subject.reference).to.equal(first.subject.reference);
  });

  it('takes merged patients as one', async () => {
    const gateway = await start();
    const survivor = pid('2002^^^NORTH^MR');
    await gateway.deliver(newOrder('P1'), newOrder('P2', CBC, survivor));
    const { subject } = await gateway.order('P2');
    const old = await gateway.sandbox.read((await gateway.order('P1')).subject.reference);
    const link = [{ type: 'replaced-by', other: { reference: subject.reference } }];
    await gateway.sandbox.update({ ...old, link });

    await gateway.deliver(message(survivor, orc('CA', 'P1')), newOrder('P3'));
    expect((await gateway.order('P1')).status).to.equal('revoked');
    expect((await gateway.order('P3')).subject.reference).to.equal(subject.reference);
  });

  it('applies a cancel that came too early by itself, once its order arrives', async () => {
    const gateway = await start();
    const cancel = message(orc('CA', 'P1'));
    const { error } = await gateway.deliver(cancel);
    expect(error?.code).to.equal('order-not-found');
    expect(error?.text).to.include('placer number "P1"');

    await gateway.deliver(newOrder('P1'));
    expect((await gateway.stored(cancel)).state).to.equal('delivered');
    expect((await gateway.order('P1')).status).to.equal('revoked');
  });

  it('creates the order of an update that names patient and service, with a warning', async () => {
    const gateway = await start();
    const { warnings } = await gateway.deliver(message(pid(), orc('CA', 'P1'), obr(CBC)));
    expect(warnings[0].text).to.include('so it was created');
    await gateway.deliver(newOrder('P1'));
    expect((await gateway.order('P1')).status).to.equal('revoked');
  });

  it('bases children and reflex orders on their parent', async () => {
    const gateway = await start();
    await gateway.deliver(
      message(pid(), orc('PA', 'P1'), obr(CBC), orc('CH', 'P1', 'F2'), obr(GLUCOSE)),
      message(pid(), orc('NW', 'P3', '', { 8: 'P1' }), obr('DIFF^^99LAB', { 11: 'G' })),
    );
    const parent = (await gateway.orders('P1')).find(({ basedOn }) => !basedOn);
    const basedOn = [{ reference: `ServiceRequest/${parent.id}` }];
    expect(await gateway.order('F2')).to.deep.include({ basedOn });
    expect(await gateway.order('P3')).to.deep.include({ basedOn, intent: 'reflex-order' });
  });
});

describe('merging a message into its order', () => {
  const { start } = gatewayFixture();
  const note = (text: string) => segment('NTE', { 1: '1', 3: text });

  it('keeps what a change leaves out, clears "", and leaves what others wrote', async () => {
    const gateway = await start();
    const first = orc('NW', 'P1', '', { 7: '^^^202403100600^^S', 9: '202403091400' });
    await gateway.deliver(message(pid(), first, obr(CBC, { 31: '^Anaemia' }), note('Fasting')));
    const { task, ...stored } = await gateway.order('P1');
    await gateway.sandbox.update({ ...stored, note: [...stored.note, { text: 'By the ward' }] });

    const change = orc('XO', 'P1', '', { 9: '202403091500' });
    await gateway.deliver(message(change, obr(CBC, { 31: '""' }), note('Not fasting')));
    const order = await gateway.order('P1');
    expect(order).to.include({ priority: 'stat', authoredOn: '2024-03-09T14:00:00-05:00' });
    expect(order).not.to.have.property('reasonCode');
    expect(order.note.map(({ text }) => text)).to.eql(['Not fasting', 'By the ward']);
  });

  it('updates answers and specimens in place, and deletes no allergy', async () => {
    const gateway = await start();
    const version = (control: string, weight: string, ...allergies: string[]) =>
      message(
        { 9: 'OML^O21^OML_O21' },
        pid(),
        ...allergies.map((name, index) => `AL1|${index + 1}|DA|^${name}`),
        orc(control, 'P1'),
        obr(CBC),
        `OBX|1|NM|29463-7^Weight^LN||${weight}|kg^^UCUM|||||F`,
        'SPM|1|S1||119297000^Blood^SCT',
      );
    await gateway.deliver(version('NW', '70', 'Latex'), version('XO', '71.50', 'Penicillin'));

    const { search, request } = gateway.sandbox;
    expect(await search('Specimen')).to.have.length(1);
    expect(await search('AllergyIntolerance')).to.have.length(2);
    expect(await search('Observation')).to.have.length(1);
    expect((await request('GET', 'Observation')).text).to.include('"value":71.50');
  });

  it('updates or creates a Patient only as the feed allows', async () => {
    const feeds = [
      { name: 'plain' },
      { name: 'updating', patients: { update: true } },
      { name: 'known-only', patients: { create: false } },
    ];
    const gateway = await start({ feeds });
    const renamed = pid().replace('Sample', 'Renamed');
    const familyAfter = async (text: string, feed: string) => {
      await gateway.post(text, feed);
      return (await gateway.sandbox.search('Patient')).map(({ name }) => name[0].family);
    };
    expect(await familyAfter(newOrder('P1'), 'plain')).to.eql(['Sample']);
    expect(await familyAfter(newOrder('P2', CBC, renamed), 'plain')).to.eql(['Sample']);
    expect(await familyAfter(newOrder('P3', CBC, renamed), 'updating')).to.eql(['Renamed']);
    const unknown = await gateway.post(newOrder('P4', CBC, OTHER_PATIENT), 'known-only');
    expect(unknown.error?.code).to.equal('patient-not-found');
  });

  it('writes no Task or Provenance where they are turned off', async () => {
    const gateway = await start({ fhir: { tasks: false, provenance: false } });
    await gateway.deliver(newOrder('P1'), message(orc('CA', 'P1')), message(orc('UC', 'P1')));
    expect(await gateway.order('P1')).to.include({ status: 'active', task: undefined });
    expect(await gateway.sandbox.search('Provenance')).to.eql([]);
  });
});

import { expect } from 'chai';
import { contradicts, numbersOf } from '../../src/fhir/model/order-numbers.js';
import { keysOfUnmapped } from '../../src/gateway/inbound/ordering-keys.js';
import { parseMessage } from '../../src/v2/message.js';
import { drafts } from '../support/drafts.js';
import { CBC, message, obr, orc, pid, segment } from '../support/orders.js';

const orderOf = (...segments: string[]) => drafts(message(pid(), ...segments)).order;

describe('a sending time in the repeated hour of a clock change', () => {
  for (const [sent, timezone, expected] of [
    ['20261101013000', 'America/Chicago', true],
    ['20261101005959', 'America/Chicago', false],
    ['20261101020000', 'America/Chicago', false],
    ['20261101013000-0500', 'America/Chicago', false],
    ['20260308023000', 'America/Chicago', false],
    ['20261101013000', 'Europe/Berlin', false],
    ['20261025023000', 'Europe/Berlin', true],
    ['20261101013000', 'UTC', false],
    ['20261101013000', undefined, true],
    ['20261025013000', undefined, true],
    ['20261025023000', undefined, true],
    ['20261025033000', undefined, true],
    ['20260405023000', undefined, true],
    ['20261102013000', undefined, false],
    ['20261101', undefined, false],
  ] as const) {
    it(`${expected ? 'is' : 'is not'} ${sent} in ${timezone ?? 'an unknown zone'}`, () => {
      const { source } = drafts(message({ 7: sent }, pid(), orc('CA', 'P1')), { timezone });
      expect(source.inRepeatedHour ?? false).to.equal(expected);
    });
  }
});

describe("an order event's facts", () => {
  for (const [sent, at] of [
    ['202403091015', '2024-03-09T10:15:00-05:00'],
    ['202403091015+0100', '2024-03-09T10:15:00+01:00'],
    ['20240309', '2024-03-09T00:00:00-05:00'],
    ['yesterday', undefined],
  ] as const) {
    it(`has the time ${at} for ORC-9 ${sent}`, () => {
      expect(orderOf(orc('CA', 'P1', '', { 9: sent })).event.at).to.equal(at);
    });
  }

  for (const [codes, progress] of [
    ['S', 'accepted'],
    ['IAMNPR', 'in-progress'],
    ['FC', 'completed'],
    ['X', 'cancelled'],
    ['OYZ', undefined],
  ] as const) {
    it(`has the progress ${progress} for OBR-25 ${[...codes].join(', ')}`, () => {
      for (const code of codes) {
        const { resultStatus, reported } = orderOf(orc('SC', 'P1'), obr(CBC, { 25: code })).event;
        expect([resultStatus?.code, resultStatus?.state?.progress]).to.eql([code, progress]);
        expect(reported).to.equal(undefined);
      }
    });
  }

  it('warns of an unknown ORC-5 only where OBR-25 does not stand for it', () => {
    const warned = (result: string) =>
      drafts(message(pid(), orc('SC', 'P1', '', { 5: 'DONE' }), obr(CBC, { 25: result }))).warned;
    expect(warned('F')).to.equal('');
    expect(warned('O')).to.match(/^ORC-5 "DONE" is not an order status/);
  });
});

describe('what tells orders apart', () => {
  const DRAWN = '202403090800';
  const at = '2024-03-09T08:00:00-05:00';
  const status = (code: string) => orc('SC', 'P1', '', { 5: code });

  for (const [name, segments, expected] of [
    ['SPM-17', [orc('NW', 'P1'), obr(CBC), segment('SPM', { 17: DRAWN })], { at }],
    ['OBR-7 beside a source', [orc('NW', 'P1'), obr(CBC, { 7: DRAWN, 15: 'BLD' })], { at }],
    ['a collector', [orc('NW', 'P1'), obr(CBC, { 10: '^Nurse' })], { hasCollector: true }],
    ['the OBR-7 of a status', [status('IP'), obr(CBC, { 7: DRAWN })], { at }],
    ['work that echoes OBR-11 L', [status('CM'), obr(CBC, { 7: DRAWN, 11: 'L' })], { at }],
    ['no draw that is only planned', [status('SC'), obr(CBC, { 7: DRAWN, 11: 'L' })], undefined],
    ['no due time', [orc('NW', 'P1'), obr(CBC, { 7: DRAWN })], undefined],
  ] as const) {
    it(`takes the collection from ${name}`, () => {
      const { collection } = orderOf(...segments);
      expect(collection && JSON.parse(JSON.stringify(collection))).to.eql(expected);
    });
  }

  for (const [fields, modifiers] of [
    [{ 45: 'LT^Left^CPTM~26', 46: 'PORT', 47: 'LT' }, ['26', 'LT', 'PORT']],
    [{ 15: '^^^KNEE&Knee^R&Right' }, ['R']],
    [{ 15: 'BLD^Blood^HL70070' }, undefined],
  ] as const) {
    it(`has the modifiers ${modifiers} for OBR ${JSON.stringify(fields)}`, () => {
      expect(orderOf(orc('NW', 'P1'), obr(CBC, fields)).modifiers).to.eql(modifiers);
    });
  }

  it('lists the imaging steps', () => {
    const steps = ['IPC|A1|||S2', 'IPC|A1|||S1', 'IPC|A1', 'ZDS|1.2.3.4'];
    expect(orderOf(orc('NW', 'P1'), obr(CBC), ...steps).steps).to.eql(['S1', 'S2']);
  });

  for (const [name, segments, unnumbered] of [
    ['no number', [orc('NW'), obr(CBC)], true],
    ['a filler number', [orc('NW', '', 'F1'), obr(CBC)], undefined],
    ['a group number', [orc('NW', '', '', { 4: 'G1' }), obr(CBC)], undefined],
    ['an accession number', [orc('NW'), obr(CBC), 'IPC|A1'], undefined],
  ] as const) {
    it(`takes an order with ${name} as ${unnumbered ? 'unnumbered' : 'numbered'}`, () => {
      expect(orderOf(...segments).unnumbered).to.equal(unnumbered);
    });
  }
});

describe('placeholders', () => {
  const values = (ids: { value?: string }[] = []) => ids.map(({ value }) => value);
  const feed = { placeholders: ['Pending'], strict: true };

  for (const [name, segments, knownBy] of [
    ['its filler number', [orc('NW', '0', 'F1'), obr(CBC)], 'F1'],
    ["the OBR's number", [orc('NW', 'UNKNOWN'), obr(CBC, { 2: 'P1' })], 'P1'],
    ['its accession number', [orc('NW', 'PENDING'), obr(CBC), 'IPC|A1'], 'A1'],
    ['its group number', [orc('NW', '000', '', { 4: 'G1' }), obr(CBC), 'IPC|0'], 'G1'],
  ] as const) {
    it(`are written, while the order is known by ${name}, even on a strict feed`, () => {
      const { resource, unnumbered } = drafts(message(pid(), ...segments), feed).order;
      expect([values(numbersOf(resource.identifier)), unnumbered]).to.eql([[knownBy], undefined]);
      expect(values(resource.identifier)).to.include(segments[0].split('|')[2]);
    });
  }

  it('leave an order with nothing else unnumbered, with a warning', () => {
    const { order, warned } = drafts(message(pid(), orc('NW', '0', '0', { 4: '0' }), obr(CBC)));
    expect(order.unnumbered).to.equal(true);
    expect(numbersOf(order.resource.identifier).map(({ system }) => system)).to.eql([
      'urn:ordergate:message',
    ]);
    expect(warned).to.include('hold only the placeholder "0"');
  });

  it('do not contradict the number that the order gets later', () => {
    const [stored, later] = ['0', 'P1'].map(
      (placer) => orderOf(orc('XO', placer, 'F1')).resource.identifier!,
    );
    expect(contradicts(stored, numbersOf(later))).to.equal(false);
  });

  it('are not waited under, even by a message that cannot be mapped', () => {
    const unmapped = parseMessage(message(pid('PENDING'), orc('??', '0', 'F1')));
    const { keys, terms } = keysOfUnmapped(unmapped, { name: 'ehr', path: '', ...feed });
    expect([keys, terms.numbers]).to.eql([['o:F1'], ['0', 'F1']]);
  });

  it('name no parent, specimen or patient', () => {
    const patient = pid('PENDING^^^NORTH^MR~77^^^SOUTH^MR');
    const { order, subject } = drafts(
      message(patient, orc('NW', 'P1', '', { 8: '0^0' }), obr(CBC), 'SPM|1|UNKNOWN||BLD'),
      feed,
    );
    expect([order.parent, order.specimen?.ids]).to.eql([undefined, []]);
    expect(values(subject?.resource.identifier)).to.eql(['77']);
  });
});

describe('a time with no offset', () => {
  for (const [why, sent, due, timezone, expected] of [
    ["the feed's zone", '20261031200000-0500', '202611010800', 'America/Chicago', '-06:00'],
    ["the feed's zone", '20260328200000+0100', '202603290800', 'Europe/Berlin', '+02:00'],
    [
      "MSH-7's, of a sender elsewhere",
      '20261031200000+0000',
      '202611010800',
      'America/Chicago',
      '+00:00',
    ],
    ["MSH-7's, with no zone", '20261031200000-0500', '202611010800', undefined, '-05:00'],
    [
      "MSH-7's, in the repeated hour",
      '20261101011000-0600',
      '202611010130',
      'America/Chicago',
      '-06:00',
    ],
    [
      "MSH-7's, in the repeated hour",
      '20261101011000-0500',
      '202611010130',
      'America/Chicago',
      '-05:00',
    ],
  ] as const) {
    it(`takes ${why}: ${due}, sent at ${sent}, is ${expected}`, () => {
      const text = message({ 7: sent }, pid(), orc('NW', 'P1'), obr(CBC, { 6: due }));
      expect(drafts(text, { timezone }).order.resource.occurrenceDateTime?.slice(-6)).to.equal(
        expected,
      );
    });
  }
});

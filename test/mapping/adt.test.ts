import { expect } from 'chai';
import { mapAdt } from '../../src/mapping/to-fhir/adt/message.js';
import { explainMapping } from '../../src/mapping/to-fhir/index.js';
import { Message } from '../../src/v2/message.js';
import { adt, merge, mrn, patient, pv1 } from '../support/adt.js';
import { convert } from '../support/bundles.js';
import { message } from '../support/orders.js';

const FEED = { name: 'ehr', path: 'feeds[0]', adt: true };
const map = (text: string, feed = {}) => mapAdt(new Message(text), { ...FEED, ...feed });
const visitOf = (text: string): any =>
  map(text).events[0].shared.find(({ resource }) => resource.resourceType === 'Encounter')
    ?.resource;

describe('mapping ADT', () => {
  for (const [event, status] of Object.entries({
    ...{ A01: 'in-progress', A02: 'in-progress', A03: 'finished', A04: 'planned', A05: 'planned' },
    ...{ A08: 'unknown', A11: 'cancelled', A13: 'in-progress', A21: 'onleave', A28: 'unknown' },
  })) {
    it(`gives the visit of an ${event} the status ${status}`, () => {
      expect(visitOf(adt(event, patient('1'), pv1('V1'))).status).to.equal(status);
    });
  }

  it('ends a visit at PV1-45, else when the event occurred, and not in an A13', () => {
    const stay = { 44: '202403080800', 45: '202403091200' };
    const evn = 'EVN||202403091400||||202403091300';
    const ends = [
      adt('A03', evn, patient('1'), pv1('V1', stay)),
      adt('A03', evn, patient('1'), pv1('V1')),
      adt('A13', evn, patient('1'), pv1('V1', stay)),
    ].map((text) => visitOf(text).period.end);
    expect(ends).to.eql(['2024-03-09T12:00:00-05:00', '2024-03-09T13:00:00-05:00', undefined]);
  });

  it('makes no visit of class N, and warns of an admission that has no number', () => {
    expect(visitOf(adt('A08', patient('1', { 18: 'A1' }), 'PV1|1|N'))).to.equal(undefined);
    const { warnings } = map(adt('A01', patient('1'), pv1('')));
    expect(warnings[0].text).to.match(/^PV1-19 has no visit number/);
  });

  it('gives each patient of an A17 their own visit', () => {
    const { events } = map(adt('A17', patient('1'), pv1('V1'), patient('2'), pv1('V2')));
    const visits = events.map(({ shared }) =>
      shared.flatMap(({ resource, identity }) =>
        resource.resourceType === 'Encounter' ? identity[0].value : [],
      ),
    );
    expect(visits).to.eql([['V1'], ['V2']]);
  });

  it('reads the event in EVN-1 or through a code map, and has none for a bed status', () => {
    const codes = new Map([['MSH-9.2', new Map([['UPD', { code: 'A08' }]])]]);
    expect(map(message({ 9: 'ADT' }, 'EVN|A08', patient('1'))).events[0].corrects).to.equal(true);
    expect(map(adt('UPD', patient('1')), { codes }).events[0].corrects).to.equal(true);
    expect(map(adt('A20', 'NPU|WARD|H')).events).to.eql([]);
  });

  for (const [what, current, prior, expected] of [
    ['leaves a number that both have', '1^^^N^MR~9^^^E^PE', '2^^^N^MR~9^^^E^PE', 'N|2 into 1,9'],
    ['passes over a type that the PID lacks', '1^^^N^MR', '7^^^E^PI~2^^^N^MR', 'N|2 into 1'],
    ['takes any type if none pairs', '1^^^N^MR', '7^^^E^PI', 'E|7 into 1'],
    [
      'gives a bare number the authority of its pair',
      '9^^^E^PE~1^^^N^MR',
      '2^^^^MR',
      'N|2 into 9,1',
    ],
    ['takes the prior number out of PID-3', '1^^^N^MR~2^^^N^MR', '2^^^N^MR', 'N|2 into 1'],
    ['never merges by a social security number', '1^^^N', '123456789^^^^SS~2^^^N', 'N|2 into 1'],
  ]) {
    it(`pairs MRG-1 with PID-3, and ${what}`, () => {
      const [{ merges, subject }] = map(
        adt('A40', patient('', { 3: current }), `MRG|${prior}`),
      ).events;
      const from = merges!.identity.map(({ system, value }) => `${system!.at(-1)}|${value}`);
      expect(`${from} into ${subject.identity.map(({ value }) => value)}`).to.equal(expected);
    });
  }

  for (const [text, cause] of [
    [adt('A01', 'EVN|A01'), /has no PID/],
    [adt('A01', patient('UNKNOWN')), /^PID-3 has no patient identifier/],
    [adt('', patient('1')), /^MSH-9.2 names no event/],
    [adt('UPD', patient('1')), /^MSH-9.2 "UPD" is not an event of ADT; map/],
    [adt('A43', patient('1'), `MRG|${mrn('2')}`), /^MSH-9.2 "A43" changes a person's identifiers/],
    [adt('A40', patient('1')), /^PID has no MRG/],
    [adt('A40', patient('1'), 'MRG|0000'), /^MRG-1 has no record number/],
    [merge('1', '1'), /^MRG-1 has the same record number as PID-3/],
    [adt('A47', patient('1'), 'MRG|2', 'MRG|3'), /^MRG\[2\] is a second MRG/],
    [adt('A44', patient('1'), `MRG|${mrn('2')}`), /^MRG-3 names no account/],
    [adt('A45', patient('1'), `MRG|${mrn('2')}`), /^MRG-5 names no visit/],
  ] as const) {
    it(`refuses a message, saying ${cause.source}`, () => expect(() => map(text)).to.throw(cause));
  }

  it('converts a repeated pair to two linked Patients, and says what would move', async () => {
    const pair = [patient('1'), `MRG|${mrn('2')}`];
    const { all, follow, updates } = await convert(adt('A40', ...pair, ...pair));
    const [survivor, prior, ...others] = all('Patient');
    expect([others, prior.active, prior.link.length]).to.eql([[], false, 1]);
    expect(follow(prior.link[0].other)).to.equal(survivor);
    expect(survivor.link.map(({ type, other }) => [type, follow(other)])).to.eql([
      ['replaces', prior],
    ]);
    expect(updates[0]).to.match(/patient with identifier "2".* would pass to .* "1"/);
  });

  it('explains where the MRG went', () => {
    const { fields } = explainMapping(new Message(merge('2', '1')), FEED);
    expect(fields.find(({ field }) => field === 'MRG-1')!.elements).to.eql(['Patient.link']);
  });
});

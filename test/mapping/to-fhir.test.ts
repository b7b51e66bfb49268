import { readJson } from '@medplum/definitions';
import { expect } from 'chai';
import { Hl7Error } from '../../src/index.js';
import { HL7_TABLES } from '../../src/mapping/tables/hl7-tables.js';
import { convert, numbers, typed } from '../support/bundles.js';
import { CBC, GLUCOSE, message, obr, orc, pid, segment } from '../support/orders.js';

const NEW = [pid(), orc('NW', 'P1'), obr(CBC)];
const withOrder = (...segments: string[]) => convert(message(...NEW, ...segments));
const codesOf = (orders: any[]) => orders.map(({ code }) => code.coding[0].code);

describe('finding the orders of a message', () => {
  const OML = { 9: 'OML^O21' };
  const RESULT = 'OBX|1|NM|HGB^^99LAB||13.5||||||F';

  it('makes three orders of three ORC and OBR pairs, and one of each OBR under one ORC', async () => {
    const pairs = ['A', 'B', 'C'].flatMap((code) => [orc('NW', `P${code}`), obr(code), RESULT]);
    expect(codesOf((await convert(message(OML, pid(), ...pairs))).orders)).to.eql(['A', 'B', 'C']);
    expect(codesOf((await withOrder(obr(GLUCOSE))).orders)).to.eql(['CBC', 'GLU']);
  });

  for (const [mark, prior] of Object.entries({
    'ORC-1 PR': [orc('PR', 'OLD'), obr(GLUCOSE), RESULT],
    'SGH and SGT': ['SGH|1', orc('RE', 'OLD'), obr(GLUCOSE), RESULT, 'SGT|1'],
    'a PID': [pid(), orc('RE', 'OLD'), obr(GLUCOSE), RESULT],
  })) {
    it(`takes a prior result that is marked by ${mark} as supporting information`, async () => {
      const { orders, follow } = await convert(message(OML, ...NEW, ...prior));
      expect(codesOf(orders)).to.eql(['CBC']);
      expect(follow(orders[0].supportingInfo[0]).code.coding[0].code).to.equal('HGB');
    });
  }

  it('gives each specimen of an OML^O33 to the orders after it', async () => {
    const specimen = (id: string) => segment('SPM', { 2: id, 4: 'BLD', 17: '20240309' });
    const tests = (...codes: string[]) =>
      codes.flatMap((code) => [orc('NW', `P${code}`), obr(code)]);
    const { orders, follow, all } = await convert(
      message(
        { 9: 'OML^O33' },
        pid(),
        specimen('S1'),
        ...tests('A', 'B'),
        specimen('S2'),
        ...tests('C'),
      ),
    );
    expect(orders.map((order) => follow(order.specimen[0]).identifier[0].value)).to.eql([
      'S1',
      'S1',
      'S2',
    ]);
    expect(all('Specimen')).to.have.length(2);
  });

  it('reads the accession number, study and modality of an OMI', async () => {
    const { order } = await convert(
      message({ 9: 'OMI^O23' }, ...NEW, 'IPC|A7^RIS||1.2.840.99.1||CT^^DCM'),
    );
    expect(numbers(order, 'ACSN')).to.eql(['A7']);
    expect(order.identifier.map(({ value }) => value)).to.include('urn:oid:1.2.840.99.1');
    expect([order.category[0].coding[0].code, order.orderDetail[0].coding[0].code]).to.eql([
      '363679005',
      'CT',
    ]);
  });

  for (const [segments, cause] of [
    [[pid()], /no ORC and no OBR/],
    [[pid(), orc('', 'P1')], /^ORC-1 .* is empty/],
    [[orc('NW', 'P1'), obr(CBC)], /needs a patient identifier/],
    [[pid('000-00-0000~123456789^^^^SS'), orc('NW', 'P1')], /needs a patient identifier/],
    [[pid(), orc('NW', 'P1'), 'RXO|123'], /pharmacy order/],
    [[`${pid()}|0800ORC|NW|P1`, obr(CBC)], /segment break/],
    [[...NEW, pid('2002'), orc('NW', 'P2')], /second patient/],
  ] as const) {
    it(`refuses with ${cause}`, async () => {
      const error = await convert(message(...segments)).catch((thrown) => thrown);
      expect(error).to.be.instanceOf(Hl7Error);
      expect(error.message).to.match(cause);
    });
  }
});

describe('mapping an order', () => {
  for (const [inOrc, inObr, expected] of [
    ['P1', 'P1', ['urn:ordergate:authority:NORTH|P1']],
    ['P1', 'P1^EHR', ['urn:ordergate:authority:EHR|P1']],
    ['P1^EHR^1.2.840.99^ISO', '', ['urn:oid:1.2.840.99|P1']],
    ['P1^EHR', 'P2^EHR', ['urn:ordergate:authority:EHR|P1', 'urn:ordergate:authority:EHR|P2']],
  ] as const) {
    it(`gives ORC-2 "${inOrc}" and OBR-2 "${inObr}" their systems`, async () => {
      const { order, warnings } = await convert(
        message(pid(), orc('NW', inOrc), obr(CBC, { 2: inObr })),
      );
      expect(typed(order, 'PLAC').map(({ system, value }) => `${system}|${value}`)).to.eql(
        expected,
      );
      expect(warnings).to.have.length(expected.length - 1);
    });
  }

  // Stored orders are found again by these, so a change here needs a migration.
  it('derives the same systems and keys as format 1', async () => {
    const { order } = await convert(message(pid(), orc('NW', 'P1', 'F1'), obr(CBC)));
    expect(order.identifier.map(({ system, value }) => `${system}|${value}`)).to.eql([
      'urn:ordergate:authority:NORTH|P1',
      'urn:ordergate:authority:NORTH/EHR|F1',
      'urn:ordergate:key|b5967eb449b1e90a3a068b7139b8f548',
    ]);
  });

  it('keeps every coding, under its standard or a derived system', async () => {
    const { order } = await convert(
      message(pid(), orc('NW', 'P1'), obr('2345-7^Glucose^LN^GLU^Sugar^99LAB^^^As written')),
    );
    expect(order.code).to.eql({
      coding: [
        { system: 'http://loinc.org', code: '2345-7', display: 'Glucose' },
        { system: 'urn:ordergate:codes:99LAB', code: 'GLU', display: 'Sugar' },
      ],
      text: 'As written',
    });
  });

  for (const [sent, time, timezone, expected] of [
    ['20140912220000-0500', '20140913080000+0200', undefined, '2014-09-13T08:00:00+02:00'],
    ['20140912220000-0500', '20140913080000', 'Europe/Berlin', '2014-09-13T08:00:00-05:00'],
    ['20140912220000', '20140913080000', 'Europe/Berlin', '2014-09-13T08:00:00+02:00'],
    ['20140912220000', '20140913080000', undefined, '2014-09-13T08:00:00+00:00'],
    ['20140912220000', '20140913', undefined, '2014-09-13'],
  ]) {
    it(`reads ${time} as ${expected}, given MSH-7 ${sent} and the zone ${timezone}`, async () => {
      const { order } = await convert(
        message({ 7: sent! }, pid(), orc('NW', 'P1', '', { 9: time! }), obr(CBC)),
        { timezone },
      );
      expect(order.authoredOn).to.equal(expected);
    });
  }

  for (const [pattern, repeat] of Object.entries({
    Q6H: { frequency: 1, period: 6, periodUnit: 'h' },
    TID: { frequency: 3, period: 1, periodUnit: 'd' },
    Q1J135: { frequency: 3, period: 1, periodUnit: 'wk', dayOfWeek: ['mon', 'wed', 'fri'] },
  })) {
    it(`reads the pattern ${pattern} alike from TQ1 and ORC-7`, async () => {
      const modern = await withOrder(
        segment('TQ1', { 3: pattern, 7: '20240310', 8: '20240317', 9: 'S' }),
      );
      const old = await convert(
        message(pid(), orc('NW', 'P1', '', { 7: `^${pattern}^^20240310^20240317^S` }), obr(CBC)),
      );
      for (const { order } of [modern, old]) {
        expect(order.occurrenceTiming.repeat).to.eql({
          ...repeat,
          boundsPeriod: { start: '2024-03-10', end: '2024-03-17' },
        });
        expect(order.priority).to.equal('stat');
      }
    });
  }

  for (const [type, value, json] of [
    ['NM', '+01.50', '"valueQuantity":{"value":1.50,"unit":"mg"}'],
    ['SN', '<^0.10', '"valueQuantity":{"value":0.10,"unit":"mg","comparator":"<"}'],
    ['SN', '^1^:^128', '"valueRatio":{"numerator":{"value":1,'],
    ['SN', '^2^-^5', '"valueRange":{"low":{"value":2,'],
    ['CWE', 'Y^Yes^HL70136', 'v2-0136","code":"Y"'],
    ['DT', '20240229', '"valueDateTime":"2024-02-29"'],
    ['TM', '0830', '"valueTime":"08:30:00"'],
    ['FT', 'one\\.br\\two', '"valueString":"one\\ntwo mg"'],
    ['ED', '^AP^PDF^Base64^aGk=', '"attachment":{"contentType":"application/pdf","data":"aGk="}'],
    ['RP', 'https://example.org/a', '"url":"https://example.org/a"'],
  ]) {
    it(`maps an OBX of type ${type}, ${value}`, async () => {
      const result = await withOrder(`OBX|1|${type}|Q^^99LAB||${value}|mg|||||F`);
      expect(result.json).to.include(json);
      expect([result.warnings, result.order.supportingInfo.length]).to.eql([[], 1]);
    });
  }

  for (const [bad, place] of [
    [segment('TQ1', { 7: '20230229' }), 'TQ1-7'],
    [segment('TQ1', { 7: '20240310', 8: '20240301' }), 'TQ1-8'],
    [segment('TQ1', { 9: 'SOON' }), 'TQ1-9'],
    ['OBX|1|NM|Q||five||||||F', 'OBX-5'],
    ['DG1|1||A  1^^I10', 'DG1-3'],
    ['DG1|1||A1\x85^^I10', 'DG1-3'],
  ]) {
    it(`warns of ${bad} at its place, and still makes the order`, async () => {
      const { orders, warnings } = await withOrder(bad);
      expect([orders.length, ...warnings.map((text) => text.split(' ')[0])]).to.eql([1, place]);
    });
  }

  it('reads an undeclared Western name in silence, and warns of another script', async () => {
    const named = (name: string) =>
      convert(Buffer.from(message(...NEW).replace('Sample', name), 'latin1'));
    expect((await named('Gonçalvão-Müßig')).warnings).to.eql([]);
    expect((await named('\xc8\xe2\xe0\xed\xee\xe2')).warnings[0]).to.match(
      /^PID-5 was read as Windows-1252/,
    );
  });

  it('links the people, places and facts around the order', async () => {
    const { order, follow, all } = await convert(
      message(
        pid(),
        'NK1|1|Sample^Max|SPO',
        segment('PV1', { 2: 'I', 3: '4W^412', 19: 'V1' }),
        segment('IN1', { 2: 'GOLD', 3: 'PAY', 4: 'Insurer', 17: 'SEL' }),
        'AL1|1|DA|PEN^Penicillin|SV',
        orc('NW', 'P1', '', { 12: '77^Doctor^Dee', 21: 'North Clinic' }),
        obr(CBC),
        'NTE|1||Fast overnight|PI',
        'DG1|1||D64.9^Anemia^I10C',
        segment('SPM', { 4: 'BLD', 15: 'REF^Refrigerated' }),
      ),
    );
    const role = follow(order.requester);
    expect([follow(role.practitioner).name[0].family, follow(role.organization).name]).to.eql([
      'Doctor',
      'North Clinic',
    ]);
    expect(follow(follow(order.encounter).location[0].location).name).to.equal('4W, 412');
    expect(follow(follow(order.insurance[0]).payor[0]).name).to.equal('Insurer');
    expect(follow(order.reasonReference[0]).code.coding[0].system).to.equal(
      'http://hl7.org/fhir/sid/icd-10-cm',
    );
    expect(follow(order.supportingInfo[0]).criticality).to.equal('high');
    expect([order.patientInstruction, all('RelatedPerson')[0].name[0].given]).to.eql([
      'Fast overnight',
      ['Max'],
    ]);
    const [specimen] = all('Specimen');
    expect([order.specimen, follow(specimen.request[0])]).to.eql([undefined, order]);
    expect(specimen.collection.extension[0].valueCodeableConcept.text).to.equal('Refrigerated');
  });

  it('labels a test order, and keeps markup as text in the narrative', async () => {
    const { order } = await convert(message({ 11: 'T' }, ...NEW, 'NTE|1||<script>a \\T\\ b'));
    expect(order.meta.security[0].code).to.equal('HTEST');
    expect(order.text.div).to.include('&lt;script&gt;a &amp; b').and.not.include('<script');
  });

  it("claims no code for an HL7 table that FHIR's code system lacks", () => {
    const systems = readJson('fhir/r4/v2-tables.json').entry.map(({ resource }) => resource);
    for (const [number, listed] of HL7_TABLES) {
      const { concept } = systems.find(({ url }) => url.endsWith(`/CodeSystem/v2-${number}`));
      expect(concept.map(({ code }) => code)).to.include.members(listed.trim().split(/\s+/));
    }
  });
});

import { readJson } from '@medplum/definitions';
import { expect } from 'chai';
import { isOrderControl } from '../../src/mapping/order-control.js';
import { parseRepeatPattern } from '../../src/mapping/to-fhir/datatypes/repeat-pattern.js';
import { convert } from '../support/bundles.js';
import { drafts } from '../support/drafts.js';
import { CBC, message, obr, orc, pid, segment } from '../support/orders.js';

const NEW = [orc('NW', 'P1'), obr(CBC)];
const person = (fields: Record<number, string>) =>
  segment('PID', { 3: '7^^^NORTH^MR', 5: 'Sample^Pat', ...fields });
const ordered = (...segments: string[]) => drafts(message(pid(), ...segments));
const plain = (value: unknown) => value && JSON.parse(JSON.stringify(value));
const extension = (holder: any, name: string) =>
  holder.extension?.find(({ url }) => url.endsWith(`/${name}`));

describe('a national number', () => {
  const SSN = 'http://hl7.org/fhir/sid/us-ssn';
  const DERIVED = 'urn:ordergate:authority:NORTH:SS';
  for (const [name, header, fields, feed, system] of [
    ['a Dutch sender', { 17: 'NLD' }, { 19: '111222333' }, {}, DERIVED],
    ['a French sender, in PID-3', { 17: 'FRA' }, { 3: '7^^^NORTH^MR~1800^^^^SS' }, {}, DERIVED],
    ['a Swedish feed', {}, { 19: '111222333' }, { timezone: 'Europe/Stockholm' }, DERIVED],
    ['a Canadian feed', {}, { 19: '111222333' }, { timezone: 'America/Toronto' }, DERIVED],
    ['nobody knows where', {}, { 19: '111222333' }, { timezone: 'UTC' }, DERIVED],
    [
      'a feed that names it',
      {},
      { 19: '1' },
      { identifierSystems: { 'PID-19': 'urn:x:bsn' } },
      'urn:x:bsn',
    ],
    ['an American sender', { 17: 'USA' }, { 19: '111222333' }, {}, SSN],
    ['an American feed', {}, { 19: '111222333' }, { timezone: 'US/Pacific' }, SSN],
    ['an American address', {}, { 11: '^^Anytown^OH^45000', 19: '111222333' }, {}, SSN],
    ['the American form', {}, { 19: '111-22-2333' }, {}, SSN],
  ] as const) {
    it(`has the system ${system} from ${name}`, () => {
      const { subject } = drafts(message(header, person(fields), ...NEW), feed);
      expect((subject?.resource as any).identifier[1].system).to.equal(system);
    });
  }
});

describe('an address', () => {
  const patientAt = (xad: string, header = {}): any =>
    drafts(message(header, person({ 11: xad }), ...NEW)).subject?.resource;

  for (const [xad, country, line] of [
    ['&Proefstraat&12^^^^^NLD', '', 'Proefstraat 12'],
    ['&Via Prova&12', 'ITA', 'Via Prova 12'],
    ['Probeweg&&12^^^^^Deutschland', '', 'Probeweg 12'],
    ['Probeweg 12a&Probeweg&12', 'DEU', 'Probeweg 12a'],
    ['&rue Exemple&12^^^^^FR', 'DEU', '12 rue Exemple'],
    ['&Sample St&12', '', '12 Sample St'],
  ]) {
    it(`has the line ${line} for ${xad}, sent from ${country || 'anywhere'}`, () => {
      expect(patientAt(xad, { 17: country }).address[0].line).to.eql([line]);
    });
  }

  it('is no address of the patient if it is the birthplace, and comes last if it is old', () => {
    const patient = patientAt('^^Born^^^^N~^^Cradle^^^^BR~^^Now^^^^H');
    expect(patient.address.map(({ city, use }) => `${city} ${use}`)).to.eql([
      'Now home',
      'Cradle old',
    ]);
    expect(plain(extension(patient, 'patient-birthPlace').valueAddress)).to.eql({ city: 'Born' });
  });
});

describe('a segment that repeats', () => {
  it("gives every imaging step's modality and protocol, once", () => {
    const { order } = ordered(
      ...NEW,
      'IPC|A1|||S1|NM|BONE',
      'IPC|A1|||S2|CT|LOW',
      'IPC|A1|||S3|CT',
    );
    const codings = order.resource.orderDetail?.map(({ coding }) => coding?.[0]);
    expect(codings?.map((coding) => coding?.code)).to.eql(['NM', 'BONE', 'CT', 'LOW']);
    expect(codings?.[0]?.system).to.equal('http://dicom.nema.org/resources/ontology/DCM');
  });

  it('gives every configured accession number', () => {
    const { order } = drafts(message(pid(), ...NEW, 'ZAC|A1', 'ZAC|A2'), {
      accessionField: 'ZAC-1',
    });
    expect(order.resource.identifier?.map(({ value }) => value)).to.eql(['P1', 'A1', 'A2']);
  });

  for (const [segments, warning] of [
    [['PV1|1|I|W1', ...NEW, 'PV1|2|O|W2'], 'PV1[2] gives a further visit, which was left out'],
    [['PV1|1|I|W1^2', ...NEW, pid(), 'PV1|2|I|W1'], ''],
    [
      [...NEW, 'PRT||AD||OP|1^Lee', 'PRT||AD||OP|2^Ray'],
      'PRT[2] gives a further ordering provider, which was left out',
    ],
    [
      [...NEW, 'SPM|1', 'SAC||A1', 'SAC||A2'],
      'SAC[2]-2 gives a further accession number, which was left out',
    ],
  ] as const) {
    it(warning ? `warns that ${warning}` : 'is silent if it says nothing new', () => {
      expect(ordered(...segments).warned).to.equal(warning);
    });
  }
});

describe('timing', () => {
  const timed = (tq: string) => ordered(orc('NW', 'P1', '', { 7: tq }), obr(CBC));

  for (const [duration, end] of [
    ['45', undefined],
    ['M45', '2024-03-09T16:45:00-05:00'],
    ['S45', '2024-03-09T16:00:45-05:00'],
    ['2700', '2024-03-09T16:45:00-05:00'],
  ]) {
    it(
      end ? `takes the duration ${duration}` : `warns that ${duration} is no number of seconds`,
      () => {
        const { order, warned } = timed(`^^${duration}^202403091600`);
        expect(order.resource.occurrencePeriod?.end).to.equal(end);
        expect(warned).to.match(end ? /^$/ : /^ORC-7.3 "45" has no unit .* M45 means minutes/);
      },
    );
  }

  for (const [word, priority] of [
    ['Urgent', 'urgent'],
    ['timing critical', 'urgent'],
    ['EMERGENCY', 'stat'],
    ['Routine', 'routine'],
  ]) {
    it(`takes the priority ${word} as ${priority}`, () => {
      const { order, warned } = timed(`^^^^^${word}`);
      expect([order.resource.priority, warned]).to.eql([priority, '']);
    });
  }

  it('keeps the code that made an order urgent', () => {
    expect(extension(timed('^^^^^P').order.resource._priority, 'priority-code').valueCode).to.equal(
      'P',
    );
  });

  for (const [pattern, expected] of [
    ['BID Q1J25', { frequency: 4, period: 1, periodUnit: 'wk', dayOfWeek: ['tue', 'fri'] }],
    ['Q2J6 Q8H', { frequency: 3, period: 2, periodUnit: 'wk', dayOfWeek: ['sat'] }],
    ['Q1J1 Q1J4', { frequency: 2, period: 1, periodUnit: 'wk', dayOfWeek: ['mon', 'thu'] }],
    ['BID QOD', { frequency: 2, period: 2, periodUnit: 'd' }],
    ['QAM QHS', { frequency: 2, period: 1, periodUnit: 'd', when: ['MORN', 'HS'] }],
    ['TID AC', { frequency: 3, period: 1, periodUnit: 'd', when: ['AC'] }],
    ['AC HS', { when: ['AC', 'HS'] }],
    ['BID TID', undefined],
    ['Q5H QOD', undefined],
  ] as const) {
    it(`${expected ? 'combines' : 'cannot combine'} the patterns ${pattern}`, () => {
      expect(plain(parseRepeatPattern(pattern))).to.eql(expected);
    });
  }

  for (const [fact, tq1, tq, read, expected] of [
    ['start', { 7: '20240231' }, '^^^20240310', (order) => order.occurrenceDateTime, '2024-03-10'],
    [
      'end',
      { 7: '20240310', 8: 'soon' },
      '^^^^20240320',
      (order) => order.occurrencePeriod.end,
      '2024-03-20',
    ],
    ['quantity', { 2: 'two' }, '2', (order) => Number(order.quantityQuantity.value), 2],
    ['pattern', { 3: 'TWICE' }, '^BID', (order) => order.occurrenceTiming.repeat.frequency, 2],
    [
      'duration',
      { 6: '3^x' },
      '^^D3',
      (order) => order.occurrenceTiming.repeat.boundsDuration.value,
      3,
    ],
    ['total', { 14: 'x' }, '^^^^^^^^^^^4', (order) => order.occurrenceTiming.repeat.count, 4],
    ['priority', { 9: 'SOON' }, '^^^^^S', (order) => order.priority, 'stat'],
  ] as const) {
    it(`takes the ${fact} from ORC-7 where TQ1's is unreadable, with one warning`, () => {
      const { order, warnings } = ordered(
        orc('NW', 'P1', '', { 7: tq }),
        segment('TQ1', tq1),
        obr(CBC),
      );
      expect(read(order.resource)).to.equal(expected);
      expect(warnings.map(({ position }) => position?.segment)).to.eql(['TQ1']);
    });
  }

  for (const [name, control, fields, isCollection] of [
    ['before the order was placed', 'NW', { 7: '202403090700' }, true],
    ['the day before', 'NW', { 7: '20240308' }, true],
    ['beside a collector', 'NW', { 7: '202403091000', 10: '^Nurse' }, true],
    ['in the minute of the order', 'NW', { 7: '202403090900' }, false],
    ['on its day', 'NW', { 7: '20240309' }, false],
    ['of an imaging order', 'NW', { 7: '202403090700', 24: 'CT' }, false],
    ['before a change was made', 'XO', { 7: '202403090700' }, false],
  ] as const) {
    it(`takes an OBR-7 ${name} as the ${isCollection ? 'collection' : 'due'} time`, () => {
      const { resource, parts } = ordered(
        orc(control, 'P1', '', { 9: '20240309090030' }),
        obr(CBC, fields),
      ).order;
      const collected = (parts[0]?.resource as any)?.collection.collectedDateTime;
      const [time, other] = isCollection
        ? [collected, resource.occurrenceDateTime]
        : [resource.occurrenceDateTime, collected];
      expect([time.replace(/\D/g, '').slice(0, fields[7].length), other]).to.eql([
        fields[7],
        undefined,
      ]);
    });
  }
});

describe('a code that no table has', () => {
  for (const [segments, key] of [
    [[orc('NW', 'P1', '', { 7: '^^^^^CITO' }), obr(CBC)], 'priority'],
    [[orc('SC', 'P1', '', { 5: 'DONE' })], 'orderStatus'],
    [[...NEW, 'TQ1|1||TWICE'], 'TQ1-3'],
    [[...NEW, 'OBX|1|ST|Q||a||||||FINAL'], 'OBX-11'],
  ] as const) {
    it(`is warned of with the key codes.${key}`, () => {
      expect(
        ordered(...segments)
          .warned.split('; ')
          .at(-1),
      ).to.equal(`map it under feeds[0].codes.${key}`);
    });
  }

  it("is not given DICOM's system", () => {
    const { order } = ordered(...NEW, 'IPC|A1||||MRI^^DCM', 'IPC|A1||||XRAY');
    const systems = order.resource.orderDetail?.map(({ coding }) => coding?.[0].system);
    expect(systems).to.eql(['urn:ordergate:codes:DCM', undefined]);
  });

  it('is none of the order control codes of any version', () => {
    const { entry } = readJson('fhir/r4/v2-tables.json');
    const table = entry.find(({ resource }) =>
      resource.url.endsWith('CodeSystem/v2-0119'),
    ).resource;
    expect(table.concept.length).to.be.above(50);
    expect(table.concept.filter(({ code }) => !isOrderControl(code))).to.eql([]);
    expect(ordered(orc('NR', 'P1')).warned).to.equal('');
  });
});

describe('a sequence number', () => {
  it('is warned of, and refuses nothing on a strict feed', () => {
    const { warned } = drafts(message({ 13: '41' }, pid(), ...NEW), { strict: true });
    expect(warned).to.match(/^MSH-13 is a sequence number, but .* is not supported/);
  });
});

describe('the people of an order', () => {
  const withDoctors = (attending: string, orderer: string) =>
    convert(
      message(
        pid(),
        segment('PV1', { 2: 'I', 7: attending }),
        orc('NW', 'P1', '', { 12: orderer }),
        obr(CBC),
      ),
    );

  it('only names the second of two clinicians who have one id', async () => {
    const { order, all, warnings } = await withDoctors('9^Lee^Ann', '9^Ray^Bob');
    expect(order.requester).to.eql({ display: 'Bob Ray' });
    expect(all('Practitioner').map(({ name }) => name[0].family)).to.eql(['Lee']);
    expect(warnings[0]).to.match(/^ORC-12 gives "Bob Ray" the id "9" .* "Ann Lee"/);
  });

  it('links one clinician who is written in two ways, and keeps a name in each script', async () => {
    const name = (text: string, script: string) => `9^${text}${'^'.repeat(12)}${script}`;
    const { order, follow, warnings } = await withDoctors(
      name('試験^花子', 'I'),
      `${name('試験^H', 'I')}~${name('シケン^ハナコ', 'P')}`,
    );
    expect(follow(order.requester).name.map(({ family }) => family)).to.eql(['試験', 'シケン']);
    expect(warnings).to.eql([]);
  });

  it('keeps the fax number that a PRT adds to a recipient of copies', async () => {
    const prt = segment('PRT', { 4: 'RCT', 5: '9^Lee', 15: '^^FX^^^555^0100' });
    const { all } = await convert(message(pid(), orc('NW', 'P1'), obr(CBC, { 28: '9^Lee' }), prt));
    expect(all('Practitioner')[0].telecom).to.eql([{ system: 'fax', value: '555 0100' }]);
  });

  for (const [insured, patient] of [
    ['FTH', 'child'],
    ['CHD', 'parent'],
    ['SPO', 'spouse'],
  ]) {
    it(`makes the patient the ${patient} of an insured who is their ${insured}`, async () => {
      const in1 = segment('IN1', { 3: 'I1', 16: 'Sample^Sam', 17: insured });
      const { all } = await convert(message(pid(), in1, ...NEW));
      expect(all('Coverage')[0].relationship.coding.map(({ code }) => code)).to.eql([
        patient,
        insured,
      ]);
    });
  }

  for (const [fields, type] of [
    [{ 3: 'Sample^Sam', 11: 'FTH' }, 'RelatedPerson'],
    [{ 3: 'Sample^Pat', 11: 'SEL' }, 'Patient'],
    [{ 21: 'Sample Works' }, 'Organization'],
  ] as const) {
    it(`names a guarantor that is a ${type}`, async () => {
      const { order, follow } = await convert(message(pid(), segment('GT1', fields), ...NEW));
      expect(follow(extension(order, 'guarantor').valueReference).resourceType).to.equal(type);
    });
  }
});

describe('what export needs to send an order on', () => {
  it('is kept in extensions', async () => {
    const { order, follow } = await convert(
      message(
        person({ 18: 'A5' }),
        'NK1|1|Sample^Sam|SPO',
        orc('NW', 'P1', '', { 20: '2' }),
        obr(CBC, { 15: 'BLD^^Fingerstick^HAND&Hand^R&Right' }),
        segment('DG1', { 3: 'R51^^I10', 15: '1' }),
      ),
    );
    const codeIn = (holder: unknown, name: string) =>
      extension(holder, name).valueCodeableConcept.coding[0].code;
    expect(extension(order, 'account').valueIdentifier.value).to.equal('A5');
    expect(follow(extension(order, 'next-of-kin').valueReference).name[0].given).to.eql(['Sam']);
    expect([
      codeIn(order, 'beneficiary-notice'),
      codeIn(order.bodySite[0], 'site-modifier'),
    ]).to.eql(['2', 'R']);
    expect(extension(order.reasonReference[0], 'rank').valueInteger).to.equal(1);
  });

  it("includes a specimen's type modifier", () => {
    const [{ resource }] = ordered(...NEW, 'SPM|1|||UR|AM^Morning^99LAB').order.parts;
    expect(extension(resource, 'type-modifier').valueCodeableConcept.text).to.equal('Morning');
  });

  it('includes the collection method of OBR-15 and the financial class', async () => {
    const pv1 = segment('PV1', { 2: 'O', 19: 'V1', 20: 'T^20240101' });
    const { all } = await convert(
      message(pid(), pv1, orc('NW', 'P1'), obr(CBC, { 15: 'BLD^^Fingerstick' })),
    );
    expect(all('Specimen')[0].collection.method).to.eql({ text: 'Fingerstick' });
    expect(extension(all('Encounter')[0], 'financial-class').valueCodeableConcept).to.eql({
      coding: [{ code: 'T' }],
    });
  });
});

import { expect } from 'chai';
import { Hl7Error, stringifyFhir } from '../../src/index.js';
import { mapByKind, OtherTrafficError } from '../../src/mapping/to-fhir/index.js';
import { mapResults } from '../../src/mapping/to-fhir/results/message.js';
import { parseMessage } from '../../src/v2/message.js';
import { convert, numbers } from '../support/bundles.js';
import { message, orc, pid, segment } from '../support/orders.js';
import { line, obx, oru, report } from '../support/results.js';

const FEED = { name: 'lis', path: 'feeds[0]', results: 'reports' } as const;
const map = (text: string, feed = {}) => mapResults(parseMessage(text), { ...FEED, ...feed });
const json = (value: unknown) => JSON.parse(stringifyFhir(value ?? null));
const textOf = ({ data }: any) => Buffer.from(data, 'base64').toString();
const spm = (id: string) =>
  segment('SPM', { 1: '1', 2: `^${id}&LIS`, 4: 'SER', 17: '202403090800' });
const PDF = Buffer.from('%PDF-1.4 a report\n%%EOF\n').toString('base64');

async function converted(...segments: string[]) {
  const result = await convert(oru(...segments));
  const [first] = result.all('DiagnosticReport');
  return { ...result, report: first, observation: result.all('Observation')[0] };
}

describe('mapping a result', () => {
  const STATUSES = {
    ...{ O: 'registered', I: 'registered', S: 'registered', N: 'registered', R: 'partial' },
    ...{ A: 'partial', M: 'partial', P: 'preliminary', F: 'final', C: 'corrected' },
    ...{ X: 'cancelled', '': 'unknown' },
  };
  it('gives each OBR-25 its status', () => {
    const codes = Object.keys(STATUSES);
    const statuses = codes.map((code) => map(oru(report(code))).reports[0].resource.status);
    expect(statuses).to.eql(Object.values(STATUSES));
  });

  it('makes no report and no order event of OBR-25 Y or Z, and says so', () => {
    const { reports, orders, warnings } = map(oru(report('Y'), report('Z'), report('F')));
    expect([reports, orders].map((all) => all.map(({ position }) => position))).to.eql([[3], [3]]);
    expect(warnings[0].text).to.match(/^OBR-25 "Y" means "no order on record"/);
  });

  for (const [text, low, high] of [
    ['3.5-5.10', '3.5', '5.10'],
    ['30 to 200', '30', '200'],
    ['-2 - 2', '-2', '2'],
    ['<0.10', undefined, '0.10'],
    ['>= 60', '60', undefined],
    ['5-3', undefined, undefined],
    ['male 13-17', undefined, undefined],
    ['1,000-2,000', undefined, undefined],
  ]) {
    it(`keeps the range "${text}", with the limits ${low} and ${high}`, async () => {
      const { observation } = await converted(
        report('F'),
        obx('K', '4', 'F', { 6: 'U', 7: text! }),
      );
      const [range] = observation.referenceRange;
      const limits = [range.low, range.high].map((limit) => limit && String(limit.value));
      expect([range.text, ...limits]).to.eql([text, low, high]);
    });
  }

  for (const [type, sent, expected] of [
    ['NM', '<15', { valueQuantity: { value: 15, comparator: '<' } }],
    ['SN', '<^0.06', { valueQuantity: { value: 0.06, comparator: '<' } }],
    ['SN', '^1^:^128', { valueRatio: { numerator: { value: 1 }, denominator: { value: 128 } } }],
    ['NM', '4,1', { valueString: '4,1' }],
    ['NM', '0.12345678901234567890123', { valueString: '0.12345678901234567890123' }],
  ] as const) {
    it(`reads the ${type} ${sent} without changing it`, async () => {
      const { observation, warnings } = await converted(
        report('F'),
        obx('K', sent, 'F', { 2: type }),
      );
      expect(json(observation)).to.deep.include(expected);
      expect(warnings.join().includes('kept as text')).to.equal('valueString' in expected);
    });
  }

  it('says why a result has no value', async () => {
    const results = ['I', 'X', 'N', 'F'].map((status) => obx(status, '', status));
    const { all } = await converted(report('A'), ...results, obx('W', '""', 'W'));
    expect(all('Observation').map((one) => one.dataAbsentReason.coding[0].code)).to.eql([
      ...['temp-unknown', 'not-performed', 'not-asked', 'unknown', 'error'],
    ]);
  });

  it('gives what was asked with the order to the order, and not to the report', () => {
    const asked = [
      obx('A', '1', 'O'),
      obx('B', '2', 'F', { 29: 'QST' }),
      obx('C', '3', 'F', { 29: 'SCI' }),
    ];
    const { reports, orders } = map(oru(report('F'), ...asked, obx('K', '4', 'F', { 29: 'RSLT' })));
    expect(reports[0].results.map(({ key }) => key)).to.eql(['K|']);
    expect(
      orders[0].parts.filter(({ resource }) => resource.resourceType === 'Observation'),
    ).to.have.length(3);
  });

  it('maps no result, specimen or answer on a feed that takes the status', () => {
    const { reports, orders } = map(oru(report('F'), obx('A', '1', 'O'), spm('S1')), {
      results: 'status',
    });
    expect([reports, orders[0].parts, orders[0].event.resultStatus!.code]).to.eql([[], [], 'F']);
  });

  for (const [control, action] of [
    ['RE', 'report'],
    ['NW', 'report'],
    ['XO', 'report'],
    ['', 'report'],
    ['OC', 'stop'],
    ['CA', 'stop'],
    ['OH', 'hold'],
  ]) {
    it(`takes ORC-1 "${control}" in a result as the filler's ${action}`, () => {
      const [{ event }] = map(oru(orc(control, 'P1^EHR'), report('F'))).orders;
      expect([event.action, event.requested, event.result]).to.eql([action, undefined, 'report']);
    });
  }

  it("keeps a report's note: in R5's element, and in an extension before that", async () => {
    const text = oru(report('F'), 'NTE|1||Hemolyzed.');
    const [r4, r5] = await Promise.all([convert(text), convert(text, { release: 'r5' })]);
    expect(r4.all('DiagnosticReport')[0].extension[1].valueAnnotation.text).to.equal('Hemolyzed.');
    expect(r5.all('DiagnosticReport')[0].note).to.eql([{ text: 'Hemolyzed.' }]);
  });

  describe('narratives', () => {
    const EXPECTED = 'FINDINGS:\n  Clear.\n\nIMPRESSION: None.';
    const lines = EXPECTED.split('\n');
    for (const [form, segments] of Object.entries({
      'one OBX a line': lines.map((text) => line('RPT', text)),
      'lines that OBX-4 counts': lines.map((text, n) => line('RPT', text, 'F', `${n + 1}`)),
      'lines of type ST': lines.map((text) => obx('RPT', text, 'F', { 2: 'ST' })),
      repetitions: [line('RPT', lines.join('~'))],
      'escaped line breaks': [obx('RPT', lines.join('\\.br\\'), 'F', { 2: 'FT' })],
      'a code for each section': lines.map((text, n) => line(n < 3 ? 'GDT' : 'IMP', text)),
    })) {
      it(`joins ${form}`, async () => {
        const { presentedForm } = (await converted(report('F'), ...segments)).report;
        expect(presentedForm.map((one) => [one.contentType, textOf(one)])).to.eql([
          ['text/plain', EXPECTED],
        ]);
      });
    }

    it('does not pass a remark beside the values off as the whole report', async () => {
      const result = await converted(report('F'), obx('K', '4', 'F'), line('REM', 'Hemolyzed'));
      expect(result.report.presentedForm).to.equal(undefined);
      expect(result.all('Observation')[1].valueString).to.equal('Hemolyzed');
    });
  });

  for (const [what, type, values, expected] of [
    ['an ED', 'ED', [`^AP^PDF^Base64^${PDF}`], { contentType: 'application/pdf', data: PDF }],
    ['an ED that is called a CE', 'CE', [`^LIS^application/pdf^Base64^${PDF}`], { data: PDF }],
    [
      'an ED in two OBXs',
      'ED',
      [PDF.slice(0, 16), PDF.slice(16)].map((part) => `^IM^PDF^Base64^${part}`),
      { data: PDF },
    ],
    [
      'an RP, as a link',
      'RP',
      ['https://pacs.invalid/1^^image^JPEG'],
      { url: 'https://pacs.invalid/1' },
    ],
  ] as const) {
    it(`attaches ${what}`, async () => {
      const result = await converted(
        report('F'),
        ...values.map((value) => obx('DOC', value, 'F', { 2: type })),
      );
      expect(result.report.presentedForm).to.have.length(1);
      expect(result.report.presentedForm[0]).to.include(expected);
      expect(result.all('Observation')).to.eql([]);
    });
  }

  it('gives the reports of one study UID one ImagingStudy', async () => {
    const uid = obx('113014', '1.2.3.4.5', 'F', { 2: 'ST' });
    const second = report('F', '', { 4: 'CTP' });
    const { all, follow } = await converted(report('F'), 'ZDS|1.2.3.4.5^RIS', second, uid);
    const [study, ...others] = all('ImagingStudy');
    expect([study.identifier[0].value, others]).to.eql(['urn:oid:1.2.3.4.5', []]);
    for (const { imagingStudy, category } of all('DiagnosticReport')) {
      expect([follow(imagingStudy[0]), category[0].coding[0].code]).to.eql([study, 'RAD']);
    }
  });

  it('links the antibiotics of one OBR with their organisms by sub-id', async () => {
    const organism = (id: string, name: string) => obx('ORG', name, 'F', { 2: 'CWE', 4: id });
    const drug = (id: string, flag: string) => obx('AMP', '2', 'F', { 4: id, 8: flag });
    const { all, follow } = await converted(
      report('F'),
      organism('1', 'ECOL'),
      organism('2', 'KPNE'),
      drug('2', 'R'),
      drug('1', 'S'),
    );
    const under = all('Observation').map(
      (one) => follow(one.derivedFrom?.[0])?.valueCodeableConcept.coding[0].code,
    );
    expect(under).to.eql([undefined, undefined, 'KPNE', 'ECOL']);
  });

  describe('structures', () => {
    const [a, b] = ['A', 'B'].map((name) =>
      report('F', '', { 2: `P${name}`, 3: `F${name}`, 4: name }),
    );
    const [ofA, ofB] = [orc('SC', 'PA', 'FA', { 5: 'CM' }), orc('SC', 'PB', 'FB', { 5: 'IP' })];
    const [x, y] = [obx('X', '1', 'F'), obx('Y', '2', 'F')];
    const sac = (id: string) => `SAC|||${id}`;
    for (const [type, segments, second] of [
      ['ORU^R01', [ofA, a, x, spm('S1'), ofB, b, y, spm('S2')], 'S2'],
      ['OUL^R21', [sac('S1'), ofA, a, x, sac('S2'), ofB, b, y], 'S2'],
      ['OUL^R22', [spm('S1'), a, ofA, x, spm('S2'), b, ofB, y], 'S2'],
      ['OUL^R23', [spm('S1'), sac('C1'), a, ofA, x, sac('C2'), b, ofB, y], 'S1'],
      ['OUL^R24', [a, ofA, spm('S1'), x, b, ofB, spm('S2'), y], 'S2'],
    ] as const) {
      it(`gives each OBR of an ${type} its own ORC, specimen and results`, () => {
        const { orders, reports } = map(oru({ 9: type }, ...segments));
        const facts = orders.map(({ resource, event, specimen }, index) => [
          ...numbers(resource, 'PLAC'),
          event.reported!.progress,
          ...specimen!.ids,
          ...reports[index].results.map(({ key }) => key),
        ]);
        expect(facts).to.eql([
          ['PA', 'completed', 'S1', 'X|'],
          ['PB', 'in-progress', second, 'Y|'],
        ]);
      });
    }

    it("lends an ORC's numbers and status to no OBR of another order", () => {
      const [, second] = map(oru(ofA, a, x, b, y)).orders;
      expect([numbers(second.resource, 'PLAC'), second.event.reported]).to.eql([['PB'], undefined]);
    });
  });

  for (const [what, text, cause] of [
    ['no OBR', oru(obx('K', '4', 'F')), /no ORC and no OBR/],
    [
      'a second patient',
      oru(report('F'), pid('2002^^^NORTH^MR'), report('F')),
      /^PID\[2\] names a second patient/,
    ],
    ['a PID with no record number', oru(pid(''), report('F')), /^PID-3 has no patient identifier/],
    [
      'no PID and no number',
      message({ 9: 'ORU^R01' }, report('F', '', { 2: '', 3: '' })),
      /no PID/,
    ],
  ] as const) {
    it(`refuses a result with ${what}`, () => expect(() => map(text)).to.throw(Hl7Error, cause));
  }

  it('names the key on a feed that takes no results, and lets no misspelt one be ignored', () => {
    const on = (type: string, feed: any) => () => mapByKind(parseMessage(oru({ 9: type })), feed);
    expect(on('OUL^R22', { ...FEED, results: undefined })).to.throw(
      OtherTrafficError,
      'feeds[0].results',
    );
    expect(on('ORU_R01', FEED)).to.throw(Hl7Error).that.is.not.instanceOf(OtherTrafficError);
  });
});

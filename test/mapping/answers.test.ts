import { expect } from 'chai';
import { drafts } from '../support/drafts.js';
import { CBC, message, obr, orc, pid, segment } from '../support/orders.js';

const obx = (type: string, value: string, more: Record<number, string> = {}) =>
  segment('OBX', { 2: type, 3: 'HX^History^99LAB', 5: value, 11: 'F', ...more });

function partsOf(...segments: string[]) {
  const { order, warned, patientParts } = drafts(
    message(pid(), orc('XO', 'P1'), obr(CBC), ...segments),
  );
  const resources: any[] = order.parts.map(({ resource }) => resource);
  const deleted = (order.deleted ?? []).map(
    ({ resource, key }) => `${resource.resourceType} ${key}`,
  );
  return { order, resources, deleted, warned, patientParts };
}

describe('an answer in several OBXs', () => {
  for (const [name, segments, expected] of [
    ['lines of TX', [obx('TX', 'Never had'), obx('TX', 'a seizure')], ['Never had\na seizure']],
    [
      'a blank and an indented line',
      [obx('FT', 'a'), obx('', ''), obx('ST', '  b~c')],
      ['a\n\n  b\nc'],
    ],
    ['other sub-ids', [obx('TX', 'a', { 4: '1' }), obx('TX', 'b', { 4: '2' })], ['a', 'b']],
    [
      'other times',
      [obx('ST', 'a', { 14: '20240301' }), obx('ST', 'b', { 14: '20240302' })],
      ['a', 'b'],
    ],
    [
      'one code with two names',
      [obx('ST', 'a', { 3: '0^Diet' }), obx('ST', 'b', { 3: '0^Side' })],
      ['a', 'b'],
    ],
    [
      'questions with no code',
      [obx('ST', 'a', { 3: '^Diet' }), obx('ST', 'b', { 3: '^Side' })],
      ['a', 'b'],
    ],
    [
      'OBXs that are not in a row',
      [obx('ST', 'a'), obx('ST', 'b', { 3: 'Q' }), obx('ST', 'c')],
      ['a', 'b', 'c'],
    ],
    [
      'short texts with no OBX-3',
      [obx('ST', 'a', { 3: '' }), obx('ST', 'b', { 3: '' })],
      ['a', 'b'],
    ],
    ['a narrative with no OBX-3', [obx('TX', 'a', { 3: '' }), obx('TX', 'b', { 3: '' })], ['a\nb']],
    ['numbers', [obx('NM', '1'), obx('NM', '2')], [1, 2]],
  ] as const) {
    it(`makes ${expected.length} of ${name}`, () => {
      const values = partsOf(...segments).resources.map(
        (one) => one.valueString ?? Number(one.valueQuantity.value),
      );
      expect(values).to.eql(expected);
    });
  }

  it("keeps its first line's key and all notes, and replaces what was stored for its other lines", () => {
    const { order, resources, deleted } = partsOf(
      obx('TX', 'a'),
      'NTE|1||x',
      obx('TX', 'b'),
      'NTE|1||y',
    );
    expect(order.parts.map(({ key }) => key)).to.eql(['HX||1']);
    expect(resources[0].note.map(({ text }) => text)).to.eql(['x', 'y']);
    expect(deleted).to.eql(['Observation HX||2']);
  });
});

describe('the units and limits of an answer', () => {
  it('reads a comparator in an NM', () => {
    const { resources, warned } = partsOf(obx('NM', '>= 90', { 6: 'mL' }));
    expect(resources[0].valueQuantity).to.include({ comparator: '>=', unit: 'mL' });
    expect([Number(resources[0].valueQuantity.value), warned]).to.eql([90, '']);
  });

  it('gives each number of a rate its own unit', () => {
    const { numerator, denominator } = partsOf(obx('SN', '^50^/^2', { 6: 'mg/h^^UCUM' }))
      .resources[0].valueRatio;
    expect([numerator.code, denominator.code]).to.eql(['mg', 'h']);
  });

  it('keeps the units of a text apart too', () => {
    const [{ valueString, extension }] = partsOf(obx('ST', '64', { 6: 'kg' })).resources;
    expect([valueString, extension[0].valueCodeableConcept.coding[0].code]).to.eql(['64 kg', 'kg']);
  });
});

describe('an attachment', () => {
  const PDF = Buffer.from('%PDF-1.7\nA form of some length\n%%EOF\n');
  const PNG = Buffer.from('\x89PNG\r\n\x1a\n....IEND....', 'latin1');
  const [pdf, png] = [PDF, PNG].map((bytes) => bytes.toString('base64'));
  const ed = (data: string, encoding = 'Base64') => obx('ED', `^AP^PDF^${encoding}^${data}`);
  const attachmentsOf = (...segments: string[]) => {
    const { resources, warned } = partsOf(...segments);
    return { warned, all: resources.map(({ content }) => content[0].attachment) };
  };

  for (const [name, segments, warning] of [
    ['chunks that are cut anywhere', [ed(pdf.slice(0, 13)), ed(pdf.slice(13))], /^$/],
    ['chunks with no components', [ed(pdf.slice(0, 12)), obx('ED', pdf.slice(12))], /^$/],
    [
      'chunks that are each padded',
      [PDF.subarray(0, 10), PDF.subarray(10)].map((bytes) => ed(bytes.toString('base64'))),
      /^$/,
    ],
    ['Base64 with no padding', [ed(pdf.replace(/=+$/, ''))], /^$/],
    ['Hex', [ed(PDF.toString('hex'), 'Hex')], /^$/],
    [
      'an ED with no components',
      [obx('ED', pdf)],
      /^OBX-5 holds the data that belongs in component 5/,
    ],
    ['an ED with no encoding', [obx('ED', `^AP^PDF^${pdf}`)], /^OBX-5.4 holds the data/],
    ['an ED of another type', [obx('ED', `^IM^JPEG^Base64^${pdf}`)], /said to be image\/jpeg/],
  ] as const) {
    it(`is a whole PDF from ${name}`, () => {
      const { all, warned } = attachmentsOf(...segments);
      expect(all).to.eql([{ contentType: 'application/pdf', data: pdf }]);
      expect(warned).to.match(warning);
    });
  }

  it('keeps two whole files under one code apart', () => {
    const { all } = attachmentsOf(obx('ED', `^^^Base64^${pdf}`), obx('ED', `^^^Base64^${png}`));
    expect(all.map(({ contentType }) => contentType)).to.eql(['application/pdf', 'image/png']);
  });

  for (const [name, segment, contentType] of [
    ['within a byte', ed(pdf.slice(0, 17)), 'application/octet-stream'],
    ['between bytes', ed(pdf.slice(0, 16)), 'application/pdf'],
    ['in Hex', ed(PDF.toString('hex').slice(0, 21), 'Hex'), 'application/octet-stream'],
  ]) {
    it(`says that it is incomplete when it is cut ${name}`, () => {
      const { all, warned } = attachmentsOf(segment);
      expect(all[0].contentType).to.equal(contentType);
      expect(all[0].title).to.match(
        /^Incomplete: only the first \d+ bytes of this application\/pdf/,
      );
      expect(warned).to.match(/^OBX-5.5 is cut short/);
    });
  }

  it('is a text answer if the ED holds only words, and the warning does not say that they are lost', () => {
    const { resources, warned } = partsOf(obx('ED', 'See paper form'));
    expect(resources[0].valueString).to.equal('See paper form');
    expect(warned).to.equal('OBX-5 "See paper form" is an ED with no data, so it is no attachment');
  });
});

describe('an explicit delete', () => {
  const dg1 = (code: string, action = '') => segment('DG1', { 3: `${code}^^I10`, 21: action });

  it('names the diagnosis by its key, and leaves the Condition alone', () => {
    const { order, deleted, patientParts } = partsOf(dg1('R51', 'D'), dg1('G43'));
    expect(deleted).to.eql(['Condition R51']);
    expect(patientParts.map(({ key }) => key)).to.eql(['G43']);
    expect(order.resource.reasonReference?.map(({ display }) => display)).to.eql(['G43']);
  });

  it('names an answer or a document by its key, with no need of the value', () => {
    const { resources, deleted } = partsOf(obx('', '', { 11: 'D' }));
    expect([resources, deleted]).to.eql([[], ['Observation HX||1', 'DocumentReference HX||1']]);
  });

  it('deletes nothing that the same order gives again', () => {
    const answers = [obx('ST', 'Yes', { 11: 'D' }), obx('ST', 'No')];
    const { order, deleted } = partsOf(dg1('R51', 'D'), dg1('R51', 'A'), ...answers);
    expect(order.parts.map(({ key }) => key)).to.eql(['HX||1']);
    expect(deleted).to.eql(['DocumentReference HX||1']);
  });
});

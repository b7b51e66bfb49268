import { expect } from 'chai';
import { iconv } from '../../src/v2/charsets.js';
import { drafts } from '../support/drafts.js';
import { newOrder } from '../support/orders.js';
import { load, refusal } from './scratch.js';

async function mapOf(content: string | Buffer, options = '') {
  const yaml = `feeds: [{ name: a, codes: { service: { file: map.txt, ${options} } } }]`;
  const { feeds } = await load(yaml, { files: { 'map.txt': content } });
  return Object.fromEntries(feeds[0]!.mapping.codes!.get('OBR-4')!);
}

const reasonOf = async (content: string | Buffer) => (await refusal(mapOf(content))).message;

describe('code maps', () => {
  it('are keyed by field, and one for a field wins over one for its kind', async () => {
    const { feeds } = await load(
      'feeds: [{ name: a, codes: { obr.5.1: { 1: A }, priority: { 1: S } } }]',
    );
    const targets = [...feeds[0]!.codes!].map(([field, map]) => `${field} ${map.get('1')?.code}`);
    expect(targets).to.have.members(['OBR-5 A', 'TQ1-9 S', 'ORC-7.6 S', 'OBR-27.6 S']);
  });

  it("fall back from a field's map to its name's, and both are named when a code is in neither", async () => {
    const yaml = 'feeds: [{ name: a, codes: { OBR-4: { A: own }, service: tests.csv } }]';
    const { feeds } = await load(yaml, { files: { 'tests.csv': 'from,to\nA,listed\nB,listed\n' } });
    const order = (code: string) => drafts(newOrder('P1', code), feeds[0]!.mapping);
    expect(['A', 'B'].map((code) => order(code).order.resource.code?.coding?.[0].code)).to.eql([
      'own',
      'listed',
    ]);
    expect(order('C').warned).to.equal(
      'OBR-4 "C" is not in the code map feeds[0].codes.OBR-4 or codes.service (tests.csv)',
    );
  });

  describe('from a CSV', () => {
    const CSV = 'from,to,system,display\n007,2345-7,LN,"Glucose, nüchtern"\nK,2823-3,LN,\n';
    const divided = (delimiter: string) => CSV.replace(/,(?! )/g, delimiter);
    const EXPECTED = {
      '007': { code: '2345-7', system: 'LN', display: 'Glucose, nüchtern' },
      K: { code: '2823-3', system: 'LN' },
    };

    for (const [form, content] of Object.entries({
      'a byte-order mark and CRLF': `\uFEFF${CSV.replaceAll('\n', '\r\n')}`,
      'CR alone': CSV.replaceAll('\n', '\r'),
      semicolons: divided(';').replaceAll('"', ''),
      'UTF-16 and tabs': Buffer.from(`\uFEFF${divided('\t')}`, 'utf16le'),
      'Windows-1252': Buffer.from(CSV, 'latin1'),
      'decomposed accents': CSV.normalize('NFD'),
      'a sep= line': `sep=:\n${divided(':')}`,
      'a title, empty rows and a footer': `[Lab] codes, 2026;;;\n;;;\n${divided(';')};;;\n2 rows\n`,
      'padding and other headings': divided(' , ').replace('from , to', 'Local Code , TARGET_CODE'),
      'zeros kept by a formula': CSV.replace('007', '"=""007"""'),
      'a line break and a NUL in a cell': CSV.replace(', nüchtern', ',\nnüchtern\0'),
      'rows twice, and rows not mapped yet': `${CSV}${CSV}NEW,,,\nOLD,#N/A,,\n# a, b\n`,
    })) {
      it(`read the same with ${form}`, async () => {
        expect(await mapOf(content)).to.eql(EXPECTED);
      });
    }

    it('take the system from a LOINC heading', async () => {
      expect(await mapOf('Code,Name,LOINC\nK,Kalium,2823-3')).to.eql({ K: EXPECTED.K });
    });

    it('take headings, a system and a character set from the config', async () => {
      const bytes = iconv().encode('Имя;Код;Цель\nКалий;K;2823-3', 'windows-1251');
      const options = 'system: LN, charset: cp1251, columns: { from: Код, to: Цель, display: Имя }';
      expect(await mapOf(bytes, options)).to.eql({ K: { ...EXPECTED.K, display: 'Калий' } });
    });

    for (const [content, expected] of [
      ['', 'it is empty'],
      ['from,to\n', 'it maps no code'],
      ['K,2823-3\n', 'no row has the headings "from" and "to"'],
      ['from,to,to\nK,1,2', 'line 1 has two "to" columns'],
      ['sep=,\nfrom,to\nK,1\n\nK,2', '"K" has two targets, at line 3 and line 5'],
      ['from,to\n,1', 'line 2 has the target "1", but no code'],
      ['from,to\nGLU,Jul-45', 'line 2 has "Jul-45", which looks like a code that a spreadsheet'],
      ['from;to\nGLU;1,08252E+14', 'a spreadsheet has changed'],
      ['from,display,to\nGLU,Glucose, fasting,1558-6', 'line 2 has more cells than headings'],
      ['from,to\nK,1\nNA;2', 'line 3 is not divided as the headings are'],
      ['from,to,display\nK,1,"open\nNA,2,x', 'line 2 opens a quote that is never closed'],
      ['from,to,display\nK,1,"open\nNA,2,"x"', 'line 2 opens a quote that takes in the next row'],
      ['PK\x03\x04', 'it is a workbook'],
    ] as const) {
      it(`are refused: ${JSON.stringify(content)}`, async () => {
        expect(await reasonOf(content))
          .to.include('map.txt: ')
          .and.include(expected);
      });
    }

    it('are refused where two encodings are mixed', async () => {
      const mixed = Buffer.concat([Buffer.from(CSV), Buffer.from('HÄM,718-7,LN,', 'latin1')]);
      expect(await reasonOf(mixed)).to.include('line 4 has bytes that are not utf-8');
    });
  });

  describe('from a ConceptMap', () => {
    const LOINC = 'http://loinc.org';
    const json = (content: object) => JSON.stringify({ resourceType: 'ConceptMap', ...content });
    const grouped = (element: object[], target = LOINC) => json({ group: [{ target, element }] });
    const EXPECTED = { K: { code: '2823-3', system: LOINC } };

    it('prefer the equivalent target, and leave out what does not match', async () => {
      const targets = [
        { code: '6298-4', equivalence: 'inexact' },
        { code: '2823-3', equivalence: 'equivalent' },
      ];
      const content = grouped([
        { code: 'K', target: targets },
        { code: 'X', target: [{ equivalence: 'unmatched' }] },
        { code: 'Y', target: [{ code: '718-7', equivalence: 'disjoint' }] },
      ]);
      expect(await mapOf(`\uFEFF${content}`)).to.eql(EXPECTED);
    });

    it('read R5 and DSTU2', async () => {
      const r5 = [
        { code: 'K', target: [{ code: '2823-3', relationship: 'equivalent' }] },
        { code: 'X', noMap: true },
        { code: 'Y', target: [{ code: '718-7', relationship: 'not-related-to' }] },
      ];
      expect(await mapOf(grouped(r5, `${LOINC}|2.77`))).to.eql(EXPECTED);
      const element = [{ code: 'K', target: [{ codeSystem: LOINC, code: '2823-3' }] }];
      expect(await mapOf(json({ element }))).to.eql(EXPECTED);
    });

    for (const [content, expected] of [
      [json({ resourceType: 'ValueSet' }), 'not a FHIR ConceptMap; check its resourceType'],
      [grouped([{ code: 7 }]), 'check its group[0].element[0].code'],
      [grouped([{ code: 'K', target: [{ code: '1' }, { code: '2' }] }]), '"K" has two targets'],
      [grouped([{ code: 'K', target: [{ code: '1', dependsOn: [{}] }] }]), 'has a dependsOn'],
      ['{"resourceType":\n"ConceptMap",\n}', 'not valid JSON at line 3'],
      ['<ConceptMap xmlns="http://hl7.org/fhir"/>', 'it is XML'],
    ] as const) {
      it(`are refused: ${expected}`, async () => {
        expect(await reasonOf(content)).to.include(expected);
      });
    }
  });
});

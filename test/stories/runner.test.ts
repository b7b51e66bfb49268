import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { expect } from 'chai';
import { folderFixture } from '../support/folder.js';
import { differences, Sequence } from './runner/match.js';

describe("the stories' runner", () => {
  const folderWith = folderFixture();
  const orders = [
    { service: ['K'], status: 'active', notes: 'On Ice' },
    { service: ['CBC'], status: 'revoked', notes: '' },
  ];

  const CASES: [expected: unknown, found: unknown, isMet: boolean][] = [
    [['CBC', 'K'], orders, true],
    [['K'], orders, false],
    [['K', 'K'], orders, false],
    [['K', 'CBC', { service: 'NA', optional: true }], orders, true],
    [{ contains: { status: 'active', notes: { contains: 'ice' } } }, orders, true],
    [{ contains: { status: 'revoked', notes: 'present' } }, orders, false],
    [{ lacks: 'CBC' }, orders, false],
    ['none', orders, false],
    [{ oneOf: ['a', 'b'] }, 'c', false],
    [['CA', 'NW'], Sequence.from(['NW', 'CA']), false],
    [{ anyOrder: ['CA', 'NW'] }, Sequence.from(['NW', 'CA']), true],
    ['2026-03-02T10:00:00-06:00', '2026-03-02T16:00:00Z', true],
  ];
  for (const [expected, found, isMet] of CASES) {
    it(`finds ${JSON.stringify(expected)} ${isMet ? 'met' : 'not met'}`, () => {
      expect(differences({ fact: expected }, { fact: found })).to.have.length(isMet ? 0 : 1);
    });
  }

  it('plays files from anywhere, and fails a wrong fact and an unknown config key', async () => {
    const hl7 = [
      'MSH|^~\\&|EHR|HOSP|GW|HOSP|20260302100100||ORM^O01|C#-1|P|2.5.1',
      ...['PID|1||M#^^^HOSP^MR||TEST^PAT', 'ORC|NW|P#^EHR', 'OBR|1|||K^Potassium^L'],
    ].join('\n');
    const steps = [{ from: 'EHR', hl7 }, { retry: 'C#-1' }];
    const story = (status: string, config?: object) =>
      JSON.stringify({ site: 'inbound', config, steps, expect: { orders: [{ status }] } });
    const folder = folderWith({
      'day/right.yaml': story('active'),
      'day/wrong.yaml': story('revoked'),
      'day/misspelt.yaml': story('active', { feeds: { ehr: { rolle: 'placer' } } }),
    });
    const child = spawn(process.execPath, [
      '--import',
      'tsx',
      'test/stories/runner/main.ts',
      folder,
    ]);
    const [output, [code]] = await Promise.all([text(child.stdout), once(child, 'close')]);
    expect(output)
      .to.match(/^FAIL day\/wrong: orders: expected \[\{status: revoked\}\], found .*active/m)
      .and.match(/^FAIL day\/misspelt: .*feeds\[0\]\.rolle/m)
      .and.match(/\n1 passed, 2 failed\n$/);
    expect(code).to.equal(1);
  });
});

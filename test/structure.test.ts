import { spawnSync } from 'node:child_process';
import { expect } from 'chai';
import { folderFixture } from './support/folder.js';

describe("the check of the source's structure", () => {
  const folderWith = folderFixture();
  const filled = (folder: string, count: number) =>
    Object.fromEntries(Array.from({ length: count }, (_, n) => [`${folder}/f${n}.ts`, '']));

  it('names a circle of type imports and a folder of 15 files, and nothing else', () => {
    const root = folderWith({
      'a.ts': "import type { B } from './v2/b.js';\nimport './d.js';",
      'v2/b.ts': "export type { C as B } from '../c.js';\nimport '../d.js';",
      'c.tsx': "export type C = import('./a.js').A;",
      'd.ts': "// import './a.js';",
      ...filled('fhir/orders', 15),
      ...filled('gateway', 14),
      ...filled('cli', 15),
    });
    const { status, stderr } = spawnSync(process.execPath, ['scripts/check-structure.js', root]);
    expect(String(stderr).replaceAll(`${root}/`, '').trim().split('\n')).to.eql([
      'Import circle: a.ts → v2/b.ts → c.tsx → a.ts',
      'fhir/orders has 15 files; split it, as 14 is the most',
    ]);
    expect(status).to.equal(1);
  });
});

import { mkdirSync, symlinkSync } from 'node:fs';
import { join, relative } from 'node:path';
import { expect } from 'chai';
import { readInputs } from '../../src/cli/inputs.js';
import { UsageError } from '../../src/cli/usage-error.js';
import { folderFixture } from '../support/folder.js';
import { hl7, msh } from '../support/v2-text.js';

const message = (id: string) => hl7(msh({ 10: id }), 'ORC|NW|P1');

describe('reading the paths of a command', () => {
  const folderWith = folderFixture();

  async function read(folder: string, ...names: string[]) {
    const heard = { places: [] as string[], warnings: [] as string[], errors: [] as string[] };
    const progress: number[] = [];
    const short = (text: string) => text.replaceAll(`${folder}/`, '');
    const paths = names.length > 0 ? names.map((name) => join(folder, name)) : [folder];
    const inputs = readInputs(paths, {
      onWarning: (text) => heard.warnings.push(short(text)),
      onError: (text) => heard.errors.push(short(text)),
      onProgress: (fraction) => progress.push(fraction),
    });
    for await (const { place } of inputs) heard.places.push(relative(folder, place));
    return { ...heard, progress };
  }

  it('takes a folder at any depth in natural order, and named files as they are given', async () => {
    const names = ['1.hl7', '2.hl7', '10.hl7', 'a.txt', 'B', 'day 9/1.hl7', 'day 10/1.hl7'];
    const folder = folderWith(Object.fromEntries(names.map((name) => [name, message('A')])));
    expect((await read(folder)).places).to.eql(names.map((name) => `${name}:1`));
    expect((await read(folder, '10.hl7', '2.hl7')).places).to.eql(['10.hl7:1', '2.hl7:1']);
  });

  it('passes over hidden files and documents in a folder, unless one is named', async () => {
    const text = message('A');
    const folder = folderWith({ '.a.swp': text, 'README.md': text, 'a.hl7': text, notes: 'Hi' });
    expect(await read(folder)).to.deep.include({
      places: ['a.hl7:1'],
      warnings: ['notes: skipped, as it has no MSH'],
      errors: [],
    });
    expect((await read(folder, 'README.md')).places).to.eql(['README.md:1']);
  });

  it('says that it skips an archive that it cannot open', async () => {
    const folder = folderWith({ 'a.hl7': message('A'), 'old.tar.gz': 'x' });
    const skipped = ['old.tar.gz: skipped; unpack it first'];
    expect(await read(folder)).to.deep.include({ warnings: skipped, errors: [] });
    expect(await read(folder, 'old.tar.gz')).to.deep.include({ warnings: [], errors: skipped });
  });

  it('reports a named file or a folder with no message, and reads on', async () => {
    const folder = folderWith({ 'empty.hl7': '', 'a.hl7': message('A') });
    mkdirSync(join(folder, 'bare'));
    const { places, errors } = await read(folder, 'empty.hl7', 'bare', 'a.hl7');
    expect(places).to.eql(['a.hl7:1']);
    expect(errors.map((text) => text.split(';')[0])).to.eql([
      'empty.hl7: no HL7 v2 message found',
      'bare: no HL7 v2 message found',
    ]);
  });

  it('gives nothing at all when one path is mistyped', async () => {
    const folder = folderWith({ 'a.hl7': message('A') });
    const paths = ['a.hl7', 'b.hl7'].map((name) => join(folder, name));
    const first = readInputs(paths, { onWarning: expect.fail, onError: expect.fail }).next();
    const error = await first.catch((thrown) => thrown);
    expect(error).to.be.instanceOf(UsageError);
    expect(error.message).to.equal(`${paths[1]}: no such file or folder`);
  });

  it('reads a folder once though a link leads back to it, and reports a broken link', async () => {
    const folder = folderWith({ 'z.hl7': message('A') });
    symlinkSync(folder, join(folder, 'loop'));
    symlinkSync(join(folder, 'gone'), join(folder, 'broken.hl7'));
    const { places, errors } = await read(folder);
    expect(places).to.eql(['z.hl7:1']);
    expect(errors.join('\n')).to.match(/^broken\.hl7: ENOENT.*$/);
  });

  it("gives a batch's warning its file and line", async () => {
    const folder = folderWith({ 'batch.hl7': `BHS|^~\\&\r${message('A')}BTS|2\r` });
    expect(await read(folder)).to.deep.include({
      places: ['batch.hl7:2'],
      warnings: ['batch.hl7:4: BTS-1 counts 2 messages, but 1 came'],
    });
  });

  it('tells its progress by bytes, over all files', async () => {
    const folder = folderWith({ a: message('A'), b: message('B').repeat(3) });
    expect((await read(folder)).progress).to.eql([0.25, 0.5, 0.75, 1]);
  });
});

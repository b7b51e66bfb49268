import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { type InitOptions, run } from '../../src/cli/init.js';
import { UsageError } from '../../src/cli/usage-error.js';
import { loadConfig } from '../../src/config/index.js';
import { folderWith, load } from '../config/scratch.js';

/** What the command printed, or else what it threw. */
async function init(file: string, options: InitOptions = {}): Promise<unknown> {
  const { write } = process.stdout;
  let output = '';
  process.stdout.write = (text) => Boolean((output += String(text)));
  try {
    await run([file], options);
    return output;
  } catch (error) {
    return error;
  } finally {
    process.stdout.write = write;
  }
}

describe('ordergate init', () => {
  it('writes a config that loads, and accepts production messages only', async () => {
    const file = join(folderWith(), 'new', 'site.yaml');
    expect(await init(file, { fhirUrl: 'http://127.0.0.1/fhir' })).to.include(`--config ${file}`);
    const { fhir, feeds } = await loadConfig({ file, env: {} });
    expect(fhir.url).to.equal('http://127.0.0.1/fhir');
    expect(feeds[0]?.mapping.processingIds).to.eql(['P']);
    expect([feeds[0]?.role, feeds[0]?.patients.update]).to.eql(['placer', true]);
  });

  it('writes suggestions that load once their "# " is removed', async () => {
    const yaml = String(await init('-')).replace(/^( *)# (?= |-|\w+:)/gm, '$1');
    const { fhir, feeds, destinations } = await load(yaml, { env: { FHIR_TOKEN: 'secret' } });
    expect(fhir.auth).to.eql({ type: 'bearer', token: 'secret' });
    expect([feeds[0]?.timezone, destinations[0]?.name]).to.eql(['America/Chicago', 'ris']);
    expect(feeds[1]).to.include({ role: 'filler', results: 'status' });
  });

  it('replaces a file only with --force', async () => {
    const file = join(folderWith({ 'site.yaml': 'mine' }), 'site.yaml');
    expect(await init(file))
      .to.be.instanceOf(UsageError)
      .with.property('message')
      .that.includes('--force');
    expect(readFileSync(file, 'utf8')).to.equal('mine');
    await init(file, { force: true });
    expect(readFileSync(file, 'utf8')).to.include('feeds:');
  });
});

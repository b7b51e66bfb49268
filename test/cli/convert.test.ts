import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { runCli, temporaryFolder } from '../support/cli.js';
import { CBC, message, newOrder, obr, orc, pid } from '../support/orders.js';

const convert = (input: string | Buffer, ...flags: string[]) =>
  runCli(['convert', '-', ...flags], { input });
const resourceIn = (json: string, type: string) =>
  JSON.parse(json).entry.find(({ resource }) => resource.resourceType === type).resource;

describe('convert', () => {
  it('prints a transaction in which every entry is conditional', async () => {
    const { code, stdout, stderr } = await convert(newOrder('P1'));
    expect([code, stderr]).to.eql([0, '']);
    const { type, entry } = JSON.parse(stdout);
    expect(type).to.equal('transaction');
    expect(entry.filter(({ request }) => !request.ifNoneExist)).to.eql([]);
    expect(resourceIn(stdout, 'ServiceRequest').identifier[0].value).to.equal('P1');
  });

  it('goes on after a refused message, names its place, and exits 1', async () => {
    const input = [newOrder('P1'), message(pid(), orc('ZZ', 'P2')), newOrder('P3')].join('');
    const { code, stdout, stderr } = await convert(input.replaceAll('\r', '\n'), '--ndjson');
    expect([code, stdout.trim().split('\n').length]).to.eql([1, 2]);
    expect(stderr).to.match(/^stdin:5: error: ORC-1 "ZZ"/);
  });

  it('says what an update would change, and exits 0', async () => {
    const { code, stdout, stderr } = await convert(message(orc('CA', 'P1')));
    expect([code, stdout]).to.eql([0, '']);
    expect(stderr).to.include('placer number "P1"').and.include('status would become revoked');
  });

  it('writes the release that is asked for', async () => {
    const { stdout } = await convert(newOrder('P1'), '--release', 'STU3');
    expect(resourceIn(stdout, 'ProcedureRequest').status).to.equal('active');
  });

  it('explains where each field went, and which are unused', async () => {
    const { stdout } = await convert(
      message(pid(), orc('NW', 'P1'), obr(CBC), 'ZXX|7'),
      '--explain',
    );
    expect(stdout)
      .to.match(/ORC-2 +P1 +ServiceRequest\.identifier/)
      .and.match(/ZXX-1 +7 +unused/);
  });

  it('maps as the named feed of a config', async () => {
    const folder = temporaryFolder();
    const file = join(folder.path, 'ordergate.yaml');
    const second =
      '{ name: b, port: 2576, identifierSystems: { EHR: "https://example.org/orders" } }';
    writeFileSync(file, `feeds:\n  - { name: a }\n  - ${second}\n`);
    const { stdout } = await convert(newOrder('P1^EHR'), '--config', file, '--feed', 'b');
    folder.close();
    expect(resourceIn(stdout, 'ServiceRequest').identifier[0].system).to.equal(
      'https://example.org/orders',
    );
  });

  it('exits 2 at wrong usage', async () => {
    const runs = [['convert'], ['convert', 'missing.hl7'], ['convert', '-', '--release', 'r6']];
    const results = await Promise.all(runs.map((args) => runCli(args)));
    expect(results.map(({ code }) => code)).to.eql([2, 2, 2]);
    expect(results[1].stderr).to.include('missing.hl7: no such file');
  });
});

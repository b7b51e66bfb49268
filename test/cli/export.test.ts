import { readFileSync } from 'node:fs';
import { expect } from 'chai';
import { runCli } from '../support/cli.js';
import { fhirOrder, fhirPatient, placerOn } from '../support/fhir-orders.js';
import { folderFixture } from '../support/folder.js';
import { gatewayFixture } from '../support/gateway.js';
import { startLab } from '../support/lab.js';
import { startTestSandbox } from '../support/sandbox.js';

describe('ordergate export', () => {
  const { keep } = gatewayFixture();
  const folderWith = folderFixture();
  const patient = JSON.stringify({ ...fhirPatient(), id: 'p' });

  it('writes a Bundle from standard input as the type and version that are asked for', async () => {
    const input = readFileSync('samples/fhir/potassium-order.json');
    const { code, stdout } = await runCli(
      ['export', '-', '--message', 'OML^O21', '--hl7-version', '2.7'],
      { input },
    );
    expect(code).to.equal(0);
    expect(stdout).to.match(
      /\|OML\^O21\^OML_O21\|\w+\|P\|2\.7\|.*\rPID.*\rORC\|NW\|W9001.*\rTQ1.*\rOBR/,
    );
  });

  it('with --explain, says where each element went, and prints no message', async () => {
    const { code, stdout } = await runCli([
      'export',
      '--explain',
      'samples/fhir/potassium-order.json',
    ]);
    expect(code).to.equal(0);
    expect(stdout).to.match(/Patient\.gender +male +PID-8\n/);
    expect(stdout).to.match(/ServiceRequest\.subject\.display +Sam Placeholder +unused\n/);
    expect(stdout).to.not.include('MSH|');
  });

  it('joins resources in several files, and says why an order is withheld', async () => {
    const cwd = folderWith({
      'patient.json': Buffer.from(`\uFEFF${patient}`, 'utf16le'),
      'order.json': JSON.stringify(fhirOrder('W1', 'Patient/p')),
      'never.json': JSON.stringify(
        fhirOrder('W2', 'Patient/p', { id: 'never', doNotPerform: true }),
      ),
    });
    const { code, stdout, stderr } = await runCli(['export', '.'], { cwd });
    expect([code, stdout.match(/ORC\|..\|W./g)]).to.eql([1, ['ORC|NW|W1']]);
    expect(stderr).to.include('ServiceRequest/never is not exported: doNotPerform');
  });

  it('reads an order from the server, and sends it to a destination', async () => {
    const [sandbox, lab] = [keep(await startTestSandbox()), keep(await startLab())];
    const order = await placerOn(sandbox.client).place('W1');
    const cwd = folderWith({
      'site.yaml': JSON.stringify({
        fhir: { url: sandbox.url },
        destinations: [lab.destination()],
      }),
    });
    const { code, stdout } = await runCli(['export', order, '--send', 'lis', '-c', 'site.yaml'], {
      cwd,
    });
    expect([code, lab.controls()]).to.eql([0, ['NW']]);
    expect(stdout).to.match(/to lis: AA\n$/);
  });
});

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { expect } from 'chai';
import { run } from '../../src/cli/sandbox.js';
import { ListenError } from '../../src/gateway/runtime/listen-error.js';
import { startSandbox } from '../../src/sandbox/sandbox.js';

const COMMAND = new URL('../../src/cli/sandbox.ts', import.meta.url).href;

describe('ordergate sandbox', () => {
  it('prints its address, serves FHIR there, and exits 0 on SIGTERM', async () => {
    const script = `import { run } from '${COMMAND}'; process.exitCode = await run({ port: 0 });`;
    const child = spawn(process.execPath, ['--import=tsx', '--input-type=module', '-e', script]);
    const exit = once(child, 'exit');
    try {
      const [line] = await once(child.stdout, 'data');
      const [url] = /http:\/\/127\.0\.0\.1:\d+\/fhir/.exec(String(line))!;
      expect(await (await fetch(`${url}/metadata`)).json()).to.include({ fhirVersion: '4.0.1' });
    } finally {
      child.kill('SIGTERM');
    }
    expect(await exit).to.eql([0, null]);
  });

  it('says so when the port is in use', async () => {
    const other = await startSandbox({ port: 0 });
    const error = await run({ port: Number(new URL(other.url).port) }).catch((error) => error);
    await other.close();
    expect(error).to.be.instanceOf(ListenError);
    expect(error.message).to.include('the port is in use');
  });
});

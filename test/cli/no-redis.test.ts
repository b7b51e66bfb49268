import { existsSync, readFileSync } from 'node:fs';
import { expect } from 'chai';
import { runCli, temporaryFolder } from '../support/cli.js';
import { gatewayFixture } from '../support/gateway.js';
import { startTestSandbox } from '../support/sandbox.js';

const SYSTEM = '/etc/os-release';
const canUnpack =
  existsSync(SYSTEM) && /^ID(_LIKE)?=.*(debian|ubuntu)/m.test(readFileSync(SYSTEM, 'utf8'));

describe('on a machine with no Redis, and no way to fetch one', function () {
  this.timeout(60_000);
  const { keep } = gatewayFixture();

  for (const command of ['demo --once', 'check', 'messages list']) {
    it(`${command} says what it tries, and how to install one`, async () => {
      const { path } = keep(temporaryFolder());
      const { url } = keep(await startTestSandbox());
      const env = {
        PATH: path,
        XDG_CACHE_HOME: path,
        ORDERGATE_DATA_DIR: path,
        ORDERGATE_FHIR_URL: url,
      };
      const { code, stdout, stderr } = await runCli(command.split(' '), { env, cwd: path });
      expect(code).to.not.equal(0);
      expect(stdout + stderr).to.match(/Redis is not installed.*\. Install /);
      expect(stderr.includes(`is being unpacked into ${path}`), stderr).to.equal(canUnpack);
    });
  }
});

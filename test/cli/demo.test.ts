import { expect } from 'chai';
import { runCli } from '../support/cli.js';

describe('demo', function () {
  this.timeout(90_000);

  it('tells the story of each sample, reads the orders back, and exits', async () => {
    const { code, stdout, stderr } = await runCli(['demo', '--once']);
    expect(code, stdout + stderr).to.equal(0);
    expect(stdout)
      .to.match(/OML\^O21 -> AA/)
      .and.match(/-> AE\n +ORC-1/);
    expect(stdout)
      .to.match(/revoked \(Task cancelled\)/)
      .and.match(/PLAC \S+, FILL \S+/);
    expect(stdout).to.match(/ADT\^A40 -> AA[^]*CBC panel .* for Morgan Example: revoked/);
    expect(stdout.slice(stdout.indexOf('A result completes its order')))
      .to.match(/completed \(Task completed\)/)
      .and.match(/Its report: final\n.*Sodium.*: 139 mmol\/L\n.*Potassium.*: 4.6 /);
  });
});

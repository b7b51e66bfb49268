import { expect } from 'chai';
import { runCli } from '../support/cli.js';
import { folderFixture } from '../support/folder.js';
import { gatewayFixture } from '../support/gateway.js';
import { CBC, message, newOrder, orc, pid } from '../support/orders.js';

describe('ordergate messages', function () {
  this.timeout(60_000);
  const { start } = gatewayFixture();
  const folderWith = folderFixture();

  it('lists, shows, retries and skips what a running gateway has stored', async () => {
    const { config, deliver, drained, messages } = await start();
    const { url, prefix } = config.redis;
    const cwd = folderWith({
      'site.yaml': JSON.stringify({ redis: { url, prefix }, feeds: [{ name: 'lab' }] }),
    });
    const run = (...args: string[]) =>
      runCli(['messages', ...args, '--config', 'site.yaml'], { cwd });
    await deliver(newOrder('P1'));
    const doubted = await deliver(newOrder('P2', CBC, pid(undefined, '19990909')));
    await deliver(message(orc('CA', 'P9'), 'NTE|1||\x1b[2J'));

    const [listed, shown] = await Promise.all([
      run('list', '--state', 'failed'),
      run('show', doubted.id),
    ]);
    expect(listed.stdout).to.match(/P9 +order-not-found\n.*P2 +1001 +patient-mismatch\n$/);
    expect(shown.stdout).to.include('born 1999-09-09').and.include('MSA|AA|');

    expect((await run('retry', doubted.id, '--confirm-patient')).code).to.equal(0);
    await drained();
    expect((await run('skip', '--all')).stdout).to.equal('1 skipped\n');
    expect((await messages.overview()).states).to.include({ delivered: 2, skipped: 1 });
    expect((await run('show', 'nothing')).code).to.equal(1);
  });

  it('exits 2 at wrong usage, and makes no data folder', async () => {
    const cwd = folderWith();
    const results = await Promise.all(
      [['retry'], ['list', '--state', 'lost'], ['list']].map((args) =>
        runCli(['messages', ...args], { cwd }),
      ),
    );
    expect(results.map(({ code }) => code)).to.eql([2, 2, 2]);
    expect(results[2].stderr).to.include('there is no data folder');
  });
});

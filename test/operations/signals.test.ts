import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { COMMAND } from '../support/cli.js';
import { newOrder } from '../support/orders.js';
import { until } from '../support/until.js';
import { childrenOf, isRunning } from './processes.js';
import { siteFixture } from './site.js';

describe('a gateway with a Redis of its own', function () {
  this.timeout(120_000);
  const { site, keep } = siteFixture();

  async function ownSite() {
    const made = await site({ redis: {} });
    const read = (name: string) => readFileSync(join(made.config.dataDir, 'redis', name), 'utf8');
    // Should a test fail, the Redis that it left is stopped.
    const seen = () => Number(/^(\d+):M/m.exec(read('redis.log'))![1]);
    keep({ close: () => isRunning(seen()) && process.kill(seen(), 'SIGKILL') });
    const line = (...args: string[]) =>
      [process.execPath, ...COMMAND, ...args, '--config', made.file].join(' ');
    return { ...made, line, isRedisRunning: () => isRunning(seen()) };
  }

  it('survives SIGHUP', async () => {
    const gateway = await (await ownSite()).serve();
    gateway.child.kill('SIGHUP');
    await until(() => gateway.output.stdout.includes('SIGHUP') || gateway.hasEnded());
    expect(await gateway.send(newOrder('P1'))).to.include('MSA|AA|');
  });

  it("stops cleanly, with its Redis, when its log's reader has gone", async () => {
    const { serve, isRedisRunning } = await ownSite();
    const gateway = await serve();
    const exited = once(gateway.child, 'exit');
    gateway.child.stdout.destroy();
    await gateway.connect();
    expect(await exited).to.eql([0, null]);
    await until(() => !isRedisRunning());
  });

  it('stops, with its Redis, when its terminal is closed', async () => {
    const { line, isRedisRunning } = await ownSite();
    const terminal = spawn('script', ['-qc', `exec ${line('serve')}`, '/dev/null']);
    keep({ close: () => terminal.kill('SIGKILL') });
    let shown = '';
    terminal.stdout.on('data', (text) => (shown += text));
    await until(() => shown.includes('ready'));
    const [pid] = childrenOf(terminal.pid!);
    terminal.kill('SIGKILL');
    await until(() => !isRunning(pid) && !isRedisRunning());
  });

  it('leaves no Redis behind after `messages list | head`', async () => {
    const { serve, line, isRedisRunning } = await ownSite();
    const gateway = await serve();
    for (const number of ['P1', 'P2']) await gateway.send(newOrder(number));
    await gateway.close();
    execFileSync('bash', ['-o', 'pipefail', '-c', `${line('messages', 'list')} | head -n 0`]);
    await until(() => !isRedisRunning());
  });
});

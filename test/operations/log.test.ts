import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, constants, openSync, readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { Socket } from 'node:net';
import { join } from 'node:path';
import { expect } from 'chai';
import { COMMAND, temporaryFolder } from '../support/cli.js';
import { gatewayFixture } from '../support/gateway.js';
import { RawPeer } from '../support/mllp.js';
import { newOrder } from '../support/orders.js';
import { freePort, redisSettings } from '../support/redis.js';
import { until } from '../support/until.js';

describe('a log that cannot be written', function () {
  this.timeout(180_000);
  const { keep } = gatewayFixture();

  /** A listener with this standard output. `limit` is a shell command that runs before it. */
  async function serve(stdout: number | 'pipe', { limit = ':', format = 'json' } = {}) {
    const [port, httpPort] = [await freePort(), await freePort()];
    const file = join(keep(temporaryFolder()).path, 'ordergate.yaml');
    const config = {
      fhir: { url: `http://127.0.0.1:${await freePort()}` },
      redis: await redisSettings(),
      feeds: [{ name: 'n'.repeat(64), port }],
      log: { level: 'debug', format },
    };
    writeFileSync(file, JSON.stringify(config));
    const args = ['serve', '--config', file, '--role', 'listener', '--http-port', `${httpPort}`];
    const child = spawn(
      'sh',
      ['-c', `${limit}; exec "$@"`, 'sh', process.execPath, ...COMMAND, ...args],
      {
        stdio: ['ignore', stdout, 'pipe'],
      },
    );
    keep({ close: () => child.kill('SIGKILL') });
    let errors = '';
    child.stderr!.on('data', (text) => (errors += text));
    const get = (path: string) =>
      fetch(`http://127.0.0.1:${httpPort}${path}`, { signal: AbortSignal.timeout(20_000) });
    await until(() => get('/ready').catch(() => false), 60_000);
    const peer = keep(await RawPeer.connect(port));
    const dropped = async () =>
      Number(
        /^ordergate_log_lines_dropped_total (\d+)/m.exec(await (await get('/metrics')).text())![1],
      );

    let sent = 0;
    /** Each message makes a log line, and must get its ACK. */
    async function send(count: number) {
      for (let n = 0; n < count; n++) peer.send(newOrder(`P${sent++}`));
      for (let n = 0; n < count; n++) expect(await peer.next()).to.include('MSA|AA|');
    }
    return {
      child,
      send,
      dropped,
      sent: () => sent,
      overflow: () => until(async () => (await send(500), dropped()), 150_000),
      async stop() {
        const ended = Promise.all([once(child, 'exit'), once(child.stderr!, 'end')]);
        child.kill('SIGTERM');
        const [[code]] = await ended;
        return { code, errors };
      },
    };
  }
  const parse = (text: string) =>
    text
      .split('\n')
      .slice(0, -1)
      .map((line) => JSON.parse(line));
  const opened = (path: string, flags: string | number) => {
    const fd = openSync(path, flags);
    keep({ close: () => closeSync(fd) });
    return fd;
  };

  for (const format of ['json', 'pretty']) {
    it(`on a full disk stops neither ACKs nor SIGTERM, in ${format}`, async () => {
      const gateway = await serve(opened('/dev/full', 'w'), { format });
      await gateway.send(50);
      const { code, errors } = await gateway.stop();
      expect(code).to.equal(0);
      expect(errors).to.match(
        /^ordergate: \d\d+ log lines were dropped, as the log's disk was full/,
      );
    });
  }

  it('goes on with whole lines once its file has been emptied', async () => {
    const file = join(keep(temporaryFolder()).path, 'log');
    const gateway = await serve(opened(file, 'a'), { limit: 'ulimit -f 32' });
    await gateway.send(300);
    expect(readFileSync(file, 'utf8')).not.to.match(/\n$/);
    truncateSync(file);
    await until(() => parse(readFileSync(file, 'utf8')).length > 10);
  });

  it('drops what a stalled reader leaves no room for, and says how much when it reads again', async () => {
    const fifo = join(keep(temporaryFolder()).path, 'log');
    execFileSync('mkfifo', [fifo]);
    const fd = openSync(fifo, constants.O_RDONLY | constants.O_NONBLOCK);
    const gateway = await serve(opened(fifo, 'w'));
    await gateway.overflow();
    const dropped = await gateway.dropped();

    let text = '';
    const reader = new Socket({ fd, writable: false }).on('data', (chunk) => (text += chunk));
    keep({ close: () => reader.destroy() });
    const gap = await until(() => parse(text).find((line) => line.dropped));
    expect(gap).to.include({ dropped, cause: 'EAGAIN', level: 'error' });
    expect(gap.msg).to.include('stalled');
    expect(text.length).to.be.below(1.25 * 2 ** 20);
    const kept = parse(text).filter(({ outcome }) => outcome === 'queued');
    expect(kept.length + dropped).to.equal(gateway.sent());
    expect(await gateway.stop()).to.eql({ code: 0, errors: '' });
  });

  it('stops at SIGTERM while the reader of its socket has stalled', async () => {
    const gateway = await serve('pipe');
    gateway.child.stdout!.pause();
    await gateway.send(2000);
    const { code, errors } = await gateway.stop();
    expect(code).to.equal(0);
    expect(errors).to.match(/\d+ log lines were dropped, as the log's reader had stalled/);
  });
});

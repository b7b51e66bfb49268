import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { joinLocalRedis, startLocalRedis } from '../../src/queue/index.js';
import { folderFixture } from '../support/folder.js';
import { queueFixture } from '../support/queue.js';
import { until } from '../support/redis.js';

describe('the local Redis', () => {
  const { open, closeLater } = queueFixture();
  const newFolder = folderFixture();
  const pidIn = (dataDir: string) => Number(readFileSync(join(dataDir, 'redis', 'redis.pid')));

  it('keeps messages from one run to the next, privately, also under a long path', async () => {
    const dataDir = join(newFolder(), 'a long name '.repeat(12));
    const first = await startLocalRedis({ dataDir });
    const queue = await open({ url: first.url });
    const id = await queue.add('A');
    await queue.close();
    await first.close();
    expect(await joinLocalRedis(dataDir)).to.equal(undefined);

    closeLater(await startLocalRedis({ dataDir }));
    const joined = closeLater((await joinLocalRedis(dataDir))!);
    const reopened = await open({ url: joined.url });
    expect((await reopened.read(id)).controlId).to.equal('A');
    expect((await reopened.check()).persistence).to.equal('aof');
    const crashLog = await reopened.inRedis((redis) => redis.config('GET', 'crash-log-enabled'));
    expect(crashLog).not.to.include('yes');
    expect(statSync(join(dataDir, 'redis')).mode & 0o777).to.equal(0o700);
  });

  it('lets one of two gateways have a folder, and tells the other why not', async () => {
    const dataDir = newFolder();
    const start = () => startLocalRedis({ dataDir }).then(closeLater, (error) => error);
    const results = await Promise.all([start(), start()]);
    expect(results.map((result) => result.code)).to.have.members([undefined, 'data-folder-in-use']);
  });

  it("outlives its gateway's Ctrl-C and is adopted by the next", async () => {
    const dataDir = newFolder();
    const module = new URL('../../src/queue/local/local-redis.ts', import.meta.url);
    const program = `const { startLocalRedis } = await import('${module}');
      await startLocalRedis({ dataDir: process.argv[1] });
      console.log('up');
      process.stdin.resume();`;
    const args = ['--import=tsx', '--input-type=module', '-e', program, dataDir];
    const gateway = spawn(process.execPath, args, { detached: true });
    await once(gateway.stdout, 'data');
    const pid = pidIn(dataDir);
    // As a terminal does, this signals the gateway's whole process group.
    process.kill(-gateway.pid!, 'SIGINT');
    await once(gateway, 'exit');

    const codes: string[] = [];
    const redis = await startLocalRedis({ dataDir, onNotice: ({ code }) => codes.push(code) });
    expect([codes, pidIn(dataDir)]).to.deep.equal([['redis-adopted'], pid]);
    await redis.close();
    expect(await joinLocalRedis(dataDir)).to.equal(undefined);
  });

  it('is started again after a kill -9, with its messages', async () => {
    const dataDir = newFolder();
    const { url } = closeLater(await startLocalRedis({ dataDir }));
    const queue = await open({ url });
    const id = await queue.add('A');
    const pid = pidIn(dataDir);
    process.kill(pid, 'SIGKILL');
    await until(() => pidIn(dataDir) !== pid);
    expect((await queue.reaches(id, 'queued')).controlId).to.equal('A');
  });

  it('refuses a folder of a newer format, and a file in place of a folder', async () => {
    const dataDir = newFolder();
    writeFileSync(join(dataDir, 'format.json'), '{"format": 2}');
    const codeFor = (path: string) => startLocalRedis({ dataDir: path }).catch(({ code }) => code);
    expect(await codeFor(dataDir)).to.equal('newer-format');
    expect(await codeFor(join(dataDir, 'format.json'))).to.equal('data-folder-unusable');
  });

  it('says why it does not start on damaged data', async () => {
    const dataDir = newFolder();
    await (await startLocalRedis({ dataDir })).close();
    const files = readdirSync(dataDir, { recursive: true, encoding: 'utf8' });
    writeFileSync(
      join(
        dataDir,
        files.find((name) => /(incr|appendonly)\.aof$/.test(name))!,
      ),
      'x\r\n',
    );
    const error = await startLocalRedis({ dataDir }).catch((thrown) => thrown);
    expect(error.code).to.equal('redis-did-not-start');
    expect(error.message).to.contain('append only file');
  });
});

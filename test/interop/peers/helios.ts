import { execFileSync, spawn } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { homedir, tmpdir } from 'node:os';
import { join } from 'node:path';

import { readDefinitions } from '../../../src/sandbox/definition-file.js';
import { freePort } from '../../support/redis.js';
import { until } from '../../support/until.js';

const VERSION = '0.2.7';
const INSTALL = `install helios-hfs --version ${VERSION} --debug -j 1 --no-default-features --features R4,sqlite --locked`;

/** Starts an empty Helios R4 server on loopback, which ends with this process. It is built if need be. */
export async function startHelios({
  port = 0,
  root = join(homedir(), '.cache/ordergate', `helios-${VERSION}`),
}): Promise<{ url: string }> {
  const program = join(root, 'bin/hfs');
  if (!existsSync(program)) {
    const env = { ...process.env, CARGO_PROFILE_DEV_DEBUG: '0' };
    execFileSync('cargo', [...INSTALL.split(' '), '--root', root], {
      env,
      stdio: ['ignore', 2, 2],
    });
  }

  // The installed program has no search parameters of its own.
  const cwd = mkdtempSync(join(tmpdir(), 'ordergate-helios-'));
  mkdirSync(join(cwd, 'data'));
  writeFileSync(
    join(cwd, 'data/search-parameters-r4.json'),
    readDefinitions('search-parameters.json'),
  );

  port ||= await freePort();
  const url = `http://127.0.0.1:${port}`;
  const args = [
    '--host',
    '127.0.0.1',
    '--port',
    `${port}`,
    '--base-url',
    url,
    '--log-level',
    'error',
  ];
  const child = spawn(program, args, { cwd, stdio: ['ignore', 2, 2] });
  process.once('exit', () => {
    child.kill('SIGKILL');
    rmSync(cwd, { recursive: true, force: true, maxRetries: 3 });
  });
  await until(async () => {
    if (child.exitCode !== null) throw new Error(`Helios ended with the code ${child.exitCode}`);
    return (await fetch(`${url}/metadata`).catch(() => undefined))?.ok;
  }, 300_000);
  return { url };
}

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { releasedCommand } from './release.js';
import { until } from './until.js';

const root = (path: string) => fileURLToPath(new URL(`../../${path}`, import.meta.url));

/**
 * The built command, as users run it. With ORDERGATE_TEST_SOURCE set it is the source, and with
 * ORDERGATE_TEST_RELEASE the last release, to see that a test fails there.
 */
export const COMMAND = process.env.ORDERGATE_TEST_SOURCE
  ? ['--import', import.meta.resolve('tsx'), root('src/cli/main.ts')]
  : [process.env.ORDERGATE_TEST_RELEASE ? releasedCommand() : root('dist/cli/main.js')];

export interface CliOptions {
  input?: string | Buffer;
  env?: Record<string, string>;
  cwd?: string;
  /** Another build's `main.js`, such as the release's. */
  command?: string;
}

export function startCli(args: string[], options: CliOptions = {}) {
  const { input = '', env, cwd = root(''), command } = options;
  const child = spawn(process.execPath, [...(command ? [command] : COMMAND), ...args], {
    cwd,
    env: { ...process.env, ...env },
  });
  const output = { stdout: '', stderr: '' };
  child.stdout.setEncoding('utf8').on('data', (text) => (output.stdout += text));
  child.stderr.setEncoding('utf8').on('data', (text) => (output.stderr += text));
  child.stdin.on('error', () => {}).end(input);
  const ended = once(child, 'close').then(([code]) => ({ code: code as number | null, ...output }));
  return { child, output, ended };
}

export function runCli(args: string[], options?: CliOptions) {
  return startCli(args, options).ended;
}

/** Runs `serve` in a process of its own, and waits until it is ready. */
export async function startServe(args: string[], options?: CliOptions) {
  const { child, output, ended } = startCli(['serve', ...args], options);
  const logs = () =>
    output.stdout
      .split('\n')
      .slice(0, -1)
      .map((line) => JSON.parse(line));
  const hasEnded = () => child.exitCode !== null || child.signalCode !== null;
  await until(() => output.stdout.includes('"msg":"ready"}\n') || hasEnded());
  if (!output.stdout.includes('"msg":"ready"}\n'))
    throw new Error(`serve ended: ${(await ended).stderr}`);
  const stop = (signal: NodeJS.Signals) => (child.kill(signal), ended);
  return {
    child,
    output,
    logs,
    hasEnded,
    /** Of the first feed. */
    port: logs().find(({ msg }) => msg === 'listening for MLLP')?.port as number,
    url: logs().find(({ msg }) => msg === 'ready').http as string,
    stop,
    close: () => stop('SIGTERM'),
  };
}

export function temporaryFolder() {
  const path = mkdtempSync(join(tmpdir(), 'ordergate-test-'));
  return { path, close: () => rmSync(path, { recursive: true, force: true }) };
}

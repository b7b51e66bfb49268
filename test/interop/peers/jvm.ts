import { spawn } from 'node:child_process';
import { join } from 'node:path';
import { createInterface } from 'node:readline';

import { request } from 'undici';

import { build, type MavenModule } from './build.js';

export interface Peer {
  readonly url: string;
  stop(): Promise<void>;
}

interface Launch {
  module: MavenModule;
  mainClass: string;
  args?: string[];
  jvmFlags?: string[];
}

/** Trades peak speed for a short start. Peers that the benchmark times go without. */
export const QUICK_START = [
  '-XX:TieredStopAtLevel=1',
  '-XX:+UseSerialGC',
  // A start is mostly loading classes and definitions that stay, so collecting them is wasted.
  '-XX:MetaspaceSize=512m',
  '-XX:MaxTenuringThreshold=1',
  '-XX:+UnlockDiagnosticVMOptions',
  '-XX:-BytecodeVerificationRemote',
];

const START_TIMEOUT_MS = 300_000;
const KEPT_LOG_CHARACTERS = 20_000;

/** Builds a peer if need be, starts it, and waits until it prints its URL. */
export async function startJvm(launch: Launch): Promise<Peer> {
  const { module, mainClass, args = [], jvmFlags = [] } = launch;
  const verbose = Boolean(process.env['ORDERGATE_TEST_PEER_LOG']);
  const java = process.env['JAVA_HOME'] ? join(process.env['JAVA_HOME'], 'bin', 'java') : 'java';
  const child = spawn(java, [
    ...jvmFlags,
    `-Dorg.slf4j.simpleLogger.defaultLogLevel=${verbose ? 'info' : 'error'}`,
    ...['-cp', await build(module)],
    `ordergate.interop.${mainClass}`,
    ...args,
  ]);

  let log = '';
  child.stderr.setEncoding('utf8').on('data', (text: string) => {
    log = (log + text).slice(-KEPT_LOG_CHARACTERS);
    if (verbose) process.stderr.write(text);
  });
  const closed = new Promise((resolve) => child.once('close', resolve));
  const stop = async () => {
    // A peer keeps nothing on disk, so there is nothing to shut down in order.
    child.kill('SIGKILL');
    await closed;
  };

  let timer: NodeJS.Timeout | undefined;
  try {
    const url = await new Promise<string>((resolve, reject) => {
      const fail = (reason: string) => reject(new Error(`${mainClass} ${reason}\n${log}`));
      timer = setTimeout(fail, START_TIMEOUT_MS, 'did not start in time');
      child.once('error', (error) => fail(`needs a JDK, 17 or later: ${error.message}`));
      child.once('close', (code, signal) => fail(`ended while starting (${signal ?? code})`));
      createInterface(child.stdout).on('line', (line) => {
        if (line.startsWith('ready ')) resolve(line.slice('ready '.length));
      });
    });
    return { url, stop };
  } catch (error) {
    await stop();
    throw error;
  } finally {
    clearTimeout(timer);
  }
}

/** A peer that someone else started, and that is therefore not ours to stop. */
export function externalPeer(url: string): Peer {
  return { url: url.replace(/\/+$/, ''), stop: () => Promise.resolve() };
}

/** Calls a peer's JsonService. There is no time limit: a large batch can take minutes. */
export async function call<T>(peer: Peer, path: string, input: object): Promise<T> {
  const { statusCode, body } = await request(peer.url + path, {
    method: 'POST',
    body: JSON.stringify(input),
    headersTimeout: 0,
    reset: true,
  });
  if (statusCode !== 200) throw new Error(`${path} failed: ${await body.text()}`);
  return (await body.json()) as T;
}

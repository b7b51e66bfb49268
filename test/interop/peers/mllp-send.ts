import { execFile } from 'node:child_process';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';

const START_BLOCK = '\x0b';
const END_BLOCK = '\x1c\r';
const TIMEOUT_MS = 60_000;

/**
 * Sends to a loopback port with python-hl7's `mllp_send`, on one connection, and returns the
 * replies as UTF-8 text. It does not parse what it sends, but drops the last CR of each message.
 * After each one it reads once, up to 4 KB, so it suits original mode and short replies.
 */
export async function mllpSend(
  port: number,
  messages: readonly (string | Buffer)[],
): Promise<string[]> {
  // Its standard input is opened as text, which it then cannot read.
  const folder = await mkdtemp(join(tmpdir(), 'mllp-send-'));
  try {
    const file = join(folder, 'frames');
    await writeFile(
      file,
      messages.flatMap((message) => [START_BLOCK, message, END_BLOCK]),
    );
    const output = await run(['--port', String(port), '--file', file, '127.0.0.1']);
    const frames = output.split(END_BLOCK).slice(0, -1);
    return frames.map((frame) => frame.slice(frame.indexOf(START_BLOCK) + 1));
  } finally {
    await rm(folder, { recursive: true });
  }
}

async function run(args: string[]): Promise<string> {
  try {
    const { stdout } = await promisify(execFile)('mllp_send', args, { timeout: TIMEOUT_MS });
    return stdout;
  } catch (cause) {
    if ((cause as NodeJS.ErrnoException).code !== 'ENOENT') throw cause;
    throw new Error("mllp_send is not on the PATH; install Debian's python3-hl7", { cause });
  }
}

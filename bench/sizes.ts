import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { report, short } from './measure.js';

/** With a young generation this large nothing is collected, so the heap's growth is all that was allocated. */
const FLAGS = [
  '--expose-gc',
  '--min-semi-space-size=1024',
  '--max-semi-space-size=1024',
  '--import=tsx',
];

/** What ten times as many of each repeating segment cost. SHAPES=NTE picks some by their name. */
export async function sizes() {
  const program = fileURLToPath(new URL('sizes-process.ts', import.meta.url));
  const lines = execFileSync(process.execPath, [...FLAGS, program], { encoding: 'utf8' });
  for (const line of lines.trim().split('\n')) {
    const { what, small, large } = JSON.parse(line);
    const [time, memory] = [large.ms / small.ms, large.bytes / small.bytes];
    const detail = `time ${short(time)}, to ${short(large.ms)} ms; memory ${short(memory)}, to ${short(large.bytes / 1e6)} MB`;
    report(what, Math.max(time, memory), { atMost: 15 }, detail);
  }
}

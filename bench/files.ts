import assert from 'node:assert';
import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { temporaryFolder } from '../test/support/cli.js';
import { alternate, median, report, short, timed } from './measure.js';
import { newOrders, withAttachment, withOrders } from './messages.js';

const CONVERT = ['dist/cli/main.js', 'convert', '--ndjson'];
const TELL_PEAK =
  'data:text/javascript,process.on("exit",()=>console.error(process.resourceUsage().maxRSS))';

function node(...args: string[]): string {
  const { status, stderr } = spawnSync(process.execPath, args, {
    stdio: ['ignore', 'ignore', 'pipe'],
    encoding: 'utf8',
  });
  assert.equal(status, 0, stderr);
  return stderr;
}

export async function files() {
  const folder = temporaryFolder();
  async function convert(text: string) {
    const file = join(folder.path, 'input.hl7');
    writeFileSync(file, text);
    let megabytes = 0;
    const time = await timed(
      () => (megabytes = Number(node('--import', TELL_PEAK, ...CONVERT, file)) / 1024),
    );
    return { seconds: time / 1000, megabytes };
  }
  const compare = (what: string, unit: string, large: number, small: number, atMost: number) =>
    report(what, large / small, { atMost }, `${short(large)} ${unit}; ${short(small)} ${unit}`);

  try {
    const batch = (megabytes: number) =>
      `FHS|^~\\&\rBHS|^~\\&\r${newOrders(megabytes * 1100).join('')}BTS\rFTS\r`;
    const peaks = { small: [] as number[], large: [] as number[] };
    const secondsFor = (text: string, sizes: number[]) => async () => {
      const { seconds, megabytes } = await convert(text);
      sizes.push(megabytes);
      return seconds;
    };
    const { small, large } = await alternate(
      { small: secondsFor(batch(10), peaks.small), large: secondsFor(batch(100), peaks.large) },
      { rounds: 5, warmUps: 0 },
    );
    compare('`convert` of 100 MB over 10 MB: time', 's', large, small, 11);
    compare(
      '`convert` of 100 MB over 10 MB: peak memory',
      'MB',
      median(peaks.large),
      median(peaks.small),
      1.25,
    );
    for (const [what, make, size] of [
      ['500 orders over 50', withOrders, 50],
      ['a 10 MB attachment over 1 MB', withAttachment, 1],
    ] as const) {
      const [usual, tenfold] = [await convert(make(size)), await convert(make(size * 10))];
      compare(`\`convert\` of ${what}: peak memory`, 'MB', tenfold.megabytes, usual.megabytes, 10);
    }
  } finally {
    folder.close();
  }
}

export async function coldStart() {
  const { ours, bare } = await alternate(
    {
      ours: () => timed(() => node(...CONVERT, 'samples/lab/1-new.hl7')),
      bare: () => timed(() => node('-e', '0')),
    },
    { rounds: 15 },
  );
  report(
    "`convert` from a cold start: time over `node -e 0`'s",
    ours / bare,
    { atMost: 5 },
    `${short(ours)} ms; ${short(bare)} ms`,
  );
}

import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { stringifyFhir, toFhir } from '../dist/index.js';
import { each } from './converting.js';
import { alternate, report, short, timed } from './measure.js';
import { orderAndResult } from './messages.js';
import { gatewayProcess, keep, sandboxProcess, send } from './rig.js';

const toJson = async (bytes: Buffer) => stringifyFhir((await toFhir(bytes)).bundle);
const resultOf = (count: number) => Buffer.from(orderAndResult(count).result);

export async function results() {
  const usual = Array.from({ length: 20 }, () => resultOf(20));
  const bundles = await Promise.all(usual.map(async (bytes) => JSON.parse(await toJson(bytes))));
  const { ours, floor } = await alternate(
    { ours: each(usual, 10, toJson), floor: each(bundles, 10, JSON.stringify) },
    { rounds: 11, warmUps: 4 },
  );
  report(
    "A 20-result ORU to Bundle JSON: time over `JSON.stringify`'s",
    ours / floor,
    {},
    `${short(ours)} µs; ${short(floor)} µs`,
  );

  const converted = await alternate({
    small: each([resultOf(200)], 20, toJson),
    large: each([resultOf(2000)], 2, toJson),
  });
  report(
    'Bytes to Bundle JSON: time for 2,000 results over 200',
    converted.large / converted.small,
    { atMost: 15 },
    `${short(converted.large / 1000)} ms; ${short(converted.small / 1000)} ms`,
  );

  const folder = mkdtempSync(join(tmpdir(), 'ordergate-bench-'));
  keep({ close: () => rmSync(folder, { recursive: true }) });
  const config = join(folder, 'ordergate.yaml');
  writeFileSync(config, 'feeds: [{ name: lis, results: reports }]');
  const { port, drained } = await gatewayProcess(await sandboxProcess(), '--config', config);
  const deliver = (text: string) => send(port, [text]).then(() => drained());
  /** A final result for an order that exists, and then a correction of every value. */
  const sized = (count: number) => async () => {
    const { order, result, correction } = orderAndResult(count);
    await deliver(order);
    return timed(() => deliver(result).then(() => deliver(correction)));
  };
  const { small, large } = await alternate(
    { small: sized(200), large: sized(2000) },
    { rounds: 3, warmUps: 1 },
  );
  report(
    'MLLP to the sandbox, a final and its correction: time for 2,000 results over 200',
    large / small,
    { atMost: 15 },
    `${short(large)} ms; ${short(small)} ms`,
  );
}

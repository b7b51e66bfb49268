// Measures each shape at two sizes, for sizes.ts. It prints a line of JSON for each.
import { stringifyFhir, toFhir, toV2 } from '../dist/index.js';
import { SHAPES } from '../test/size/shapes.js';
import { median, timed } from './measure.js';

const ROUNDS = 5;

async function compare(what: string, works: (() => Promise<unknown>)[]) {
  const costs = works.map(() => ({ ms: [] as number[], bytes: [] as number[] }));
  for (let round = -1; round < ROUNDS; round++) {
    for (const [index, work] of works.entries()) {
      // The small one runs ten times, so that both are timed over about as long.
      const runs = index === 0 ? 10 : 1;
      gc!({ type: 'minor' });
      const before = process.memoryUsage().heapUsed;
      const ms = await timed(async () => {
        for (let run = 0; run < runs; run++) await work();
      });
      if (round < 0) continue;
      costs[index].ms.push(ms / runs);
      costs[index].bytes.push((process.memoryUsage().heapUsed - before) / runs);
    }
  }
  const [small, large] = costs.map(({ ms, bytes }) => ({
    ms: Math.min(...ms),
    bytes: median(bytes),
  }));
  console.log(JSON.stringify({ what, small, large }));
}

for (const { kind, what, most, make } of SHAPES) {
  if (!new RegExp(process.env.SHAPES ?? '').test(`${kind}: ${what}`)) continue;
  const name = `${most.toLocaleString('en')} over ${most / 10} ${what}`;
  const messages = [most / 10, most].map((count) => Buffer.from(make(count)));
  await compare(
    `${kind}: ${name}`,
    messages.map((bytes) => async () => stringifyFhir((await toFhir(bytes)).bundle)),
  );
  if (kind !== 'Order') continue;
  const bundles = await Promise.all(messages.map(async (bytes) => (await toFhir(bytes)).bundle!));
  await compare(
    `Export: ${name}`,
    bundles.map((bundle) => () => toV2(bundle, { message: 'OML^O21' })),
  );
}

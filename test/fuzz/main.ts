// A long run of one parser, in seconds of processor time: npm run fuzz -- frames|messages|files|times [SECONDS] [FIRST_SEED]
import { type ParserName, PARSERS, trial } from './parsers.js';

const [name, seconds = '600', firstSeed = '0'] = process.argv.slice(2) as [ParserName, ...string[]];
if (!Object.hasOwn(PARSERS, name)) {
  console.error(`Name a parser: ${Object.keys(PARSERS).join(', ')}`);
  process.exit(2);
}

/** Processor time. A scan that starts again at each byte is far over it on a long run. */
const allowedMs = (input: Buffer) => 100 + input.length * 0.01 + ordersIn(input) * 2;
/** Ten bytes can make an order, with its Task and Provenance. */
const ordersIn = (input: Buffer) =>
  input
    .toString('latin1')
    .replaceAll('\0', '')
    .match(/ORC|OBR/gi)?.length ?? 0;

async function measure(seed: number) {
  const { input, run } = trial(name, seed);
  const start = process.cpuUsage();
  const isTaken = await run();
  const { user, system } = process.cpuUsage(start);
  const ms = (user + system) / 1000;
  return { isTaken, ms, bytes: input.length, isSlow: ms > allowedMs(input) };
}

const spent = () => (process.cpuUsage().user + process.cpuUsage().system) / 1e6;
const count = { inputs: 0, taken: 0, faults: 0 };
for (let seed = Number(firstSeed); count.inputs === 0 || spent() < Number(seconds); seed++) {
  count.inputs++;
  try {
    let result = await measure(seed);
    // The first time may have paid for a garbage collection, or for loading a character set.
    if (result.isSlow) result = await measure(seed);
    if (result.isSlow) throw new Error(`${result.bytes} bytes took ${Math.round(result.ms)} ms`);
    if (result.isTaken) count.taken++;
  } catch (error) {
    if (++count.faults <= 50) console.log(`Seed ${seed}: ${(error as Error).stack?.slice(0, 500)}`);
  }
}
console.log(
  `${name}: ${count.inputs} inputs, ${count.taken} with a result, ${count.faults} faults; ` +
    `${Math.round(spent())} s of processor, ` +
    `${Math.round(process.resourceUsage().maxRSS / 1024)} MB at most`,
);
process.exitCode = count.faults > 0 ? 1 : 0;

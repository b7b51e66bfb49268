// npm run bench [-- PART...]. docs/performance.md has the method and the figures.
import { cpus } from 'node:os';
import { acks, latency, peerListener } from './acks.js';
import { backlog } from './backlog.js';
import { converting, peerConverter } from './converting.js';
import { endToEnd, requests } from './delivery.js';
import { coldStart, files } from './files.js';
import { parsing } from './parsing.js';
import { results } from './results.js';
import { closeAll } from './rig.js';
import { sizes } from './sizes.js';

const PARTS = {
  parsing,
  converting,
  sizes,
  peerConverter,
  coldStart,
  files,
  acks,
  peerListener,
  latency,
  requests,
  endToEnd,
  results,
  backlog,
};

const chosen = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PARTS);
if (!chosen.every((name) => Object.hasOwn(PARTS, name))) {
  console.error(`The parts are ${Object.keys(PARTS).join(', ')}.`);
  process.exit(2);
}

console.log(`Node ${process.version}, ${cpus().length} cores of ${cpus()[0].model}\n`);
console.log('| Work | Figure | Target | Measured |\n| --- | --- | --- | --- |');
for (const name of chosen) await PARTS[name]().finally(closeAll);

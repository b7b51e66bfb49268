import { program } from 'commander';

import type { ReleaseName } from '../src/fhir/releases/release.js';
import { startHapi } from '../test/interop/peers/fhir-server.js';
import { parsePort, parseRelease } from '../test/interop/peers/arguments.js';

const { release, ...options } = program
  .name('npm run hapi --')
  .description('Starts a HAPI FHIR JPA server on loopback. Needs a JDK and Maven.')
  .option('--release <name>', 'dstu2, stu3, r4, r4b or r5', parseRelease, 'r4')
  .option('--port <number>', 'the port, or 0 for a free one', parsePort, 8080)
  .option('--no-validate', 'accept writes that the validator would refuse')
  .option('--no-history', 'keep only the newest version of each resource')
  .parse()
  .opts<{ release: ReleaseName; port: number; validate: boolean; history: boolean }>();

console.error(`Starting HAPI FHIR for ${release}. The first start also downloads and builds it.`);
try {
  const { url } = await startHapi(release, options);
  console.log(url);
  console.error('Ready. The data is kept in memory, until Ctrl-C stops the server.');
} catch (error) {
  program.error((error as Error).message);
}

import { program } from 'commander';

import { parsePort } from '../test/interop/peers/arguments.js';
import { startHelios } from '../test/interop/peers/helios.js';

const options = program
  .name('npm run helios --')
  .description('Starts a Helios FHIR R4 server on loopback. Needs Rust and a C compiler.')
  .option('--port <number>', 'the port, or 0 for a free one', parsePort, 8080)
  .option('--root <folder>', 'where Helios is installed, or is to be')
  .parse()
  .opts<{ port: number; root?: string }>();

// The server is stopped, and its data removed, as this process exits.
for (const signal of ['SIGTERM', 'SIGINT', 'SIGHUP']) process.on(signal, () => process.exit());

console.error(
  'Starting Helios. The first start also downloads and builds it, for 15 minutes or more.',
);
try {
  const { url } = await startHelios(options);
  console.log(url);
  console.error('Ready. The data is kept until Ctrl-C stops the server.');
} catch (error) {
  program.error((error as Error).message);
}

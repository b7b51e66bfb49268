import { startSandbox, type Sandbox, type SandboxOptions } from '../sandbox/sandbox.js';
import { UsageError } from './usage-error.js';

const LISTEN_FAULTS: Record<string, string> = {
  EADDRINUSE: 'the port is in use; choose another with --port',
  EACCES: 'this user may not open the port; choose another with --port',
  EADDRNOTAVAIL: '--host is not an address of this machine',
  ENOTFOUND: '--host is not a known name',
};

/** Runs the embedded FHIR server until the process is told to stop. */
export async function run(options: SandboxOptions): Promise<number> {
  const sandbox = await listen(options);
  const stopped = new Promise((resolve) =>
    process.once('SIGINT', resolve).once('SIGTERM', resolve),
  );
  process.stdout.write(`FHIR R4 sandbox at ${sandbox.url}\n`);
  process.stderr.write(
    'It has no access control, and forgets its data when stopped with Ctrl-C.\n',
  );
  await stopped;
  await sandbox.close();
  return 0;
}

async function listen(options: SandboxOptions): Promise<Sandbox> {
  try {
    return await startSandbox(options);
  } catch (error) {
    const fault = LISTEN_FAULTS[(error as NodeJS.ErrnoException).code ?? ''];
    if (!fault) throw error;
    throw new UsageError(`The sandbox cannot listen on port ${options.port}: ${fault}`);
  }
}

import { ListenError } from '../gateway/runtime/listen-error.js';
import { startSandbox, type SandboxOptions } from '../sandbox/sandbox.js';
import { stopRequested } from './signals.js';
import { note, print } from './terminal.js';

/** Runs the embedded FHIR server until the process is told to stop. */
export async function run(options: SandboxOptions): Promise<number> {
  const sandbox = await startSandbox(options).catch((error: unknown) => {
    throw new ListenError('The sandbox', { host: '127.0.0.1', ...options }, error);
  });
  const stopped = stopRequested();
  await print(`FHIR R4 sandbox at ${sandbox.url}`);
  note('It has no access control, and forgets its data when stopped with Ctrl-C.');
  await stopped;
  await sandbox.close();
  return 0;
}

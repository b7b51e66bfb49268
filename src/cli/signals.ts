import { closeSync } from 'node:fs';
import { isatty } from 'node:tty';

/** Why a command is to stop: a signal, or that nobody is left to read its output. */
export type StopCause = 'SIGINT' | 'SIGTERM' | 'output closed';

const SIGNALS = ['SIGINT', 'SIGTERM'] as const;

/** A command that has nothing to close just ends. */
let onOutputClosed = (): void => process.exit(0);

/** A reader such as `head` may leave before all is written, and a terminal may be closed. */
export function watchOutput(): void {
  process.stdout.on('error', (error: NodeJS.ErrnoException) => {
    if (!['EPIPE', 'ECONNRESET', 'EIO'].includes(error.code ?? '')) throw error;
    onOutputClosed();
  });
  process.stderr.on('error', () => {});
}

/**
 * Resolves at the first Ctrl-C or SIGTERM, or when the terminal or the reader has gone. A second
 * signal ends the process at once. Any other SIGHUP only calls `onHangUp`.
 */
export function stopRequested(onHangUp?: () => void): Promise<StopCause> {
  return new Promise((resolve) => {
    const stop = (signal: (typeof SIGNALS)[number]): void => {
      const firstAt = performance.now();
      const force = (): void => {
        // npm passes on a Ctrl-C that the terminal has sent to this process already.
        if (performance.now() - firstAt > 500) process.exit(1);
      };
      for (const name of SIGNALS) process.on(name, force).off(name, stop);
      resolve(signal);
    };
    for (const name of SIGNALS) process.on(name, stop);

    onOutputClosed = () => resolve('output closed');
    const terminals = [0, 1, 2].filter((descriptor) => isatty(descriptor));
    const closedTerminals = (): number[] => terminals.filter((descriptor) => !isatty(descriptor));
    process.on('SIGHUP', () => (closedTerminals().length > 0 ? onOutputClosed() : onHangUp?.()));
    // Node aborts as it exits if it cannot reset a terminal, and passes over a closed descriptor.
    process.on('exit', () => closedTerminals().forEach((descriptor) => closeSync(descriptor)));
  });
}

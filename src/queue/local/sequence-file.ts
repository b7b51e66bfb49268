import { closeSync, constants, openSync, readSync, writeSync } from 'node:fs';
import { resolve } from 'node:path';
import type { SequenceNote } from '../store/loss-watch.js';

const DIGITS = 20;

/** The data folder's note of its newest message. It is not synced: it may lag, and is never ahead. */
export function openSequenceFile(
  dataDir: string,
  prefix: string,
): SequenceNote & { close(): void } {
  const flags = constants.O_RDWR | constants.O_CREAT;
  const file = openSync(resolve(dataDir, `newest-${encodeURIComponent(prefix)}`), flags, 0o600);
  return {
    read() {
      const text = Buffer.alloc(DIGITS);
      return Number(text.toString('latin1', 0, readSync(file, text, 0, DIGITS, 0))) || 0;
    },
    write(sequence) {
      try {
        writeSync(file, String(sequence).padStart(DIGITS, '0'), 0);
      } catch {
        // On a full disk the note lags. The message is stored, and its sender is owed the ACK.
      }
    },
    close: () => closeSync(file),
  };
}

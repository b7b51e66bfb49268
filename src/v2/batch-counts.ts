import { piece } from './delimiters.js';

/** Checks the counts in BTS and FTS, which are how a receiver learns that a file was cut short. */
export class BatchCounts {
  private messages = 0;
  private batches = 0;
  private openBatch: number | undefined;
  private openFile: number | undefined;

  constructor(private readonly warn: (text: string, line: number) => void) {}

  message(): void {
    this.messages++;
  }

  /** Takes an FHS, BHS, BTS or FTS. */
  envelope(segment: string, line: number): void {
    const name = segment.slice(0, 3);
    if (name !== 'BTS') this.checkBatchClosed();
    if (name === 'FHS') {
      this.end();
      this.openFile = line;
      this.batches = 0;
    } else if (name === 'BHS') {
      this.openBatch = line;
      this.batches++;
    } else if (name === 'BTS') {
      this.compare(segment, this.messages, 'messages', line);
      this.openBatch = undefined;
    } else {
      // Messages with no BHS around them are one batch.
      if (this.batches > 0) this.compare(segment, this.batches, 'batches', line);
      this.openFile = undefined;
    }
    this.messages = 0;
  }

  end(): void {
    this.checkBatchClosed();
    if (this.openFile) this.warn('This FHS has no FTS; is the file cut short?', this.openFile);
    this.openFile = undefined;
  }

  private checkBatchClosed(): void {
    if (this.openBatch) this.warn('This BHS has no BTS; is the file cut short?', this.openBatch);
    this.openBatch = undefined;
  }

  private compare(trailer: string, found: number, what: string, line: number): void {
    const stated = piece(trailer, trailer[3] ?? '|', 2).trim();
    if (!/^\d+$/.test(stated) || Number(stated) === found) return;
    this.warn(`${trailer.slice(0, 3)}-1 counts ${stated} ${what}, but ${found} came`, line);
  }
}

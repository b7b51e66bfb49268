import type { AttentionStore } from '../attention/store.js';
import type { NoticeListener } from '../errors.js';

/** Keeps the sequence of the newest stored message somewhere other than in Redis. */
export interface SequenceNote {
  read(): number;
  write(sequence: number): void;
}

export function noteInMemory(): SequenceNote {
  let noted = 0;
  return { read: () => noted, write: (sequence) => void (noted = sequence) };
}

/** Notices a Redis that comes back without its newest messages, as after a failover or a restore. */
export class LossWatch {
  constructor(
    private readonly note: SequenceNote,
    private readonly attention: AttentionStore,
    private readonly onNotice: NoticeListener,
  ) {}

  stored(sequence: number): void {
    this.note.write(sequence);
  }

  /** `find` reads the sequence of the newest message that Redis has now. */
  async check(find: () => Promise<number>): Promise<void> {
    const noted = this.note.read();
    const found = await find();
    if (found >= noted) return;
    const time = (sequence: number): string => new Date(sequence / 1000).toISOString();
    const from = found > 0 ? `after ${time(found)} and ` : '';
    const text =
      `Redis has lost messages that it had stored: those that came ${from}up to ${time(noted)}. ` +
      'Have the senders send that stretch again, or replay it from their logs. What was delivered is not applied twice.';
    this.onNotice({ level: 'error', code: 'messages-lost', text });
    const item = { kind: 'doubt', cause: 'messages-lost', numbers: [], text } as const;
    await this.attention.raise([{ ...item, subject: `lost up to ${noted}` }]);
    if (this.note.read() === noted) this.note.write(found);
  }
}

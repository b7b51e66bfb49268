import type { AckRequest } from '../ack/policy.js';
import type { Reply } from '../ack/reply.js';
import { MllpError } from './error.js';

export interface Patience {
  /** For a reply that must come. */
  timeout: number;
  /** For one that may: the application ACK after CA, or an ACK that is sent only on error. */
  optionalReply: number;
}

/** The wait for the answer to one message. It decides which reply, or silence, is the result. */
export class Exchange {
  readonly result: Promise<Reply | undefined>;
  /** Whether the peer has sent anything since the message went out. */
  hasHeard = false;
  /** Whether some of that was no answer to this message. */
  hasHeardOther = false;
  private resolve!: (reply: Reply | undefined) => void;
  private reject!: (error: MllpError) => void;
  private commit: Reply | undefined;
  private isSettled = false;
  private timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly controlId: string,
    private readonly request: AckRequest,
    private readonly patience: Patience,
  ) {
    this.result = new Promise((resolve, reject) => {
      this.resolve = resolve;
      this.reject = reject;
    });
    const { timeout } = patience;
    this.timer = setTimeout(() => {
      const others = this.hasHeardOther
        ? '; what came was no ACK with its control id in MSA-2'
        : '';
      this.fail(new MllpError('timeout', `No ACK within ${timeout / 1000} s${others}`));
    }, timeout);
  }

  /** The message has left. If success is not acknowledged, silence is all that will come. */
  written(): void {
    const conditions = [this.request.commit, this.request.application];
    if (this.commit || conditions.includes('AL') || conditions.includes('SU')) return;
    this.settleAfter(conditions.includes('ER') ? this.patience.optionalReply : 0);
  }

  /** False if the reply is not to this message. */
  offer(reply: Reply): boolean {
    // A peer that could not read the message cannot name it either.
    const isOurs = reply.controlId === this.controlId || (!reply.accepted && !reply.controlId);
    if (!isOurs || this.isSettled) return false;
    if (reply.code !== 'CA') {
      this.settle(reply);
    } else if (!this.commit) {
      this.commit = reply;
      this.settleAfter(this.request.application === 'NE' ? 0 : this.patience.optionalReply);
    }
    return true;
  }

  /** After CA the message is safe with the peer, whatever happens to the connection. */
  fail(error: MllpError): void {
    if (!this.commit) this.reject(error);
    this.settle(this.commit);
  }

  private settleAfter(time: number): void {
    if (this.isSettled) return;
    clearTimeout(this.timer);
    if (time === 0) this.settle(this.commit);
    else this.timer = setTimeout(() => this.settle(this.commit), time);
  }

  private settle(reply: Reply | undefined): void {
    this.isSettled = true;
    clearTimeout(this.timer);
    this.resolve(reply);
  }
}

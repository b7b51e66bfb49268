import type { ReplayOptions } from './replay-options.js';
import { printable } from './terminal.js';

/** What became of one message. With `--json`, each is a line of output. */
export interface ReplayResult {
  file: string;
  line: number;
  type: string;
  controlId: string;
  /** `sent`: it asked for no ACK. `failed`: it is not known to have arrived. */
  outcome: 'accepted' | 'refused' | 'sent' | 'failed';
  code?: string;
  reason?: string;
}

const BAR_WIDTH = 30;
const REDRAW_INTERVAL = 100;
const MAX_REASONS = 200;
const CLEAR_LINE = '\r\x1b[K';

/** A line for each message on stdout; progress, warnings and the summary on stderr. */
export class ReplayReport {
  private readonly counts = { accepted: 0, refused: 0, sent: 0, failed: 0 };
  private readonly reasons = new Map<string, { place: string; count: number }>();
  private readonly started = performance.now();
  private otherErrors = 0;
  private unlisted = 0;
  private fraction: number | undefined;
  private lastDrawn = -Infinity;
  private isBarShown = false;

  constructor(private readonly options: ReplayOptions) {}

  get hasErrors(): boolean {
    return this.counts.refused + this.counts.failed + this.otherErrors > 0;
  }

  result(result: ReplayResult): void {
    const { outcome, code, reason, type, controlId } = result;
    const place = `${result.file}:${result.line}`;
    this.counts[outcome]++;
    if (outcome === 'refused' || outcome === 'failed') {
      this.remember(`${code ?? outcome}: ${reason ?? 'no reason given'}`, place);
    }
    if (this.options.json) {
      this.print(process.stdout, JSON.stringify(result));
    } else if (!this.options.quiet) {
      const columns = [code ?? outcome, place, type, controlId, reason];
      this.print(process.stdout, columns.filter(Boolean).join('  '));
    }
    this.drawBar();
  }

  progress(fraction: number): void {
    this.fraction = fraction;
  }

  warning(text: string): void {
    this.print(process.stderr, `warning: ${text}`);
  }

  error(text: string): void {
    this.otherErrors++;
    this.print(process.stderr, `error: ${text}`);
  }

  summary(): void {
    const { accepted, refused, sent, failed } = this.counts;
    const seconds = ((performance.now() - this.started) / 1000).toFixed(1);
    const parts = [
      `${accepted} accepted`,
      `${refused} refused`,
      sent > 0 && `${sent} sent with no ACK asked for`,
      failed > 0 && `${failed} failed`,
    ];
    const say = (text: string): void => this.print(process.stderr, text);
    say(`${this.tally()} in ${seconds} s: ${parts.filter(Boolean).join(', ')}`);
    for (const [reason, { place, count }] of this.reasons) {
      say(`  ${place}${count > 1 ? ` and ${count - 1} more` : ''}  ${reason}`);
    }
    if (this.unlisted > 0) say(`  and ${this.unlisted} with other reasons; --json lists them all`);
  }

  private tally(): string {
    const total = Object.values(this.counts).reduce((sum, count) => sum + count);
    return total === 1 ? '1 message' : `${total} messages`;
  }

  private remember(reason: string, place: string): void {
    const known = this.reasons.get(reason);
    if (known) known.count++;
    else if (this.reasons.size < MAX_REASONS) this.reasons.set(reason, { place, count: 1 });
    else this.unlisted++;
  }

  private print(stream: NodeJS.WriteStream, text: string): void {
    if (this.isBarShown && stream.isTTY) {
      process.stderr.write(CLEAR_LINE);
      this.isBarShown = false;
    }
    stream.write(`${printable(text)}\n`);
  }

  private drawBar(): void {
    const now = performance.now();
    if (!process.stderr.isTTY || (this.isBarShown && now - this.lastDrawn < REDRAW_INTERVAL))
      return;
    let bar = '';
    if (this.fraction !== undefined) {
      const filled = '#'.repeat(Math.round(this.fraction * BAR_WIDTH));
      bar = `[${filled.padEnd(BAR_WIDTH, '-')}] ${Math.round(this.fraction * 100)}%  `;
    }
    process.stderr.write(`${CLEAR_LINE}${bar}${this.tally()}, ${this.counts.refused} refused`);
    this.isBarShown = true;
    this.lastDrawn = now;
  }
}

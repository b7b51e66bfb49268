/** How far a quick poll looks back. It covers writes that commit out of turn. */
const QUICK_OVERLAP = 5000;
/** The whole overlap is read again this many times within its own length. */
const SWEEPS_PER_OVERLAP = 4;

/**
 * Where to poll from. A time on the server is settled once we have known of it for the length of
 * the overlap, by our own elapsed time, and have swept since. So no two clocks are ever compared.
 */
export class Cursor {
  #newest: number;
  #marks: { knownAt: number; time: number }[] = [];
  #sweptAt = -Infinity;

  constructor(
    /** Every change before this time has been dealt with. */
    public settled: number,
    private readonly overlap: number,
  ) {
    this.#newest = settled - 1;
  }

  /** Whether the server's clock, which shows `time`, has been set back behind what was read. */
  isAheadOf(time: number): boolean {
    return this.#newest - QUICK_OVERLAP > time;
  }

  /** The time that a poll which begins `now` reads from. */
  from(now: number): number {
    if (now - this.#sweptAt >= this.overlap / SWEEPS_PER_OVERLAP) return this.settled;
    return Math.max(this.settled, this.#newest - QUICK_OVERLAP);
  }

  /** Takes in a whole poll, which read from `from` and saw no time after `newest`. */
  polled(poll: { began: number; ended: number; from: number; newest: number }): void {
    const { began, ended, from, newest } = poll;
    if (from <= this.settled) {
      this.#sweptAt = began;
      const due = this.#marks.filter(({ knownAt }) => knownAt + this.overlap <= began);
      this.#marks = this.#marks.slice(due.length);
      this.settled = Math.max(this.settled, (due.at(-1)?.time ?? -Infinity) + 1);
    }
    if (newest <= this.#newest) return;
    this.#newest = newest;
    this.#marks.push({ knownAt: ended, time: newest });
  }
}

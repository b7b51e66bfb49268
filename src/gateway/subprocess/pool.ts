import { HookError } from '../channels/hooks.js';
import type { Task } from './protocol.js';
import { Subprocess, SubprocessDied, type IsHeld, type SubprocessOptions } from './subprocess.js';

export interface PoolOptions extends SubprocessOptions {
  most: number;
  /** Whether one subprocess stays while there is nothing to do. */
  keepsOne: boolean;
}

/** A task waits this long for a busy subprocess before another is started. */
const GROW_AFTER = 200;
const IDLE_TIME = 60_000;

/** Subprocesses for one kind of task. It is one, as a rule, and more while tasks are slow. */
export class Pool {
  #members: Subprocess[] = [];
  readonly #idle = new Map<Subprocess, NodeJS.Timeout>();
  readonly #waiting: { since: number; take(member: Subprocess | undefined): void }[] = [];
  #starting = 0;
  #growth?: NodeJS.Timeout;
  #closed = false;

  constructor(private readonly options: PoolOptions) {}

  /** Throws what the task throws; or if it twice ends its subprocess, `HookError` or `SubprocessDied`. */
  async run<T>(task: Task, isHeld?: IsHeld): Promise<T> {
    // The first death may be an earlier message's doing, such as a leak.
    for (let isLast = false; ; isLast = true) {
      const member = await this.#take();
      // A task that a closing gateway has given up is left unfinished, and not failed.
      if (!member) return new Promise(() => {});
      try {
        return (await member.run(task, isHeld)) as T;
      } catch (error) {
        if (!(error instanceof SubprocessDied)) throw error;
        if (!isLast || this.#closed) continue;
        throw error.hook ? HookError.of(error.hook, `its process ${error.how}`) : error;
      } finally {
        this.#release(member);
      }
    }
  }

  close(): void {
    this.#closed = true;
    clearTimeout(this.#growth);
    this.#idle.forEach(clearTimeout);
    for (const member of this.#members) member.kill();
  }

  #take(): Promise<Subprocess | undefined> {
    if (this.#closed) return Promise.resolve(undefined);
    return new Promise((take) => {
      this.#waiting.push({ since: performance.now(), take });
      this.#share();
    });
  }

  #release(member: Subprocess): void {
    if (this.#closed) return;
    const retire = (): void => {
      if (this.options.keepsOne && this.#members[0] === member) return;
      member.kill();
      this.#idle.delete(member);
    };
    if (member.isAlive) this.#idle.set(member, setTimeout(retire, IDLE_TIME));
    this.#share();
  }

  /** The oldest subprocess goes first, so that what a hooks module remembers is mostly in one. */
  #share(): void {
    this.#members = this.#members.filter(({ isAlive }) => isAlive);
    for (const [member, retirement] of this.#idle) {
      if (member.isAlive) continue;
      clearTimeout(retirement);
      this.#idle.delete(member);
    }
    for (const member of this.#members) {
      if (this.#waiting.length === 0 || !this.#idle.has(member)) continue;
      clearTimeout(this.#idle.get(member));
      this.#idle.delete(member);
      this.#waiting.shift()?.take(member);
    }
    this.#grow();
  }

  #grow(): void {
    clearTimeout(this.#growth);
    const [next] = this.#waiting;
    if (!next || this.#starting > 0 || this.#members.length >= this.options.most) return;
    const wait = this.#members.length === 0 ? 0 : next.since + GROW_AFTER - performance.now();
    if (wait > 0) {
      this.#growth = setTimeout(() => this.#share(), wait);
      return;
    }
    const member = new Subprocess(this.options);
    this.#members.push(member);
    this.#starting++;
    void member.started.then(() => {
      this.#starting--;
      // One that could not start is handed out all the same, so that the task fails with the cause.
      if (!member.isAlive) this.#waiting.shift()?.take(member);
      this.#release(member);
    });
  }
}

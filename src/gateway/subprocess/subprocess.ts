import { fork, type ChildProcess } from 'node:child_process';
import { HookError } from '../channels/hooks.js';
import type { FromSubprocess, LateError, Setup, Task, ToSubprocess } from './protocol.js';
import { pack, unpack } from './transfer.js';

export interface SubprocessOptions {
  setup: Setup;
  /** The bytes that its heap may have. */
  memory: number;
  onLate(error: LateError): void;
  onLog(line: string): void;
}

/** Tells a delivery whether its worker still has the message. */
export type IsHeld = () => Promise<boolean>;

/** The subprocess ended before its task did. */
export class SubprocessDied extends Error {
  constructor(
    readonly how: string,
    /** The hook that was running. */
    readonly hook?: string,
  ) {
    super(`The subprocess for this message ${how}`);
  }
}

// The same file, from the source and from the build.
const MAIN = new URL('../../../dist/gateway/subprocess/main.js', import.meta.url);
const START_PATIENCE = 60_000;
/** An idle subprocess begins a task at once, unless what a hook left behind keeps it busy. */
const BEGIN_PATIENCE = 2000;

interface Running {
  resolve(value: unknown): void;
  reject(error: unknown): void;
  isHeld?: IsHeld;
  hook?: string;
}

/** A Node process that does one task at a time. Whatever the task does, the gateway goes on. */
export class Subprocess {
  /** Resolves once it takes tasks, or has died. */
  readonly started: Promise<unknown>;
  isAlive = true;
  readonly #child: ChildProcess;
  #running?: Running;
  #deadline?: NodeJS.Timeout;
  #death = 'had ended';

  constructor(private readonly options: SubprocessOptions) {
    const { memory, setup } = options;
    const flags = process.execArgv.filter((flag) => !flag.startsWith('--inspect'));
    this.#child = fork(MAIN, [String(memory)], {
      execArgv: [...flags, `--max-old-space-size=${Math.ceil(memory / 2 ** 20)}`],
      serialization: 'advanced',
      stdio: ['ignore', 'inherit', 'inherit', 'ipc'],
    });
    this.#child.on('message', (message: FromSubprocess) => this.#hear(message));
    this.#child.on('error', ({ code }: NodeJS.ErrnoException) => this.kill(`failed (${code})`));
    this.#child.on('exit', (code, signal) => this.kill(describeExit(code, signal)));
    this.started = this.#ask({ type: 'setup', setup }, START_PATIENCE).catch(() => undefined);
  }

  async run(task: Task, isHeld?: IsHeld): Promise<unknown> {
    if (!this.isAlive) throw new SubprocessDied(this.#death);
    return this.#ask({ type: 'task', task: pack(task) as Task }, BEGIN_PATIENCE, isHeld);
  }

  kill(how = 'was stopped'): void {
    if (!this.isAlive) return;
    this.isAlive = false;
    this.#death = how;
    this.#child.kill('SIGKILL');
    const running = this.#end();
    running?.reject(new SubprocessDied(how, running.hook));
  }

  #ask(message: ToSubprocess, patience: number, isHeld?: IsHeld): Promise<unknown> {
    return new Promise((resolve, reject) => {
      this.#running = { resolve, reject, isHeld };
      this.#allow(patience, () => this.kill('did not answer'));
      this.#send(message);
    });
  }

  #hear(message: FromSubprocess): void {
    switch (message.type) {
      case 'running':
        return this.#watch(message.hook);
      case 'held?':
        return void this.#running?.isHeld?.().then(
          (isHeld) => this.#send({ type: 'held', isHeld }),
          () => this.#send({ type: 'held', isHeld: false }),
        );
      case 'started':
        return this.#end()?.resolve(undefined);
      case 'done':
        return this.#end()?.resolve(unpack(message.value));
      case 'threw':
        return this.#end()?.reject(unpack(message.error));
      case 'late':
        return this.options.onLate(message.error);
      case 'log':
        return this.options.onLog(message.line);
    }
  }

  /** The time limit is kept here, as a hook that loops lets no timer of its own process run. */
  #watch(hook: string | undefined): void {
    clearTimeout(this.#deadline);
    this.#deadline = undefined;
    if (this.#running) this.#running.hook = hook;
    if (!this.#running || hook === undefined) return;
    const { hookTime } = this.options.setup.config.limits;
    this.#allow(hookTime, () => {
      this.#end()?.reject(HookError.tooSlow(hook, hookTime));
      this.kill();
    });
  }

  #allow(time: number, giveUp: () => void): void {
    // If it was this process that stood still, the answer is waiting to be read first.
    const deadline = setTimeout(
      () => setImmediate(() => this.#deadline === deadline && giveUp()),
      time,
    );
    this.#deadline = deadline;
  }

  #end(): Running | undefined {
    const running = this.#running;
    this.#running = undefined;
    this.#watch(undefined);
    return running;
  }

  #send(message: ToSubprocess): void {
    // If the channel is closed, the exit tells.
    this.#child.send(message, () => {});
  }
}

/** Node aborts when its heap is full, and main.ts kills itself when its buffers are. */
function describeExit(code: number | null, signal: NodeJS.Signals | null): string {
  if (signal === 'SIGABRT' || signal === 'SIGKILL' || signal === 'SIGTRAP') {
    return 'ran out of memory, or was killed';
  }
  return `ended (${signal ?? `exit code ${code}`})`;
}

// The program of a subprocess: main.js BYTES_OF_MEMORY. subprocess.ts is its other end.
import { AsyncLocalStorage } from 'node:async_hooks';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { HookError, superviseHooks } from '../channels/hooks.js';
import type { FromSubprocess, Setup, Task, ToSubprocess } from './protocol.js';
import { taskRunner } from './tasks.js';
import { pack, unpack } from './transfer.js';

/** What the process takes beside its heap. */
const OVERHEAD = 256 * 2 ** 20;

/** A thread of its own, since a hook may loop: it ends a process that is too large or is orphaned. */
const WATCHDOG = `
  const { parent, most } = require('node:worker_threads').workerData;
  setInterval(() => {
    if (process.ppid !== parent || process.memoryUsage.rss() > most) process.kill(process.pid, 'SIGKILL');
  }, 100);`;

interface Origin {
  task?: Pick<Task, 'channel' | 'messageId'>;
  hook?: string;
  /** Fails the hook, for as long as it runs. */
  fail?: (error: Error) => void;
}

const send = process.send?.bind(process);
const tell = (message: FromSubprocess): void => void send?.(message, () => {});

/** Follows each callback and promise of a task, so that an error is laid at the right message's door. */
const origins = new AsyncLocalStorage<Origin>();
let runTask: ReturnType<typeof taskRunner>;
let onHeld: ((isHeld: boolean) => void) | undefined;

function setUp(setup: Setup): void {
  runTask = taskRunner(setup, {
    log: (line) => tell({ type: 'log', line }),
    isHeld: () =>
      new Promise((resolve) => {
        onHeld = resolve;
        tell({ type: 'held?' });
      }),
  });
  tell({ type: 'started' });
}

async function take(task: Task): Promise<void> {
  tell({ type: 'running' });
  const origin = { task: { channel: task.channel, messageId: task.messageId } };
  try {
    const value = await origins.run(origin, () => runTask(task));
    tell({ type: 'done', value: pack(value) });
  } catch (error) {
    tell({ type: 'threw', error: pack(error) });
  }
}

superviseHooks(async (hook, call) => {
  const origin: Origin = { ...origins.getStore(), hook };
  tell({ type: 'running', hook });
  try {
    await new Promise((resolve, reject) => {
      origin.fail = reject;
      // Node reports a leaked rejection after the promises in hand have run, so wait for that.
      origins.run(origin, async () => (await call(), nextTurn())).then(resolve, reject);
    });
  } finally {
    origin.fail = undefined;
    tell({ type: 'running' });
  }
});

function blame(thrown: unknown): void {
  const { task, hook = 'hooks', fail } = origins.getStore() ?? {};
  if (fail) fail(thrown as Error);
  else tell({ type: 'late', error: { ...task, text: HookError.of(hook, thrown).message } });
}

process.on('uncaughtException', blame).on('unhandledRejection', blame);
// Ctrl-C reaches the whole group. It is the gateway that ends this process, once its work is done.
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => {});
process.on('disconnect', () => process.kill(process.pid, 'SIGKILL'));
process.on('message', (message: ToSubprocess) => {
  if (message.type === 'setup') setUp(message.setup);
  else if (message.type === 'task') void take(unpack(message.task) as Task);
  else onHeld?.(message.isHeld);
});

const workerData = { parent: process.ppid, most: Number(process.argv[2]) + OVERHEAD };
new Worker(WATCHDOG, { eval: true, workerData, execArgv: [], env: {} }).unref();

// Hooks and large messages run in subprocesses, where they can hold up or end nothing but themselves.
import { getHeapStatistics } from 'node:v8';
import { replyFeeds, type Config } from '../../config/index.js';
import type { Queue } from '../../queue/index.js';
import type { Message } from '../../v2/message.js';
import { HookError, HookModuleError, type SendingHook } from '../channels/hooks.js';
import type { Destination, Feed, Settings } from '../channels/settings.js';
import type { Log } from '../runtime/log.js';
import { Pool } from './pool.js';
import type { LateError, Setup } from './protocol.js';

/** Of one hooks module. Each message in hand may hang in one. */
const MOST_FOR_HOOKS = 16;
/** Of those that check large messages, and again of those that deliver them. */
const MOST_FOR_LARGE = 3;
const OUTCOME_PATIENCE = 60_000;
const LATE_LOG_INTERVAL = 10_000;

/** The subprocesses of one gateway process. None is started until it is needed. */
export class Pools {
  readonly #all: Pool[] = [];
  /** By the module's path. Feeds and destinations that name one module share its subprocesses. */
  readonly #forHooks = new Map<string, Pool>();
  readonly #closing = new AbortController();
  readonly #setup: Setup;
  #queue?: Queue;
  #lateLoggedAt = -Infinity;

  constructor(
    config: Config,
    private readonly log: Log,
  ) {
    this.#setup = { config };
  }

  /** The feeds and destinations, with their work in these pools. Throws `HookModuleError`. */
  async settings(): Promise<Settings> {
    const { config } = this.#setup;
    const { limits } = config;
    const memory = getHeapStatistics().heap_size_limit;
    const forLarge = (): Pool => this.#open(MOST_FOR_LARGE, memory, false);
    const largePools = { checking: forLarge(), delivering: forLarge() };

    const feeds = new Map<string, Feed>();
    for (const { hooks, ...feed } of [...config.feeds, ...replyFeeds(config)]) {
      const hookPool = hooks ? await this.#load(hooks, feed.name, false) : undefined;
      feeds.set(feed.name, { ...feed, limits, hookPool, largePools });
    }
    const destinations = new Map<string, Destination>();
    for (const destination of config.destinations) {
      const { hooks, name } = destination;
      const pool = hooks ? await this.#load(hooks, name, true) : undefined;
      destinations.set(name, { ...destination, hooks: pool && hookIn(pool) });
    }
    return { feeds, destinations };
  }

  /** Hooks are loaded before Redis is opened, so that a broken module leaves nothing running. */
  useQueue(queue: Queue): void {
    this.#queue = queue;
    this.#setup.redis = queue.settings;
  }

  close(): void {
    this.#closing.abort();
    for (const pool of this.#all) pool.close();
  }

  async #load(path: string, channel: string, isDestination: boolean): Promise<Pool> {
    const { hookMemory } = this.#setup.config.limits;
    const pool = this.#forHooks.get(path) ?? this.#open(MOST_FOR_HOOKS, hookMemory, true);
    this.#forHooks.set(path, pool);
    try {
      await pool.run({ name: 'load', channel, input: { isDestination } });
    } catch (error) {
      throw error instanceof HookModuleError ? error : HookModuleError.of(path, error);
    }
    return pool;
  }

  #open(most: number, memory: number, keepsOne: boolean): Pool {
    const pool = new Pool({
      ...{ setup: this.#setup, most, memory, keepsOne },
      onLate: (error) => void this.#failLate(error).catch(() => undefined),
      onLog: (line) => {
        const { level, msg, time, ...facts } = JSON.parse(line) as Record<string, string>;
        this.log[level as 'error'](facts, msg);
      },
    });
    this.#all.push(pool);
    return pool;
  }

  async #failLate({ channel, messageId: id, text }: LateError): Promise<void> {
    if (id || performance.now() > this.#lateLoggedAt + LATE_LOG_INTERVAL) {
      this.#lateLoggedAt = performance.now();
      this.log.error({ channel, id, code: HookError.code }, 'a hook threw after it had returned');
    }
    if (!id || !this.#queue) return;
    const { messages } = this.#queue;
    await messages.waitForOutcome(id, OUTCOME_PATIENCE, this.#closing.signal);
    const late = `${text}. It had returned by then, so the message was delivered as the hook had left it.`;
    await messages.fail(id, { code: HookError.code, text: late });
  }
}

function hookIn(pool: Pool): SendingHook {
  return async (message, { destination: channel, orders, warn }) => {
    const task = { name: 'beforeSending', channel, input: { message, orders } } as const;
    const result = await pool
      .run<{ message: Message; warnings: string[] }>(task)
      .catch((error: unknown) => Promise.reject(HookError.of(task.name, error)));
    for (const text of result.warnings) warn(text);
    return result.message;
  };
}

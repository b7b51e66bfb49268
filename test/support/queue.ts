import { expect } from 'chai';
import { Redis } from 'ioredis';
import {
  INBOUND_LANE,
  openQueue,
  type Handler,
  type NewMessage,
  type Queue,
  type QueueOptions,
  type RedisSettings,
  type WorkOptions,
} from '../../src/queue/index.js';
import { redisSettings, until } from './redis.js';

export const DELIVERED = { status: 'delivered' } as const;
export const QUICK = { retry: { minDelay: 2, maxDelay: 20 } };

export const problem = (code: string) => ({ code, text: `Text of ${code}` });
export const failure = (code: string, awaits?: string[]) =>
  ({ status: 'failed', error: problem(code), awaits }) as const;
export const again = (kind: 'outage' | 'suspect', retryAfter?: number) =>
  ({ status: 'retry', kind, error: problem(kind), retryAfter }) as const;

/** A message whose content and control id are its name. */
export function named(name: string, rest: Partial<NewMessage> = {}): NewMessage {
  return { direction: 'in', channel: 'lab', raw: Buffer.from(name), controlId: name, ...rest };
}

/** What a call that should fail threw. */
export const errorOf = (work: Promise<unknown>) =>
  work.then(
    () => expect.fail('It should have failed'),
    (error) => error,
  );

/** A promise that the test resolves when it chooses. */
export function gate() {
  let open!: () => void;
  const opened = new Promise<void>((resolve) => (open = resolve));
  return { open, opened };
}

/** Call in a `describe`. All that a test opens through it is closed after that test. */
export function queueFixture() {
  const opened: { close(): unknown }[] = [];
  afterEach(async () => {
    for (const part of opened.splice(0).reverse()) await part.close();
  });
  const closeLater = <T extends { close(): unknown }>(part: T) => (opened.push(part), part);

  async function open(given?: RedisSettings, options?: QueueOptions) {
    const settings = given ?? (await redisSettings());
    const queue = closeLater(await openQueue(settings, options));
    return Object.assign(queue, shortcuts(queue, settings));
  }
  return { open, closeLater };
}

function shortcuts(queue: Queue, settings: RedisSettings) {
  const attempted: string[] = [];
  return {
    settings,
    /** The names of the messages that `run` has handed to its handler, in turn. */
    attempted,
    async add(name: string, rest?: Partial<NewMessage>) {
      const result = await queue.messages.intake(named(name, rest));
      if (result.status !== 'stored') throw new Error(`${name} was a ${result.status}`);
      return result.id;
    },
    read: async (id: string) => (await queue.messages.get(id))!,
    run(handler: Handler = () => DELIVERED, options: WorkOptions = {}, lane = INBOUND_LANE) {
      const recording: Handler = (message, hold) => {
        attempted.push(message.controlId);
        return handler(message, hold);
      };
      return queue.work(lane, recording, { ...QUICK, ...options });
    },
    reaches: (id: string, state: string) =>
      until(async () => {
        const message = await queue.messages.get(id).catch(() => undefined);
        return message?.state === state ? message : undefined;
      }),
    drained: () =>
      until(async () => (await queue.messages.overview().catch(() => {}))?.states.queued === 0),
    /** Uses Redis directly, with the store's key prefix. */
    async inRedis<T>(action: (redis: Redis, base: string) => Promise<T>) {
      const redis = new Redis(settings.url!.replace('unix://', ''));
      try {
        return await action(redis, `{${settings.prefix ?? 'ordergate'}}:`);
      } finally {
        await redis.quit();
      }
    },
  };
}

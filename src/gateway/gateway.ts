import { randomUUID } from 'node:crypto';
import { hostname } from 'node:os';
import type { Config } from '../config/index.js';
import { QueueError } from '../queue/errors.js';
import { listenToFeed, type FeedListener } from './feed-listener.js';
import { originOf, type Log } from './log.js';
import { openServices, type Services } from './services.js';

export const ROLES = ['listener', 'worker', 'admin'] as const;
export type Role = (typeof ROLES)[number];

/** What a process says of itself to the others, through `queue.processes`. */
export type ProcessInfo = {
  host: string;
  pid: number;
  roles: Role[];
  feeds: { name: string; port: number; connections: number }[];
};

export interface Gateway {
  services: Services;
  roles: readonly Role[];
  listeners: readonly FeedListener[];
  /** Finishes what is in hand. */
  close(): Promise<void>;
}

const HEARTBEAT_INTERVAL = 3000;
const EXPIRY_INTERVAL = 60_000;

/** Starts the listener and worker roles. The admin role is an HTTP server beside them. */
export async function startGateway(
  config: Config,
  log: Log,
  roles: readonly Role[] = ROLES,
): Promise<Gateway> {
  const isWhole = ROLES.every((role) => roles.includes(role));
  const services = await openServices(config, log, isWhole ? 'own' : 'share');
  const { queue, feeds, intake } = services;
  const processId = randomUUID();
  const listeners: FeedListener[] = [];
  const workers: { close(): Promise<void> }[] = [];
  const timers: NodeJS.Timeout[] = [];

  const repeat = (interval: number, chore: () => Promise<unknown>): void => {
    const run = (): void => {
      chore().catch((error: unknown) => {
        // The queue has reported its own trouble, and the next round makes up for this one.
        if (!(error instanceof QueueError)) log.error(originOf(error), 'a chore failed');
      });
    };
    timers.push(setInterval(run, interval));
    run();
  };
  const describe = (): ProcessInfo => ({
    host: hostname(),
    pid: process.pid,
    roles: [...roles],
    feeds: listeners.map((listener) => ({
      name: listener.feed.name,
      port: listener.port,
      connections: listener.connections(),
    })),
  });
  const shutDown = async (): Promise<void> => {
    timers.forEach(clearInterval);
    intake.release();
    await Promise.all([...listeners, ...workers].map((part) => part.close()));
    await queue.processes.leave(processId).catch(() => undefined);
    await services.close();
  };

  try {
    if (roles.includes('listener')) {
      for (const feed of feeds.values()) listeners.push(await listenToFeed(feed, services));
    }
    if (roles.includes('worker')) {
      const { startDelivery } = await import('./delivery.js');
      workers.push(await startDelivery(services));
      const interval = Math.min(EXPIRY_INTERVAL, Math.max(config.retention, 1000));
      repeat(interval, () => queue.messages.expire(config.retention));
    }
  } catch (error) {
    await shutDown();
    throw error;
  }
  repeat(HEARTBEAT_INTERVAL, () => queue.processes.beat(processId, describe()));

  let closing: Promise<void> | undefined;
  return { services, roles, listeners, close: () => (closing ??= shutDown()) };
}

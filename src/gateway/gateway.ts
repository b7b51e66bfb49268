import { randomUUID } from 'node:crypto';
import { hostname } from 'node:os';
import type { Config } from '../config/index.js';
import { QueueError } from '../queue/errors.js';
import type { Export } from './export/index.js';
import { pruneLinks } from './export/links.js';
import { forgetFinished } from './export/records.js';
import type { WatchStatus } from './export/poller.js';
import type { Feed } from './channels/settings.js';
import { listenToFeed, type FeedListener } from './inbound/listener.js';
import { certificateLogger } from './runtime/certificates.js';
import { originOf, type Log } from './runtime/log.js';
import { openServices, type Services } from './services.js';

export const ROLES = ['listener', 'worker', 'admin'] as const;
export type Role = (typeof ROLES)[number];

/** What a process says of itself to the others, through `queue.processes`. */
export type ProcessInfo = {
  host: string;
  pid: number;
  roles: Role[];
  feeds: { name: string; port: number; connections: number }[];
  destinations: { name: string; connected: boolean }[];
  /** Of the process that polls for export. */
  watch?: WatchStatus;
};

export interface Gateway {
  services: Services;
  roles: readonly Role[];
  listeners: readonly FeedListener[];
  /** As the other processes see it, but up to date. */
  describe(): { id: string; info: ProcessInfo };
  /** Finishes what is in hand. */
  close(): Promise<void>;
}

const HEARTBEAT_INTERVAL = 3000;
const EXPIRY_INTERVAL = 60_000;
const CERTIFICATE_INTERVAL = 60_000;
const FORGETTING_INTERVAL = 6 * 60 * 60 * 1000;

/** Starts the listener and worker roles. The admin role is an HTTP server beside them. */
export async function startGateway(
  config: Config,
  log: Log,
  roles: readonly Role[] = ROLES,
): Promise<Gateway> {
  const isWhole = ROLES.every((role) => roles.includes(role));
  const services = await openServices(config, log, isWhole ? 'own' : 'share');
  const { queue, intake } = services;
  const { feeds } = services.settings();
  const processId = randomUUID();
  const listeners: FeedListener[] = [];
  const workers: { close(): Promise<void> }[] = [];
  let exporting: Export | undefined;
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
    destinations: (exporting?.senders ?? []).map(({ destination, isConnected }) => ({
      name: destination.name,
      connected: isConnected,
    })),
    watch: exporting?.poller.status,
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
      for (const { name } of config.feeds) {
        listeners.push(await listenToFeed(feeds.get(name) as Feed, services));
      }
    }
    if (roles.includes('worker')) {
      const { startDelivery } = await import('./inbound/delivery.js');
      workers.push(await startDelivery(services));
      const interval = Math.min(EXPIRY_INTERVAL, Math.max(config.retention, 1000));
      repeat(interval, () => queue.messages.expire(config.retention));
      repeat(interval, () => queue.attention.expire(config.retention));
    }
    if (roles.includes('worker') && config.destinations.length > 0) {
      const { startExport } = await import('./export/index.js');
      workers.push((exporting = await startExport(services)));
      repeat(FORGETTING_INTERVAL, () =>
        forgetFinished(queue.state).then(() => pruneLinks(queue.state)),
      );
    }
  } catch (error) {
    await shutDown();
    throw error;
  }
  const logCertificates = certificateLogger(log);
  repeat(CERTIFICATE_INTERVAL, () => Promise.resolve(logCertificates(config)));
  repeat(HEARTBEAT_INTERVAL, () => queue.processes.beat(processId, describe()));

  let closing: Promise<void> | undefined;
  return {
    services,
    roles,
    listeners,
    describe: () => ({ id: processId, info: describe() }),
    close: () => (closing ??= shutDown()),
  };
}

import { EventEmitter } from 'node:events';
import { replyFeeds, type Config } from '../config/index.js';
import type { NoticeListener, Queue } from '../queue/index.js';
import type { GatewayEvents } from './runtime/events.js';
import type { Destination } from './export/outbox.js';
import { loadFeeds, type Feed } from './channels/settings.js';
import { FhirServer } from './runtime/fhir-server.js';
import { Intake } from './inbound/intake.js';
import type { Log } from './runtime/log.js';
import { loadDestinationHooks } from './export/build.js';
import { openStore, type StoreAccess } from './runtime/redis.js';

/** What every role of a gateway process works with. */
export interface Services {
  config: Config;
  log: Log;
  queue: Queue;
  fhir: FhirServer;
  /** Also one for the replies of each destination that has no feed of its own. */
  feeds: ReadonlyMap<string, Feed>;
  destinations: ReadonlyMap<string, Destination>;
  events: GatewayEvents;
  intake: Intake;
}

export async function openServices(
  config: Config,
  log: Log,
  access: StoreAccess,
  onNotice: NoticeListener = ({ level, code, text }) => log[level]({ code }, text),
): Promise<Services & { close(): Promise<void> }> {
  const feeds = await loadFeeds({ ...config, feeds: [...config.feeds, ...replyFeeds(config)] });
  const destinations = new Map<string, Destination>();
  for (const destination of config.destinations) {
    const hooks = await loadDestinationHooks(destination);
    destinations.set(destination.name, { ...destination, hooks });
  }
  const fhir = new FhirServer(config);
  const store = await openStore(config, access, onNotice);
  const events: GatewayEvents = new EventEmitter();
  const parts = { config, log, queue: store.queue, fhir, feeds, destinations, events };
  return {
    ...parts,
    intake: new Intake(parts),
    async close() {
      await store.close();
      await fhir.close();
    },
  };
}

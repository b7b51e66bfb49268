import { EventEmitter } from 'node:events';
import type { Config } from '../config/index.js';
import type { NoticeListener } from '../queue/index.js';
import { Intake } from './inbound/intake.js';
import type { GatewayEvents } from './runtime/events.js';
import { FhirServer } from './runtime/fhir-server.js';
import type { Log } from './runtime/log.js';
import { openStore, type StoreAccess } from './runtime/redis.js';
import type { Runtime } from './runtime/runtime.js';
import { Pools } from './subprocess/pools.js';

/** What every role of a gateway process works with. */
export interface Services extends Runtime {
  intake: Intake;
}

export async function openServices(
  config: Config,
  log: Log,
  access: StoreAccess,
  onNotice: NoticeListener = ({ level, code, text }) => log[level]({ code }, text),
): Promise<Services & { close(): Promise<void> }> {
  const pools = new Pools(config, log);
  const giveUp = (error: unknown): never => {
    pools.close();
    throw error;
  };
  const fhir = new FhirServer(config);
  const settings = await pools.settings().catch(giveUp);
  const store = await openStore(config, access, onNotice).catch(giveUp);
  pools.useQueue(store.queue);
  const events: GatewayEvents = new EventEmitter();
  const runtime = { config, log, queue: store.queue, fhir, events, settings: () => settings };
  return {
    ...runtime,
    intake: new Intake(runtime),
    async close() {
      await store.close().finally(() => pools.close());
      await fhir.close();
    },
  };
}

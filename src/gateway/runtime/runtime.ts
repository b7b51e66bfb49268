import type { Config } from '../../config/index.js';
import type { Queue } from '../../queue/index.js';
import type { Settings } from '../channels/settings.js';
import type { GatewayEvents } from './events.js';
import type { FhirServer } from './fhir-server.js';
import type { Log } from './log.js';

/** The connections and settings that every flow of a gateway process works with. */
export interface Runtime {
  config: Config;
  log: Log;
  queue: Queue;
  fhir: FhirServer;
  events: GatewayEvents;
  settings: () => Settings;
}

import type { PatientIdentity } from '../patients/identity.js';
import type { PatientSettings } from '../patients/trust.js';
import type { WriteSettings } from '../resources/entries.js';
import type { Warn } from '../resources/errors.js';
import type { LoadedResources } from '../resources/loaded.js';
import type { KnownOrder, KnownOrders } from './state/known-orders.js';

/** The stored message that is being applied. */
export interface Receipt {
  /** The same for a message and its resends. */
  fingerprint: string;
  /** Grows with each message that arrives. */
  sequence: number;
  feed: string;
  /** The sending application and facility. */
  sender: readonly string[];
}

/** How one message is applied. `patients` and `matching` are its feed's settings. */
export interface ApplyOptions {
  receipt: Receipt;
  patients?: PatientSettings;
  matching?: { pairedSenders?: readonly (readonly string[])[]; stopOtherService?: boolean };
  /** An operator is retrying the message, so newer ones may have gone before it. */
  retried?: boolean;
  /** An operator is replaying a delivered message, to map it with today's config. */
  remap?: boolean;
  /** An operator has confirmed a doubted patient match. */
  confirmPatient?: boolean;
}

/** What the server holds that bears on one message. */
export interface ServerState {
  loaded: LoadedResources;
  identity: PatientIdentity;
  orders: KnownOrders;
  /** The stand-ins for which another new order, not yet delivered, has the number too. */
  contested: ReadonlySet<KnownOrder>;
}

/** All that the rules may look at while they decide about one message. */
export interface ApplyContext extends ApplyOptions, ServerState {
  settings: WriteSettings;
  /** The time to record, as a FHIR instant. */
  at: string;
  warn: Warn;
}

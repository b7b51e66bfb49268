import type { MessageSource, OrderMessage, SharedDraft } from '../model/order-message.js';
import type { PatientIdentity } from '../patients/identity.js';
import type { PatientSettings } from '../patients/trust.js';
import type { WriteSettings } from '../resources/entries.js';
import type { Warn } from '../resources/errors.js';
import type { LoadedResources } from '../resources/loaded.js';
import type { KnownOrder, KnownOrders } from './state/known-orders.js';
import type { Role } from './state/ledger.js';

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

/** How one message is applied. The keys from `role` to `matching` are its feed's. */
export interface ApplyOptions {
  receipt: Receipt;
  role?: Role;
  changes?: 'merge' | 'snapshot';
  results?: 'status' | 'reports';
  patients?: PatientSettings;
  matching?: {
    pairedSenders?: readonly (readonly string[])[];
    stopOtherService?: boolean;
    /** In milliseconds. */
    reuseAfter?: number;
  };
  /** An operator is retrying the message, so newer ones may have gone before it. */
  retried?: boolean;
  /** The message came before its order, and is applied now that the order is there. */
  woken?: boolean;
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
  source: MessageSource;
  /** The message's Encounter. */
  visit?: SharedDraft;
  settings: WriteSettings;
  /** The time to record, as a FHIR instant. */
  at: string;
  warn: Warn;
}

/** The parts of the context that come from the message itself. */
export function factsOf({ source, shared }: OrderMessage): Pick<ApplyContext, 'source' | 'visit'> {
  return { source, visit: shared.find(({ resource }) => resource.resourceType === 'Encounter') };
}

// What the delivery of every kind of message starts from.
import { habitsOf } from '../../config/presets.js';
import type { Receipt } from '../../fhir/orders/index.js';
import { takesCircles } from '../../fhir/resources/split.js';
import type { FhirTarget } from '../../fhir/resources/target.js';
import type { Hold } from '../../queue/index.js';
import type { StoredMessage } from '../../queue/message.js';
import { fingerprint } from '../../v2/fingerprint.js';
import type { Message } from '../../v2/message.js';
import type { Feed, Settings } from '../channels/settings.js';
import type { Runtime } from '../runtime/runtime.js';
import { senderNames } from './map.js';

/** One attempt to deliver a queued message. */
export interface Attempt {
  stored: StoredMessage;
  feed: Feed;
  /** Tells whether this worker still has the message. */
  hold: Hold;
  settings: Settings;
  runtime: Runtime;
}

/** What an operator's retry or resubmission leaves on a message for the worker. */
export interface DeliveryContext {
  confirmPatient?: boolean;
  /** The message was delivered before, and is to be merged again with today's config. */
  remap?: boolean;
  /** An edited copy takes the original's place in line, so it cannot undo a later message. */
  sequence?: number;
}

/** Whether the message came before its order, and was queued again when that order arrived. */
export function wasWoken({ stored }: Pick<Attempt, 'stored'>): boolean {
  return stored.history.some(({ event }) => event === 'woken');
}

/** How the ledger names the message: its bytes, its place in line, and its sender. */
export function receiptOf({ stored, feed }: Attempt, message: Message): Receipt {
  const context: DeliveryContext = stored.context;
  return {
    fingerprint: fingerprint(stored.raw),
    sequence: wasWoken({ stored }) ? stored.sequence : (context.sequence ?? stored.sequence),
    feed: feed.name,
    sender: senderNames(message),
  };
}

export async function fhirTarget({ config, fhir, queue }: Runtime): Promise<FhirTarget> {
  const { tasks, provenance, profile, procedureCategories } = config.fhir;
  const habits = habitsOf(config.fhir);
  return {
    release: await fhir.release(),
    client: fhir.client,
    tasks,
    provenance,
    profile,
    procedureCategories,
    linksProvenance: takesCircles(habits),
    ...habits,
    notes: queue.state,
    cache: {
      getMany: (names) => queue.cache.getMany(names),
      setMany: (entries, ttl) => queue.cache.setMany(entries, ttl),
      withLock: (names, action) => queue.locks.withLock(names, action),
    },
  };
}

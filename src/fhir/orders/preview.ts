import { spell } from '../model/identifiers.js';
import type { OrderDraft, OrderMessage } from '../model/order-message.js';
import { PatientIdentity } from '../patients/identity.js';
import { creationOf, heldDrafts } from '../patients/shared-drafts.js';
import type { Write, WriteSettings } from '../resources/entries.js';
import type { Warning } from '../resources/errors.js';
import { LoadedResources } from '../resources/loaded.js';
import { factsOf, type ApplyContext, type Receipt } from './context.js';
import { assignOrders } from './match/assign.js';
import { KnownOrders } from './state/known-orders.js';
import { planWrites, writerFor } from './write/plan.js';

export interface TransactionBundle {
  resourceType: 'Bundle';
  type: 'transaction';
  entry: Write[];
}

export interface FirstDelivery {
  /** Absent if the message can only update orders. */
  bundle?: TransactionBundle;
  /** The orders of the message that need one that exists. */
  updates: OrderDraft[];
  warnings: Warning[];
}

/** What delivery would write to a server that holds nothing, as one transaction. */
export function planForEmptyServer(
  message: OrderMessage,
  receipt: Receipt,
  settings: WriteSettings,
): FirstDelivery {
  const { subject, source } = message;
  const updates: OrderDraft[] = [];
  const warnings: Warning[] = [];
  const loaded = new LoadedResources('');
  const context: ApplyContext = {
    ...factsOf(message),
    receipt,
    settings,
    loaded,
    identity: new PatientIdentity(subject, loaded),
    orders: new KnownOrders(),
    contested: new Set(),
    at: source.sentAt ?? new Date().toISOString(),
    warn: (warning) => void warnings.push(warning),
  };
  const assignments = assignOrders(message, context, (draft) => updates.push(draft));
  if (assignments.length === 0 || !subject?.identity[0]) return { updates, warnings };

  const references = new Map<string, string>();
  const writer = writerFor(message, references, context);
  const missing = heldDrafts(message, settings.release);
  const entry = missing.map((draft) => creationOf(draft, message, writer));
  const parties = { patient: spell(subject.identity[0]), references, found: [], missing };
  for (const unit of planWrites(message, assignments, parties, context).units) entry.push(...unit);
  return { bundle: { resourceType: 'Bundle', type: 'transaction', entry }, updates, warnings };
}

import { spell } from '../model/identifiers.js';
import type { OrderDraft, OrderMessage } from '../model/order-message.js';
import { assignOrders, type Receipt } from './match/assign.js';
import { KnownOrders } from './state/known-orders.js';
import type { MatchRules } from './match/update.js';
import type { OrderWarning } from '../resources/errors.js';
import type { WriteSettings } from './write/order-entries.js';
import { ownedParts } from './write/dependents.js';
import { createShared, planWrites, writeContext } from './write/plan.js';
import { forCreation, heldDrafts } from '../patients/shared-drafts.js';
import type { Write } from '../resources/entries.js';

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
  warnings: OrderWarning[];
}

const NO_REFERENCES: ReadonlyMap<string, string> = new Map();

/** What delivery would write to a server that holds nothing, as one transaction. */
export function planForEmptyServer(
  message: OrderMessage,
  receipt: Receipt,
  settings: WriteSettings,
): FirstDelivery {
  const updates: OrderDraft[] = [];
  const warnings: OrderWarning[] = [];
  const warn = (warning: OrderWarning): void => void warnings.push(warning);
  const rules: MatchRules = {
    kinship: () => 'same',
    isPaired: () => false,
    describePatient: () => 'this patient',
  };
  const onNotFound = (draft: OrderDraft): void => void updates.push(draft);
  const assignments = assignOrders(message, new KnownOrders(), {
    rules,
    receipt,
    warn,
    onNotFound,
  });
  const { subject } = message;
  if (assignments.length === 0 || !subject?.identity[0]) return { updates, warnings };

  const { release } = settings;
  const patient = spell(subject.identity[0]);
  const context = writeContext(message, NO_REFERENCES, settings, warn);
  const entry: Write[] = [];
  for (const shared of [subject, ...heldDrafts(message, release)]) {
    const { draft, condition } = forCreation(shared, patient);
    entry.push(...createShared(draft, condition, release, context));
  }
  const { units } = planWrites(
    message,
    {
      assignments,
      parts: ownedParts(message, assignments, patient),
      references: NO_REFERENCES,
      updatable: [],
      find: () => undefined,
    },
    { settings, receipt, warn, at: message.source.sentAt ?? new Date().toISOString() },
  );
  for (const unit of units) entry.push(...unit);
  return { bundle: { resourceType: 'Bundle', type: 'transaction', entry }, updates, warnings };
}

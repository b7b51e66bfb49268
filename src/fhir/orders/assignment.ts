import type { Reference } from 'fhir/r4.js';
import type { OrderDraft } from '../model/order-message.js';
import type { KnownOrder } from './state/known-orders.js';

/** What matching decides: one order of a message, and one order on the server that it applies to. */
export interface Assignment {
  draft: OrderDraft;
  order: KnownOrder;
  /** `repeat`: this very message was applied to the order before. */
  kind: 'create' | 'update' | 'repeat';
  /** Stands for this draft in the order's ledger. */
  applied: string;
  basedOn?: Reference;
  replaces?: KnownOrder[];
}

import type { Reference, ServiceRequest } from 'fhir/r4.js';
import { CONTROL_REASON_EXTENSION } from '../model/names.js';
import type { OrderDraft, OrderEvent } from '../model/order-message.js';
import type { ApplyContext } from './context.js';
import { actOf } from './state/event.js';
import { appliedKey } from './state/keys.js';
import type { KnownOrder } from './state/known-orders.js';
import { turnOf, type Turn } from './state/late.js';
import type { Act } from './state/lifecycle.js';
import { ANY } from './state/watermarks.js';
import { speakerOf, type Speaker } from './state/roles.js';

/** What a draft turned out to mean, beyond which order. */
export interface Reading {
  /** The draft is an NW that tells the order anew: it joins a stand-in, or adds the collection. */
  restates?: 'join' | 'collection';
  /** The draft brings a new filler number for a specimen that was drawn again. */
  isRecollection?: boolean;
  /** The draft's placer number is in doubt, so it is not written to the order. */
  hasDoubtedNumber?: boolean;
}

/** What matching decides: one order of a message, and one order on the server that it applies to. */
export interface Assignment extends Reading {
  draft: OrderDraft;
  order: KnownOrder;
  /** `repeat`: this very message was applied to the order before. */
  kind: 'create' | 'update' | 'repeat';
  /** Stands for this draft in the order's ledger. */
  applied: string;
  speaker: Speaker;
  turn: Turn;
  basedOn?: Reference;
  replaces?: KnownOrder[];
  /** The message does not name the order. The event reached it from its parent or its child. */
  isDerived?: boolean;
}

/** A draft that says nothing of an order but an event and its reason, which follow from another draft's. */
export function derivedDraft(
  { fullUrl, position, resource: cause }: OrderDraft,
  event: OrderEvent,
): OrderDraft {
  const extension = cause.extension?.filter(({ url }) => url === CONTROL_REASON_EXTENSION);
  const resource = {
    resourceType: 'ServiceRequest',
    extension: extension?.[0] && extension,
  } as ServiceRequest;
  return { fullUrl: `${fullUrl}#derived`, position, resource, event, parts: [] };
}

/** What the draft does to the order's status, given who sends it. */
export function actOn(draft: OrderDraft, order: KnownOrder, context: ApplyContext): Act {
  const speaker = speakerOf(draft, order, context);
  return actOf(draft.event, speaker, order.ledger, context.results !== undefined);
}

/** Of an order that has had the message: whether that was this copy of it, and no earlier one. */
export function isSameArrival({ ledger }: KnownOrder, { receipt }: ApplyContext): boolean {
  return (ledger.marks[ANY] ?? 0) >= receipt.sequence;
}

export function assignTo(
  draft: OrderDraft,
  order: KnownOrder,
  kind: Assignment['kind'],
  context: ApplyContext,
  speaker = speakerOf(draft, order, context),
): Assignment {
  const applied = appliedKey(context.receipt.fingerprint, draft.position);
  const turn = turnOf(order.ledger, draft.event, speaker.role, context);
  return { draft, order, kind, applied, speaker, turn };
}

import type { ServiceRequest } from 'fhir/r4.js';
import { codesOnly, isNamed } from '../../model/concepts.js';
import { isSame } from '../../model/json.js';
import type { OrderDraft } from '../../model/order-message.js';
import { union } from '../../resources/merge.js';
import type { ApplyContext } from '../context.js';
import { describeDraft } from '../errors.js';
import { twinKey } from '../state/keys.js';
import type { KnownOrder } from '../state/known-orders.js';
import { millisecondsOf } from '../state/late.js';
import { emptyLedger, type Ledger, type Origin, type Role } from '../state/ledger.js';
import { NEW_LIFE } from '../state/lifecycle.js';
import { firstLife, standInBy } from './stand-in.js';

/** How a draft comes to create an order. */
export interface Creation {
  key: string;
  role: Role;
  /** The orders that share one of its numbers. */
  nearby: readonly KnownOrder[];
  /** Earlier drafts of the message that updated those, and may turn out to change nothing. */
  earlier: readonly string[];
  parent?: KnownOrder;
  child?: Ledger['child'];
  isWholeDraw?: boolean;
  succeeds?: readonly KnownOrder[];
}

const MAX_AFTER = 100;

/** The order that a draft creates, with the first state of its ledger. */
export function newOrderFrom(
  draft: OrderDraft,
  creation: Creation,
  context: ApplyContext,
): KnownOrder {
  const { role, nearby, parent, child, succeeds = [] } = creation;
  const { feed, sender, sequence } = context.receipt;
  // The message may end an order and place its equal, which must not take that one's key.
  const keys = new Set(nearby.map(({ key }) => key));
  let { key } = creation;
  for (let nth = 1; keys.has(key) || context.orders.hasNew(key); nth++)
    key = twinKey(creation.key, nth);

  const life = firstLife(draft, nearby, context);
  if (life.status !== NEW_LIFE.status) {
    const text =
      `${describeDraft(draft)} starts as ${life.status}, since a newer message was for ` +
      'every order with that number';
    context.warn({ position: draft.position, text });
  }
  const earlier = [...nearby.flatMap(({ unrecorded }) => unrecorded ?? []), ...creation.earlier];
  const origin: Origin = {
    feed,
    sender,
    sequence,
    standIn: child ? undefined : standInBy(draft, role),
    succeeds: succeeds.length > 0 ? succeeds.map((order) => order.key) : undefined,
    sentAt: succeeds.length > 0 ? millisecondsOf(context.source.sentAt) : undefined,
    after: earlier.length > 0 ? [...new Set(earlier)].slice(-MAX_AFTER) : undefined,
  };
  const { code } = draft.resource;
  const isPartOfParent = child === 'component' || child === 'occurrence';
  const ledger: Ledger = {
    ...emptyLedger(),
    life,
    origin,
    placer: isPartOfParent ? parent?.ledger.placer : undefined,
    fillerCode: role === 'filler' && code && isNamed(code) ? codesOnly(code) : undefined,
    child,
  };
  const own = creation.isWholeDraw
    ? { ...draft.resource, code: parent?.resource.code }
    : draft.resource;
  const resource = parent && child ? asChild(own, parent.resource, child) : own;
  return { reference: draft.fullUrl, key, resource, ledger, parent: parent?.reference };
}

const CHILD_INTENTS = {
  component: 'filler-order',
  occurrence: 'instance-order',
  reflex: 'filler-order',
} as const;

/** A filler's child is for its parent's patient and visit, as urgent, and as confidential. */
function asChild(
  own: ServiceRequest,
  parent: ServiceRequest,
  kind: NonNullable<Ledger['child']>,
): ServiceRequest {
  const labels = union(own.meta?.security ?? [], parent.meta?.security ?? [], isSame);
  return {
    ...own,
    meta: labels.length > 0 ? { ...own.meta, security: labels } : own.meta,
    intent: own.intent === 'reflex-order' ? own.intent : CHILD_INTENTS[kind],
    subject: parent.subject,
    encounter: parent.encounter ?? own.encounter,
    requester: parent.requester ?? own.requester,
    priority: parent.priority ?? own.priority,
    category: own.category ?? parent.category,
    requisition: own.requisition ?? parent.requisition,
  };
}

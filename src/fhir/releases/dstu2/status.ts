// In DSTU2, one status holds both the request's state and the performer's progress.
import type { JsonObject } from '../../model/json.js';
import type { OrderStatus, Progress } from '../../model/order-message.js';
import { codes } from '../engine/conversions.js';
import { append, lookUp, object, set, take } from '../engine/loose-json.js';
import type { NativeResource } from '../release.js';
import { convert } from '../engine/reshape.js';
import type { Rule } from '../engine/rule.js';
import { lacksModifier } from '../engine/rules.js';

interface Meaning {
  status: OrderStatus;
  progress?: Progress;
  intent?: 'proposal' | 'plan';
}

/** Of the codes that have one R4 status, the first is written unless another fits better. */
type Statuses = Readonly<Record<string, Meaning>>;

const OF_BOTH: Statuses = {
  requested: { status: 'active', progress: 'requested' },
  received: { status: 'active', progress: 'received' },
  accepted: { status: 'active', progress: 'accepted' },
  'in-progress': { status: 'active', progress: 'in-progress' },
  proposed: { status: 'active', intent: 'proposal' },
  draft: { status: 'draft', progress: 'draft' },
  suspended: { status: 'on-hold', progress: 'on-hold' },
  completed: { status: 'completed', progress: 'completed' },
};

export const DIAGNOSTIC_STATUSES: Statuses = {
  ...OF_BOTH,
  planned: { status: 'active', intent: 'plan' },
  review: { status: 'active', progress: 'in-progress' },
  cancelled: { status: 'revoked', progress: 'cancelled' },
  rejected: { status: 'revoked', progress: 'rejected' },
  failed: { status: 'revoked', progress: 'failed' },
  // Only the ballot of STU3 has it, so it is read and never written.
  'entered-in-error': { status: 'entered-in-error', progress: 'entered-in-error' },
};

export const PROCEDURE_STATUSES: Statuses = {
  ...OF_BOTH,
  aborted: { status: 'revoked', progress: 'cancelled' },
  rejected: { status: 'revoked', progress: 'rejected' },
};

export const REFERRAL_STATUSES: Statuses = {
  requested: { status: 'active', progress: 'requested' },
  accepted: { status: 'active', progress: 'accepted' },
  active: { status: 'active', progress: 'in-progress' },
  draft: { status: 'draft', progress: 'draft' },
  completed: { status: 'completed', progress: 'completed' },
  cancelled: { status: 'revoked', progress: 'cancelled' },
  rejected: { status: 'revoked', progress: 'rejected' },
};

const STATUSES: Readonly<Record<string, Statuses>> = {
  DiagnosticOrder: DIAGNOSTIC_STATUSES,
  ProcedureRequest: PROCEDURE_STATUSES,
  ReferralRequest: REFERRAL_STATUSES,
};

export function statusFrom(statuses: Statuses, lacking: Record<string, OrderStatus> = {}): Rule[] {
  const combined: Rule = {
    write(order, _type, { context }) {
      const fitting = Object.entries(statuses).filter(([, { status }]) => status === order.status);
      const [code, meaning] =
        fitting.find(([, { intent }]) => intent && intent === order.intent) ??
        fitting.find(([, { progress }]) => progress && progress === context.progress) ??
        fitting[0] ??
        [];
      set(order, 'status', code);
      if (order.intent === (meaning?.intent ?? 'order')) take(order, 'intent');
    },
    read(order) {
      const meaning = lookUp(statuses, order.status);
      order.status = meaning?.status ?? 'unknown';
      order.intent ??= meaning?.intent ?? 'order';
    },
  };
  return [
    convert('status', codes({ lacks: { 'entered-in-error': 'revoked', ...lacking } })),
    combined,
    lacksModifier('intent', ['original-order', 'reflex-order', 'filler-order', 'instance-order']),
  ];
}

/** An item's status is the more exact, but no item runs on in an order that does not. */
export function statusOf(order: JsonObject): unknown {
  const own = lookUp(DIAGNOSTIC_STATUSES, order.status);
  const ofItem = object(order.item).status;
  if (!own || (own.status === 'active' && !own.intent)) return ofItem ?? order.status;
  const hasEnded = lookUp(DIAGNOSTIC_STATUSES, ofItem)?.status === 'revoked';
  return hasEnded && own.status !== 'entered-in-error' ? ofItem : order.status;
}

export function progressOf(order: NativeResource): Progress | undefined {
  return lookUp(lookUp(STATUSES, order.resourceType) ?? {}, statusOf(order))?.progress;
}

/** Only a DiagnosticOrder has a history. */
export function recordEvent(
  order: NativeResource,
  event: { at: string; description: string },
): void {
  const status = statusOf(order);
  if (order.resourceType !== 'DiagnosticOrder' || status === undefined) return;
  append(order, 'event', [
    { status, description: { text: event.description }, dateTime: event.at },
  ]);
}

import { codesOnly, isSameConcept } from '../../model/concepts.js';
import { isSeries, statedCount } from '../../model/occurrence.js';
import type { OrderEvent, OrderState } from '../../model/order-message.js';
import { numbersOfType } from '../../model/order-numbers.js';
import { assignTo, derivedDraft, isSameArrival, type Assignment } from '../assignment.js';
import type { ApplyContext } from '../context.js';
import { actOf } from '../state/event.js';
import { derivedKey } from '../state/keys.js';
import type { KnownOrder } from '../state/known-orders.js';
import type { Ledger } from '../state/ledger.js';
import {
  CANCELLED,
  COMPLETED,
  hasBegun,
  holds,
  isFinished,
  isStoppedByPlacer,
  stops,
  type Act,
  type Life,
} from '../state/lifecycle.js';
import { ANY } from '../state/watermarks.js';
import { noteSpeaker } from '../state/roles.js';
import type { Revision } from './revision.js';
import { moveStatus, noteInherited } from './status.js';

// What a message does to the parents and children of the orders that it names.

/** The next version of each order that the message reaches. It starts one for an order that is new to it. */
export type Revisions = (order: KnownOrder) => Revision;

/** Whether the event can pass from a parent to its children: a stop, a hold, or the undoing of one. */
export function mayReachChildren(event: OrderEvent): boolean {
  return stops(event) || holds(event) || event.action === 'release' || event.action === 'undo';
}

/** Passes the placer's stop or hold, or its undoing, to each child whose work has not begun. */
export function passToChildren(
  from: Assignment,
  revisionOf: Revisions,
  context: ApplyContext,
): void {
  const { order, draft, speaker, kind } = from;
  const children = context.orders.childrenOf(order);
  if (children.length === 0 || (kind === 'repeat' && !isSameArrival(order, context))) return;
  const { life } = revisionOf(order).ledger;
  const act: Act = from.isDerived
    ? draft.event
    : actOf(draft.event, speaker, undefined, context.results !== undefined);

  for (const child of children) {
    const revision = revisionOf(child);
    const event = eventForChild(act, life, revision.ledger);
    const derived = event && derive(from, revision, event, context);
    if (!derived) continue;
    noteInherited(revision.ledger, derived.draft.event, true);
    passToChildren(derived, revisionOf, context);
  }
}

/** What an act, which has left the parent in the state `parent`, means for one child. */
function eventForChild(act: Act, parent: Life, { life, inherited = [] }: Ledger): Act | undefined {
  const { code, action, undoes } = act;
  const isWaiting = !isFinished(life.status) && !hasBegun(life);
  if (stops(act)) {
    const applies = parent.stoppedBy === 'placer' && (isWaiting || life.stoppedBy === 'filler');
    return applies ? { code, action: 'stop', requested: true, by: 'placer' } : undefined;
  }
  if (holds(act) || undoes === 'release') {
    const applies = parent.heldBy === 'placer' && life.heldBy !== 'placer' && isWaiting;
    return applies ? { code, action: 'hold', requested: true } : undefined;
  }
  const applies =
    action === 'release' || undoes === 'hold'
      ? parent.status === 'active' && inherited.includes('hold')
      : action === 'undo' && !isFinished(parent.status) && inherited.includes('stop');
  return applies ? { code, action, undoes } : undefined;
}

/** Of a message's assignments to one parent's children, the first and the last. Those move the parent. */
export function firstAndLastChildren(assignments: readonly Assignment[]): Set<Assignment> {
  const lastOf = (all: readonly Assignment[]): Iterable<Assignment> =>
    new Map(all.map((one) => [`${one.kind} ${one.order.parent}`, one])).values();
  return new Set([...lastOf(assignments), ...lastOf(assignments.toReversed())]);
}

/** Lists a child on its parent; and if it `moves` the parent, does that as far as the children show. */
export function passToParent(
  from: Assignment,
  revisionOf: Revisions,
  context: ApplyContext,
  moves = true,
): void {
  const { order, speaker, kind } = from;
  const { orders } = context;
  const parent = orders.parentOf(order);
  if (!parent || parent.compound || (kind === 'repeat' && !isSameArrival(order, context))) return;
  const revision = revisionOf(parent);
  const { ledger } = revision;
  // The filler's name for a whole draw is its name for the series.
  const isWholeDraw =
    order.ledger.child === 'occurrence' && isSameConcept(order.resource.code, parent.resource.code);
  if (isWholeDraw && !ledger.fillerCode) {
    ledger.fillerCode = order.ledger.fillerCode;
    ledger.service = parent.resource.code && codesOnly(parent.resource.code);
  }
  if (!ledger.children?.includes(order.key))
    ledger.children = [...(ledger.children ?? []), order.key];
  if (speaker.role === 'filler' && !from.draft.event.echo) {
    noteSpeaker(ledger, from.draft.event, speaker, context.receipt);
  }
  if (kind === 'create' && order.ledger.child)
    inherit(from, ledger.life, revisionOf(order), context);
  if (moves) followChildren(revision, from, revisionOf, context);
}

/** A draw that the filler books after the placer has stopped or held the series is stopped or held too. */
function inherit(from: Assignment, parent: Life, child: Revision, context: ApplyContext): void {
  const action = isStoppedByPlacer(parent) ? 'stop' : 'hold';
  const event = eventForChild(
    { code: from.draft.event.code, action, by: 'placer' },
    parent,
    child.ledger,
  );
  if (event && derive(from, child, event, context)) noteInherited(child.ledger, event, true);
}

/** A new series takes the stand-ins that its first draws made as its children. */
export function adoptDraws(from: Assignment, revisionOf: Revisions, context: ApplyContext): void {
  const draws = context.orders.childrenOf(from.order).filter(({ native }) => native);
  if (from.kind !== 'create' || draws.length === 0) return;
  const revision = revisionOf(from.order);
  for (const draw of draws) {
    const child = revisionOf(draw);
    const { origin, filler } = child.ledger;
    child.resource = { ...child.resource, basedOn: [{ reference: from.order.reference }] };
    child.ledger.origin = origin && { ...origin, standIn: undefined };
    child.ledger.child = 'occurrence';
    child.ledger.placer = revision.ledger.placer;
    revision.ledger.filler = filler;
  }
  revision.ledger.children = draws.map(({ key }) => key);
  followChildren(
    revision,
    { ...from, speaker: { role: 'filler', separate: true } },
    revisionOf,
    context,
  );
}

function followChildren(
  parent: Revision,
  from: Assignment,
  revisionOf: Revisions,
  context: ApplyContext,
): void {
  const children = context.orders.childrenOf(parent.order).map(revisionOf);
  const reported = stateFromChildren(parent, children);
  const { life } = parent.ledger;
  if (!reported || (reported.status === life.status && reported.progress === life.progress)) return;
  const event: Act = {
    code: from.draft.event.code,
    action: 'report',
    reported,
    by: 'filler',
    resumes: true,
  };
  const derived = derive(from, parent, event, context);
  if (derived) passToParent(derived, revisionOf, context);
}

/** The state that a series or a panel is in by its children, if they decide it. */
function stateFromChildren(
  { resource, ledger }: Revision,
  all: Revision[],
): OrderState | undefined {
  const { life, isReported, isGroup } = ledger;
  const series = isSeries(resource);
  const isPart = (child: Revision): boolean =>
    child.ledger.child
      ? child.ledger.child !== 'reflex'
      : (isGroup ?? series) && child.resource.intent !== 'reflex-order';
  const parts = all.filter(isPart);
  const lives = parts.map((child) => child.ledger.life);
  const completed = lives.filter(({ status }) => status === 'completed').length;
  const isStoppedByChildren = life.stoppedBy === 'filler' && !isReported && !series;
  if (parts.length === 0 || (isFinished(life.status) && !isStoppedByChildren)) return undefined;

  // Children with the parent's own service are draws of a standing order, and more may come.
  const isPanel =
    !series &&
    !isReported &&
    parts.length > 1 &&
    parts.some((child) => !isSameConcept(child.resource.code, resource.code));
  if (series && completedDraws(parts) >= (statedCount(resource) ?? Infinity)) return COMPLETED;
  if (isPanel && lives.every(({ status }) => isFinished(status))) {
    // A filler that has accepted the order under its own name has only stopped parts of it.
    if (completed > 0 || !ledger.fillerCode) return completed > 0 ? COMPLETED : CANCELLED;
  }
  if (isReported || life.status === 'on-hold') return undefined;
  if (lives.some(hasBegun)) return { status: 'active', progress: 'in-progress' };
  const isAccepted = lives.some(({ progress }) => progress === 'accepted');
  return isAccepted && !hasBegun(life) ? { status: 'active', progress: 'accepted' } : undefined;
}

/** A draw that the filler reports as several tests has one filler number, and counts once. */
function completedDraws(parts: readonly Revision[]): number {
  const isDone = new Map<string, boolean>();
  for (const { order, resource, ledger } of parts) {
    if (ledger.child === 'component' || resource.status === 'revoked') continue;
    const draw = (ledger.child && numbersOfType(resource, 'FILL')[0]?.value) ?? order.key;
    isDone.set(draw, resource.status === 'completed' && isDone.get(draw) !== false);
  }
  return [...isDone.values()].filter(Boolean).length;
}

/** Applies an event to an order that the message does not name, unless it has had that already. */
function derive(
  from: Assignment,
  revision: Revision,
  event: Act,
  context: ApplyContext,
): Assignment | undefined {
  const { order } = revision;
  const applied = derivedKey(from.applied);
  if (order.ledger.applied.includes(applied)) return undefined;
  const draft = derivedDraft(from.draft, event);
  const base = assignTo(draft, order, 'update', context, from.speaker);
  // A child's progress is news to its parent whenever it comes, but a late stop stays late.
  const newest = Math.max(base.turn.sequence, revision.ledger.marks[ANY] ?? 0);
  const sequence = event.reported
    ? newest
    : Math.min(base.turn.sequence, from.turn.isBacklog ? from.turn.sequence : Infinity);
  const derived = { ...base, applied, isDerived: true, turn: { ...base.turn, sequence } };
  revision.assignments.push(derived);
  moveStatus(revision, derived, context, () => undefined);
  return derived;
}

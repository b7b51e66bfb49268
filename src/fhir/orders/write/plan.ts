import type { Task } from 'fhir/r4.js';
import type { Draft, OrderMessage } from '../../model/order-message.js';
import { referenceTo } from '../../model/references.js';
import type { Resolution } from '../../patients/resolve.js';
import type { MessageFacts } from '../../patients/trust.js';
import { updatesOf } from '../../patients/updates.js';
import type { NativeResource, Release } from '../../releases/release.js';
import { completed, DraftWriter, type Merge } from '../../resources/drafts.js';
import type { Unit } from '../../resources/entries.js';
import { keyIdentifier } from '../../resources/keys.js';
import type { Permission } from '../../resources/merge.js';
import type { ApplyContext } from '../context.js';
import type { Assignment } from '../assignment.js';
import type { KnownOrder } from '../state/known-orders.js';
import { groupParts, ownedParts, type OwnedPart } from '../merge/parts.js';
import { writeOrder } from './order-entries.js';
import { startRevision, type Revision } from '../merge/revision.js';
import { revise } from '../merge/revise.js';

export interface Plan {
  units: Unit[];
  /** Each order that the message meant, with its unit, which is empty if nothing changed. */
  orders: { revision: Revision; unit: Unit; storedTask?: NativeResource }[];
}

/** Decides what a message writes, once its orders are matched and its patient is known. */
export function planWrites(
  message: OrderMessage,
  assignments: readonly Assignment[],
  parties: Resolution & MessageFacts,
  context: ApplyContext,
): Plan {
  const { loaded, settings } = context;
  const references = new Map(parties.references);
  for (const { draft, order } of assignments) {
    if (order.reference === draft.fullUrl || references.has(draft.fullUrl)) continue;
    references.set(draft.fullUrl, order.reference);
  }
  const partGroups = groupParts(ownedParts(message, assignments, parties.patient), loaded);
  for (const { parts, stored } of partGroups) {
    const reference = stored ? referenceTo(stored) : parts[0].draft.fullUrl;
    for (const { draft } of parts) {
      if (draft.fullUrl !== reference) references.set(draft.fullUrl, reference);
    }
  }
  const writer = writerFor(message, references, context);

  const revisions = new Map<KnownOrder, Revision>();
  const tasks = new Map<KnownOrder, NativeResource | undefined>();
  for (const assignment of assignments) {
    const { order, draft } = assignment;
    if (!revisions.has(order)) {
      tasks.set(order, order.native && loaded.found('Task', [keyIdentifier(order.key)])[0]);
      adoptProgress(order, tasks.get(order), settings.release);
    }
    const revision = revisions.get(order) ?? startRevision(order);
    revisions.set(order, revision);
    revise(revision, assignment, writer.resolved(draft), context);
    for (const replaced of assignment.replaces ?? []) {
      const other = revisions.get(replaced) ?? startRevision(replaced);
      revisions.set(replaced, other);
      other.ledger.replacedBy = [...new Set([...(other.ledger.replacedBy ?? []), order.key])];
    }
  }

  const overall = overallPermission([...revisions.values()], context);
  const isChange = message.orders.some(({ event }) => event.action === 'change');
  const units = updatesOf(message, parties, { permission: overall, isChange }, writer);

  const withChangedParts = new Set<KnownOrder>();
  const permissionOf = ({ orders: [owner] }: OwnedPart): Permission =>
    (owner && revisions.get(owner)?.parts) ?? overall;
  const asMerge = (part: OwnedPart): Merge => {
    const implied = part.orders[0]?.resource.subject ?? parties.impliedSubject;
    const subject = message.subject ? undefined : implied;
    return [completed(part.draft, part.identifiers, subject), () => permissionOf(part)];
  };
  for (const { parts, stored } of partGroups) {
    const [first, ...others] = parts;
    const [condition] = first.identifiers;
    if (!condition || !settings.release.holds(first.draft.resource.resourceType)) continue;
    const write = stored
      ? writer.update(stored, parts.filter((part) => permissionOf(part) !== 'keep').map(asMerge))
      : writer.create(asMerge(first)[0], condition, others.map(asMerge));
    if (!write) continue;
    units.push([write]);
    for (const { orders } of parts) for (const order of orders) withChangedParts.add(order);
  }

  const writing = { source: message.source, writer, context };
  const orders = [...revisions].map(([order, revision]) => {
    const storedTask = tasks.get(order);
    const unit = writeOrder(revision, storedTask, withChangedParts.has(order), writing);
    if (unit.length > 0) units.push(unit);
    return { revision, unit, storedTask };
  });
  return { units, orders };
}

export function writerFor(
  { subject, shared, patientParts, orders }: OrderMessage,
  references: ReadonlyMap<string, string>,
  { settings, warn }: ApplyContext,
): DraftWriter {
  const listDrafts = (): Draft[] => {
    const parts = orders.flatMap((order) => order.parts);
    return [...(subject ? [subject] : []), ...shared, ...patientParts, ...parts, ...orders];
  };
  return new DraftWriter(listDrafts, references, settings, warn);
}

/** Takes in the progress of a performer that works on the FHIR server, and moves the Task itself. */
function adoptProgress(
  order: KnownOrder,
  task: NativeResource | undefined,
  release: Release,
): void {
  if (!order.native || order.ledger.life.status !== 'active') return;
  const progress = task ? (release.read(task) as Task).status : release.progressOf?.(order.native);
  if (!progress || progress === order.writtenProgress || progress === 'on-hold') return;
  order.ledger = { ...order.ledger, life: { ...order.ledger.life, progress } };
}

/** What the message may do to the resources that outlive its orders, such as the visit. */
function overallPermission(revisions: readonly Revision[], { retried }: ApplyContext): Permission {
  if (revisions.every(({ parts }) => parts === 'keep')) return 'keep';
  const isStale = revisions.some(({ late, parts }) => late || parts === 'fill');
  return isStale || retried ? 'fill' : 'overwrite';
}

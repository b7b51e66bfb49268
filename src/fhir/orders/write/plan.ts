import type { Task } from 'fhir/r4.js';
import type { Draft, OrderMessage } from '../../model/order-message.js';
import { referenceTo } from '../../model/references.js';
import type { Resolution } from '../../patients/resolve.js';
import type { MessageFacts } from '../../patients/trust.js';
import { updatesOf } from '../../patients/updates.js';
import type { NativeResource, Release } from '../../releases/release.js';
import { DraftWriter } from '../../resources/drafts.js';
import type { Unit, Write } from '../../resources/entries.js';
import type { Permission } from '../../resources/merge.js';
import type { Written } from '../../resources/transaction.js';
import type { Assignment } from '../assignment.js';
import type { ApplyContext } from '../context.js';
import { adoptDraws, firstAndLastChildren, passToChildren, passToParent } from '../merge/family.js';
import { linksIn, relink, withoutDropped } from '../merge/links.js';
import { columnOf } from '../merge/ownership.js';
import { groupParts, ownedParts } from '../merge/parts.js';
import { revise } from '../merge/revise.js';
import { startRevision, type Revision } from '../merge/revision.js';
import type { KnownOrder } from '../state/known-orders.js';
import { withProgress } from '../state/lifecycle.js';
import { hasNews } from '../state/ledger.js';
import { catchUpTask, writeOrder } from './order-entries.js';
import { writeParts } from './part-entries.js';
import { ordersWithTaskBehind, storedTaskOf } from './task.js';

export interface Plan {
  units: Unit[];
  /** The server's reference for each draft that it holds already, by `fullUrl`. */
  references: ReadonlyMap<string, string>;
  /** Each order that the message reached, with its unit, which is empty if nothing changed. */
  orders: { revision: Revision; unit: Unit; storedTask?: NativeResource }[];
}

/** Decides what a message writes, once its orders are matched and its patient is known. */
export function planWrites(
  message: OrderMessage,
  assignments: readonly Assignment[],
  parties: Resolution & MessageFacts,
  context: ApplyContext,
): Plan {
  const references = new Map(parties.references);
  const partGroups = groupParts(
    ownedParts(message, assignments, parties),
    parties.patient,
    context,
  );
  const refer = (url: string, reference: string): void => {
    if (url !== reference && !references.has(url)) references.set(url, reference);
  };
  for (const { draft, order } of assignments) refer(draft.fullUrl, order.reference);
  for (const { parts, stored } of partGroups) {
    const reference = stored ? referenceTo(stored) : parts[0].draft.fullUrl;
    for (const { draft } of parts) refer(draft.fullUrl, reference);
  }
  const writer = writerFor(message, references, context);
  const { revisions, unlinked, behind } = reviseAll(
    message,
    assignments,
    parties,
    references,
    writer,
    context,
  );

  const named = [...revisions.values()].filter(isNamedByMessage);
  const permission = overallPermission(named, context);
  const isChange = message.orders.some(({ event }) => event.action === 'change');
  const units = updatesOf(message, parties, { permission, isChange }, writer);
  const isFillers = assignments.every(
    ({ speaker }) => speaker.role === 'filler' && speaker.separate,
  );
  const parts = writeParts(partGroups, {
    revisions,
    permission: isFillers && permission === 'overwrite' ? 'fill' : permission,
    subjectOf: ({ owners: [owner] }) =>
      message.subject ? undefined : (owner?.order.resource.subject ?? parties.impliedSubject),
    unlinked,
    writer,
    context,
  });
  units.push(...parts.units);

  const orders = [...revisions].flatMap(([order, revision]) => {
    const isPartChanged = parts.changed.has(order);
    const isUntouched =
      revision.assignments.length === 0 && !hasNews(order.ledger, revision.ledger);
    if (isUntouched) return [];
    const storedTask = storedTaskOf(order, context);
    const unit = writeOrder(revision, storedTask, isPartChanged, writer, context);
    if (unit.length > 0) units.push(unit);
    return [{ revision, unit, storedTask }];
  });
  for (const [order, assignment] of behind) {
    const isWritten = orders.some(({ revision, unit }) => revision.order === order && unit[1]);
    if (!isWritten) units.push(catchUpTask(assignment, writer, context));
  }
  return { units, orders, references };
}

export function isNamedByMessage({ assignments }: Revision): boolean {
  return assignments.some(({ isDerived }) => !isDerived);
}

/** Applies each assignment to its order, and then what follows for parents and children. */
function reviseAll(
  message: OrderMessage,
  assignments: readonly Assignment[],
  parties: Resolution,
  references: ReadonlyMap<string, string>,
  writer: DraftWriter,
  context: ApplyContext,
): {
  revisions: Map<KnownOrder, Revision>;
  unlinked: [NativeResource, KnownOrder][];
  behind: Map<KnownOrder, Assignment>;
} {
  const revisions = new Map<KnownOrder, Revision>();
  const behind = ordersWithTaskBehind(assignments, context);
  const revisionOf = (order: KnownOrder): Revision => {
    if (!revisions.has(order)) {
      if (!behind.has(order)) adoptProgress(order, storedTaskOf(order, context), writer.release);
      revisions.set(order, startRevision(order));
    }
    return revisions.get(order) as Revision;
  };
  const linksOf = linksIn(message, parties);
  const locate = (url: string): string => references.get(url) ?? url;
  const unlinked: [NativeResource, KnownOrder][] = [];

  for (const assignment of assignments) {
    const { order, draft, kind, speaker } = assignment;
    const revision = revisionOf(order);
    const links = linksOf(assignment);
    const given =
      kind === 'create'
        ? { ...draft, resource: order.resource }
        : withoutDropped(draft, assignment, links);
    revise(revision, assignment, writer.resolved(given), context);
    for (const replaced of assignment.replaces ?? []) {
      const { ledger } = revisionOf(replaced);
      ledger.replacedBy = [...new Set([...(ledger.replacedBy ?? []), order.key])];
    }
    if (
      (kind === 'repeat' && !context.remap) ||
      (draft.event.action === 'refuse-change' && kind !== 'create')
    )
      continue;
    for (const resource of relink(revision, assignment, links, locate, context))
      unlinked.push([resource, order]);
    if (
      speaker.role === 'placer' &&
      message.subject &&
      columnOf(assignment) === 'placerChange' &&
      !revision.late
    ) {
      revision.ledger.contradicts = parties.contradicts?.[0] && parties.contradicts;
    }
  }
  const movers = firstAndLastChildren(assignments);
  for (const assignment of assignments) {
    adoptDraws(assignment, revisionOf, context);
    passToChildren(assignment, revisionOf, context);
    passToParent(assignment, revisionOf, context, movers.has(assignment));
  }
  return { revisions, unlinked, behind };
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
  order.ledger = { ...order.ledger, life: withProgress(order.ledger.life, progress) };
}

/** What the message may do to the resources that outlive its orders, such as the visit. */
function overallPermission(revisions: readonly Revision[], { retried }: ApplyContext): Permission {
  if (revisions.every(({ parts }) => parts === 'keep')) return 'keep';
  const isStale = revisions.some(({ late, parts }) => late || parts === 'fill');
  return isStale || retried ? 'fill' : 'overwrite';
}

/** After the commit: what became of the order's entry, if it had one, and where its Task is. */
export function locationOf(
  { unit, storedTask }: Plan['orders'][number],
  results: ReadonlyMap<Write, Written>,
): { written?: Written; task?: string } {
  const [written, ...others] = unit.map((write) => results.get(write));
  const task = others.find((other) => other?.reference.startsWith('Task/'))?.reference;
  return { written, task: task ?? (storedTask && referenceTo(storedTask)) };
}

import type { FhirResource, Identifier, Reference, Task } from 'fhir/r4.js';
import type { Draft, OrderMessage, SharedDraft } from '../../model/order-message.js';
import type { NativeResource, Release, WriteContext } from '../../releases/release.js';
import type { Assignment, Receipt } from '../match/assign.js';
import { keyIdentifier } from '../state/keys.js';
import { referenceTo, type KnownOrder } from '../state/known-orders.js';
import { mergeDraft, type Permission } from '../../resources/merge.js';
import type { OrderWarning } from '../../resources/errors.js';
import { writeOrder, type WriteSettings } from './order-entries.js';
import { completed, groupParts, type OwnedPart } from './dependents.js';
import { replaceReferences } from '../../model/references.js';
import { revise, startRevision, type Revision } from './service-request.js';
import { byIdentifier, create, translate, updateWith, type Unit } from '../../resources/entries.js';

/** What is known of the server when a message is planned. */
export interface Situation {
  assignments: readonly Assignment[];
  parts: readonly OwnedPart[];
  /** The server's reference for each shared draft that it has, by `fullUrl`. */
  references: ReadonlyMap<string, string>;
  /** The shared resources that the message may update. */
  updatable: readonly { draft: SharedDraft; stored: NativeResource }[];
  /** Whom the orders are for, where the message does not say. */
  impliedSubject?: Reference;
  find: (type: string, identifiers: readonly Identifier[]) => NativeResource | undefined;
}

export interface PlanOptions {
  settings: WriteSettings;
  receipt: Receipt;
  /** The time to record, as a FHIR instant. */
  at: string;
  /** An operator is retrying the message, so newer ones may have gone before it. */
  retried?: boolean;
  remap?: boolean;
  warn: (warning: OrderWarning) => void;
}

export interface Plan {
  units: Unit[];
  /** Each order that the message meant, with its unit, which is empty if nothing changed. */
  orders: { revision: Revision; unit: Unit }[];
}

type Merge = [draft: Draft, permission: Permission];

/** Decides what to write, and does no I/O. */
export function planWrites(
  message: OrderMessage,
  situation: Situation,
  options: PlanOptions,
): Plan {
  const { settings, receipt, at, warn } = options;
  const { release } = settings;
  const references = new Map(situation.references);
  for (const { draft, order } of situation.assignments) {
    if (order.reference === draft.fullUrl || references.has(draft.fullUrl)) continue;
    references.set(draft.fullUrl, order.reference);
  }
  const partGroups = groupParts(situation.parts, situation.find);
  for (const { parts, stored } of partGroups) {
    const reference = stored ? referenceTo(stored) : parts[0].draft.fullUrl;
    for (const { draft } of parts) {
      if (draft.fullUrl !== reference) references.set(draft.fullUrl, reference);
    }
  }
  const resolved = <D extends Draft>(draft: D): D =>
    references.size === 0
      ? draft
      : { ...draft, resource: replaceReferences(draft.resource, references) };
  const context = writeContext(message, references, settings, warn);

  const revisions = new Map<KnownOrder, Revision>();
  const tasks = new Map<KnownOrder, NativeResource | undefined>();
  for (const assignment of situation.assignments) {
    const { order, draft } = assignment;
    if (!revisions.has(order)) {
      tasks.set(order, order.native && situation.find('Task', [keyIdentifier(order.key)]));
      adoptProgress(order, tasks.get(order), release);
    }
    const revision = revisions.get(order) ?? startRevision(order);
    revisions.set(order, revision);
    revise(revision, assignment, resolved(draft), {
      sequence: receipt.sequence,
      remap: options.remap,
      warn: (text, position) => warn({ text, position }),
    });
    for (const replaced of assignment.replaces ?? []) {
      const other = revisions.get(replaced) ?? startRevision(replaced);
      revisions.set(replaced, other);
      other.ledger.replacedBy = [...new Set([...(other.ledger.replacedBy ?? []), order.key])];
    }
  }

  const units: Unit[] = [];
  const mergeInto = (old: FhirResource, [draft, permission]: Merge): FhirResource =>
    mergeDraft(old, resolved(draft), (element) => permitted(element, draft, permission));
  const merge = (stored: NativeResource, merges: Merge[]): boolean => {
    const allowed = merges.filter(([, permission]) => permission !== 'keep');
    if (allowed.length === 0) return false;
    const write = updateWith(stored, (old) => allowed.reduce(mergeInto, old), release, context);
    if (write) units.push([write]);
    return write !== undefined;
  };

  const overall = overallPermission([...revisions.values()], options);
  const isChange = message.orders.some(({ event }) => event.action === 'change');
  for (const { draft, stored } of situation.updatable) {
    // Senders describe one doctor or ward in different ways, and should not take turns at it.
    const isVisit = draft === message.subject || draft.resource.resourceType === 'Encounter';
    merge(stored, [[draft, overall === 'overwrite' && !isVisit && !isChange ? 'fill' : overall]]);
  }

  const withChangedParts = new Set<KnownOrder>();
  const asMerge = ({ draft, orders: [owner], identifiers }: OwnedPart): Merge => {
    const subject = message.subject
      ? undefined
      : (owner?.resource.subject ?? situation.impliedSubject);
    const permission = (owner && revisions.get(owner)?.parts) ?? overall;
    return [completed(draft, identifiers, subject), permission];
  };
  for (const { parts, stored } of partGroups) {
    if (stored) {
      if (!merge(stored, parts.map(asMerge))) continue;
    } else {
      const [first, ...others] = parts;
      const { resource } = resolved(asMerge(first)[0]);
      const native = release.write(others.map(asMerge).reduce(mergeInto, resource), context);
      if (!native || !first.identifiers[0]) continue;
      units.push([create(first.draft.fullUrl, native, byIdentifier(first.identifiers[0]))]);
    }
    for (const { orders } of parts) for (const order of orders) withChangedParts.add(order);
  }

  const writing = { settings, context, source: message.source, feed: receipt.feed, at };
  const orders = [...revisions].map(([order, revision]) => {
    const unit = writeOrder(revision, tasks.get(order), withChangedParts.has(order), writing);
    if (unit.length > 0) units.push(unit);
    return { revision, unit };
  });
  return { units, orders };
}

/** The creation of a shared resource, unless it has come to exist meanwhile. */
export function createShared(
  draft: Draft,
  condition: Identifier,
  release: Release,
  context: WriteContext,
): Unit {
  const native = translate(release, draft.resource, context);
  return [create(draft.fullUrl, native, byIdentifier(condition))];
}

export function writeContext(
  message: OrderMessage,
  references: ReadonlyMap<string, string>,
  { procedureCategories }: WriteSettings,
  warn: (warning: OrderWarning) => void,
): WriteContext {
  let drafts: Map<string, Draft> | undefined;
  const resolve = (reference: string): FhirResource | undefined => {
    drafts ??= new Map(
      allDrafts(message).map((draft) => [references.get(draft.fullUrl) ?? draft.fullUrl, draft]),
    );
    return replaceReferences(drafts.get(reference)?.resource, references);
  };
  return { resolve, warn: (text) => warn({ text }), procedureCategories };
}

function allDrafts({ subject, shared, patientParts, orders }: OrderMessage): Draft[] {
  const parts = orders.flatMap((order) => order.parts);
  return [...(subject ? [subject] : []), ...shared, ...patientParts, ...parts, ...orders];
}

// A performer that works on FHIR moves the Task itself.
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

/** What the message may do to the resources that outlive its orders. */
function overallPermission(revisions: readonly Revision[], options: PlanOptions): Permission {
  if (revisions.every(({ parts }) => parts === 'keep')) return 'keep';
  const isStale = revisions.some(({ late, parts }) => late || parts === 'fill');
  return isStale || options.retried ? 'fill' : 'overwrite';
}

function permitted(element: string, { resource }: Draft, permission: Permission): Permission {
  if (['subject', 'patient', 'beneficiary'].includes(element)) return 'fill';
  // A status is required, so a message that does not tell it gives `unknown`.
  const isUnknown = element === 'status' && 'status' in resource && resource.status === 'unknown';
  return isUnknown ? 'fill' : permission;
}

import type { Reference, Specimen } from 'fhir/r4.js';
import type { PartDraft } from '../../model/order-message.js';
import { localReference } from '../../model/references.js';
import type { NativeResource } from '../../releases/release.js';
import { completed, type DraftWriter, type Merge } from '../../resources/drafts.js';
import type { Unit, Write } from '../../resources/entries.js';
import type { Permission } from '../../resources/merge.js';
import type { ApplyContext } from '../context.js';
import { describeOrders } from '../errors.js';
import type { OwnedPart, PartGroup } from '../merge/parts.js';
import type { Revision } from '../merge/revision.js';
import { isSpecimen, retypesSharedTube, specimenMerge } from '../merge/specimens.js';
import type { KnownOrder } from '../state/known-orders.js';

/** The entries for a message's parts, and the orders whose parts those change. */
export interface PartEntries {
  units: Unit[];
  changed: Set<KnownOrder>;
}

export interface PartWriting {
  revisions: ReadonlyMap<KnownOrder, Revision>;
  /** What the message may do to the patient's parts. */
  permission: Permission;
  /** The patient, for a message that names none. */
  subjectOf: (part: OwnedPart) => Reference | undefined;
  /** The resources that the message takes off each order. */
  unlinked: readonly [NativeResource, KnownOrder][];
  writer: DraftWriter;
  context: ApplyContext;
}

export function writeParts(groups: readonly PartGroup[], writing: PartWriting): PartEntries {
  const { writer } = writing;
  const entries: PartEntries = { units: [], changed: new Set() };
  const keep = (write: Write | undefined, orders: KnownOrder[]): void => {
    if (!write) return;
    entries.units.push([write]);
    for (const order of orders) entries.changed.add(order);
  };
  const released = releasedSpecimens(writing);

  for (const { parts, stored } of groups) {
    const [first, ...others] = parts;
    const [condition] = first.identifiers;
    if (!condition || !writer.release.holds(first.draft.resource.resourceType)) continue;
    const orders = parts.flatMap(({ owners }) => owners.map(({ order }) => order));
    if (!stored) {
      const merges = others.map((part): Merge => [draftOf(part, writing), () => 'overwrite']);
      keep(writer.create(draftOf(first, writing), condition, merges), orders);
      continue;
    }
    const merges = parts.flatMap((part) => mergeInto(stored, part, writing));
    keep(writer.update(stored, [...(released.get(stored)?.merges ?? []), ...merges]), orders);
    released.delete(stored);
  }
  for (const [stored, { merges, orders }] of released) keep(writer.update(stored, merges), orders);
  return entries;
}

function draftOf(part: OwnedPart, { subjectOf }: PartWriting): PartDraft {
  return completed(part.draft, part.identifiers, subjectOf(part));
}

function mergeInto(stored: NativeResource, part: OwnedPart, writing: PartWriting): Merge[] {
  const [owner] = part.owners;
  const permission = (owner && writing.revisions.get(owner.order)?.parts) ?? writing.permission;
  if (permission === 'keep') return [];
  const draft = draftOf(part, writing);
  if (!owner) return [[draft, () => permission]];
  const { writer, context } = writing;
  const doubt = (text: string, cause: string): void => {
    const { position, event } = owner.draft;
    const about = `${event.code} on ${describeOrders([owner.order])}`;
    context.warn({
      text: `${about}: ${text}`,
      position,
      doubt: { cause, subject: owner.order.key },
    });
  };
  if (isSpecimen(draft)) {
    const specimen = writer.release.read(stored) as Specimen;
    if (retypesSharedTube(draft.resource, specimen)) {
      doubt(
        'it gives another type to a specimen that other orders share, so the type stays; check the specimen id',
        'shared-specimen',
      );
      return [];
    }
    return [specimenMerge(draft, specimen, owner, permission)];
  }
  const isLateChange =
    owner.turn.isBacklog && owner.draft.event.action === 'change' && permission === 'fill';
  if (isLateChange && writer.update(stored, [[draft, () => 'overwrite']])) {
    doubt(
      'it arrived after a newer message from its sender, so an answer was not changed; check the answers',
      'late-change',
    );
  }
  // A filler adds answers, and changes none.
  const yields = owner.speaker.role === 'filler' && owner.speaker.separate;
  return [[draft, () => (yields ? 'fill' : permission)]];
}

/** A specimen that is still to be collected points to its order, so unlinking changes the specimen. */
function releasedSpecimens({
  unlinked,
  writer,
  context,
}: PartWriting): Map<NativeResource, { merges: Merge[]; orders: KnownOrder[] }> {
  const byStored = new Map<NativeResource, KnownOrder[]>();
  for (const [stored, order] of unlinked) {
    if (stored.resourceType === 'Specimen')
      byStored.set(stored, [...(byStored.get(stored) ?? []), order]);
  }
  return new Map(
    [...byStored].map(([stored, orders]) => {
      const isKept = ({ reference }: Reference): boolean =>
        !orders.some(
          (order) => order.reference === localReference(reference, context.loaded.serverUrl),
        );
      const kept = (writer.release.read(stored) as Specimen).request?.filter(isKept);
      const setRequest = (request?: Reference[]): Merge => [
        { fullUrl: '', resource: { resourceType: 'Specimen', request }, cleared: ['request'] },
        () => 'overwrite',
      ];
      // A merge only adds to `request`, so the list is cleared first.
      return [stored, { merges: [setRequest(), setRequest(kept?.[0] && kept)], orders }];
    }),
  );
}

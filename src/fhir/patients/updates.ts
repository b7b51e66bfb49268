import type { DraftWriter } from '../resources/drafts.js';
import type { Unit } from '../resources/entries.js';
import type { Permission } from '../resources/merge.js';
import type { Resolution } from './resolve.js';
import type { Parties } from './shared-drafts.js';

/** How far a message may be believed about the resources that many messages share. */
export interface UpdateRights {
  /** `fill` for a message that newer ones came before, and `keep` for one that was applied before. */
  permission: Permission;
  /** The message changes an order, so it may also correct a doctor's name or a ward. */
  isChange?: boolean;
}

/** The updates that a message makes to its patient, visit, practitioners and places. */
export function updatesOf(
  { subject }: Parties,
  { found }: Resolution,
  { permission, isChange }: UpdateRights,
  writer: DraftWriter,
): Unit[] {
  if (permission === 'keep') return [];
  return found.flatMap(({ draft, stored, mayUpdate }) => {
    // Two senders may spell one doctor's name in two ways, and must not rewrite it in turns.
    const isOwnFact = draft === subject || draft.resource.resourceType === 'Encounter';
    const allowed = isOwnFact || isChange ? permission : 'fill';
    const write = mayUpdate && writer.update(stored, [[draft, () => allowed]]);
    return write ? [[write]] : [];
  });
}

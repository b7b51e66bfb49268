import type { ContactPoint, Encounter, Patient } from 'fhir/r4.js';
import { isSameIdentifier } from '../model/identifiers.js';
import type { Draft } from '../model/order-message.js';
import type { NativeResource } from '../releases/release.js';
import type { DraftWriter } from '../resources/drafts.js';
import { update, type Unit } from '../resources/entries.js';
import { identifiersOf } from '../resources/loaded.js';
import { union, type Permission } from '../resources/merge.js';
import { aliasOf, conflictOf, isSameAlias } from './demographics.js';
import { demographicsOf } from './identity.js';
import { isNewer, readLedger, withLedger } from './ledger.js';
import type { Resolution } from './resolve.js';
import { isOwn, type Parties } from './shared-drafts.js';
import { isEcho, type MessageFacts } from './trust.js';
import { againstStored } from './visits.js';

/** How far a message may be believed about the resources that many messages share. */
export interface UpdateRights {
  /** `fill` for a message that newer ones came before, and `keep` for one that was applied before. */
  permission: Permission;
  /** The message changes an order, so it may also correct a doctor's name or a ward. */
  isChange?: boolean;
}

/** What a message may do to a visit's status and period, and to all else. */
export interface VisitRights {
  status: Permission;
  details: Permission;
  reopens?: boolean;
}

type Found = Resolution['found'][number];

/** The updates that an order message or a result makes to its patient, visit, practitioners and places. */
export function updatesOf(
  { subject }: Parties,
  resolution: Resolution & MessageFacts,
  { permission, isChange }: UpdateRights,
  writer: DraftWriter,
): Unit[] {
  const changed = (found: Found): NativeResource | undefined => {
    const { draft, stored } = found;
    if (draft === subject) return changedPatient(found, resolution, permission, writer);
    if (permission === 'keep' || !isOwn(stored)) return undefined;
    if (stored.resourceType === 'Encounter') {
      return changedVisit(found, rightsOverVisit(stored, resolution, permission), writer);
    }
    // Two senders may spell one doctor's name in two ways, and must not rewrite it in turns.
    return writer.update(stored, [[draft, () => (isChange ? permission : 'fill')]])?.resource;
  };
  return resolution.found.flatMap((found) => {
    const resource = changed(found);
    return resource ? [[update(resource)]] : [];
  });
}

/** The Patient as the message leaves it, with what its ledger learns; undefined if nothing changes. */
export function changedPatient(
  { draft, stored }: Found,
  { trust, confirmed, otherRecords = [], stamp }: Resolution & MessageFacts,
  permission: Permission,
  writer: DraftWriter,
): NativeResource | undefined {
  const allowed = trust?.write === 'correct' ? 'overwrite' : trust?.write ? permission : 'keep';
  if (allowed === 'keep') {
    if (confirmed?.keptIn !== 'ledger') return undefined;
    const ledger = readLedger(stored);
    const aliases = union(ledger.confirmed ?? [], [confirmed.alias], isSameAlias);
    const isNews = aliases.length > (ledger.confirmed?.length ?? 0);
    return isNews ? withLedger(stored, { ...ledger, confirmed: aliases }) : undefined;
  }

  const own = againstStoredPatient(draft as Draft<Patient>, stored, otherRecords);
  const changed = writer.update(stored, [[own, () => allowed]])?.resource;
  if (!changed) return undefined;
  const [before, after] = [demographicsOf(stored), demographicsOf(changed)];
  // A lab goes on echoing the old facts, and may do so with no birth date.
  if (!conflictOf(before, after) && !conflictOf({ name: before.name }, after)) return changed;
  const ledger = readLedger(stored);
  return withLedger(changed, {
    ...ledger,
    former: union(ledger.former ?? [], [aliasOf(before)], isSameAlias),
    marks: { details: stamp ?? ledger.marks.details },
  });
}

/** The visit as the message leaves it; undefined if nothing changes. */
export function changedVisit(
  { draft, stored }: Found,
  { status, details, reopens }: VisitRights,
  writer: DraftWriter,
): NativeResource | undefined {
  const visit = writer.release.read(stored) as Encounter;
  const own = againstStored(draft as Draft<Encounter>, visit, reopens);
  const permit = (element: string): Permission =>
    element === 'status' || element === 'period' ? status : details;
  return writer.update(stored, [[own, permit]])?.resource;
}

function rightsOverVisit(
  visit: NativeResource,
  facts: MessageFacts,
  permission: Permission,
): VisitRights {
  const { marks } = readLedger(visit);
  const { stamp } = facts;
  const right = (kind: keyof typeof marks): Permission =>
    isEcho(facts) || facts.isResult || facts.isLate || (stamp && isNewer(marks[kind], stamp))
      ? 'fill'
      : permission;
  return { status: right('status'), details: right('details') };
}

/**
 * The draft without the numbers that other records have, and with the stored phones of a field that
 * the message leaves empty: PID-13 replaces the home numbers, and PID-14 those at work.
 */
function againstStoredPatient(
  draft: Draft<Patient>,
  stored: NativeResource,
  otherRecords: NativeResource[],
): Draft<Patient> {
  const { resource, cleared = [] } = draft;
  const taken = otherRecords.flatMap(identifiersOf);
  const identifier = resource.identifier?.filter(
    (own) => !taken.some((other) => isSameIdentifier(own, other)),
  );
  const isAtWork = ({ use }: ContactPoint): boolean => use === 'work';
  const phones = (stored.telecom ?? []) as ContactPoint[];
  const kept = phones.filter(
    (old) =>
      !cleared.includes(isAtWork(old) ? 'telecom(work)' : 'telecom') &&
      !resource.telecom?.some((given) => isAtWork(given) === isAtWork(old)),
  );
  const given = resource.telecom ?? [];
  const isKeptFirst = kept.length > 0 && kept[0] === phones[0];
  const telecom = isKeptFirst ? [...kept, ...given] : [...given, ...kept];
  return {
    ...draft,
    resource: { ...resource, identifier, telecom: telecom[0] && telecom },
    cleared: [...cleared, 'telecom'],
  };
}

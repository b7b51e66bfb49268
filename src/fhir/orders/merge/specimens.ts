import type { Identifier, Specimen } from 'fhir/r4.js';
import { isSameConcept, sharesSystem } from '../../model/concepts.js';
import { cloneFhir } from '../../model/json.js';
import { KEY_SYSTEM } from '../../model/names.js';
import { isSameTime } from '../../model/occurrence.js';
import type { PartDraft } from '../../model/order-message.js';
import { numbersOfType } from '../../model/order-numbers.js';
import { localReference } from '../../model/references.js';
import type { NativeResource } from '../../releases/release.js';
import type { Merge } from '../../resources/drafts.js';
import { keyIdentifier, partKey } from '../../resources/keys.js';
import type { Permission } from '../../resources/merge.js';
import type { Assignment } from '../assignment.js';
import type { ApplyContext } from '../context.js';
import { isUnderOldNumber } from '../match/recollection.js';
import type { KnownOrder } from '../state/known-orders.js';
import { timeSince } from '../state/late.js';

// Which Specimen on the server a message's specimen is, and what each side may change of it.

type SpecimenDraft = PartDraft & { resource: Specimen };

/** A message that gives no collection time can only mean a tube that was drawn this recently. */
const RECENT = 2 * 24 * 60 * 60 * 1000;

/** What the filler knows best. A placer's value for one of these only fills a gap. */
const FILLERS_ELEMENTS = new Set([
  'collection',
  'receivedTime',
  'status',
  'condition',
  'accessionIdentifier',
  'container',
]);

export function isSpecimen(part: PartDraft): part is SpecimenDraft {
  return part.resource.resourceType === 'Specimen';
}

/** The ids that senders gave the specimen, or else its container. */
export function specimenIds({ identifier = [], container }: Specimen): Identifier[] {
  const own = identifier.filter(({ system }) => system !== KEY_SYSTEM);
  return own.length > 0 ? own : (container?.[0]?.identifier ?? []);
}

/** The filler number of the draw that the draft is about, if that is not the order's first. */
export function laterDrawOf({
  draft,
  order,
  speaker,
  isRecollection,
}: Assignment): string | undefined {
  const [given] = numbersOfType(draft.resource, 'FILL');
  if (isRecollection) return given?.value;
  const own = numbersOfType(order.resource, 'FILL');
  const first = own.findLast(({ use }) => use === 'old');
  const meant = (given ?? own[0])?.value;
  return first && speaker.role === 'filler' && meant !== first.value ? meant : undefined;
}

/** Keys of the specimens of the order's present draw. Format 1 noted only their ids and one type. */
export function specimenKeysOf({ key, ledger }: KnownOrder): string[] {
  if (ledger.specimens || ledger.origin?.format !== 1) return ledger.specimens ?? [];
  const { ids = [], type = '' } = ledger.specimen ?? {};
  const resource = { resourceType: 'Specimen' } as const;
  return [...ids, type].map((name) => partKey(key, { fullUrl: '', resource, key: name }));
}

/** The references in `specimen` of an order that has had one draw. */
export function linkedSpecimens({ resource }: KnownOrder, serverUrl: string): string[] {
  if (resource.identifier?.some(({ use }) => use === 'old')) return [];
  return (resource.specimen ?? []).flatMap(
    ({ reference }) => localReference(reference, serverUrl) ?? [],
  );
}

/** Whether the draft's one specimen may be the order's only one under another name. */
export function mayMeanOnlySpecimen({ draft, order, isRecollection }: Assignment): boolean {
  return (
    order.native !== undefined &&
    !isRecollection &&
    draft.parts.filter(isSpecimen).length === 1 &&
    !isUnderOldNumber(draft, order.resource)
  );
}

/** The Specimen that a draft means though no key leads to it: a shared tube, or its order's only one. */
export function storedSpecimen(
  { resource: given }: SpecimenDraft,
  owners: readonly Assignment[],
  patient: string | undefined,
  context: ApplyContext,
): NativeResource | undefined {
  const { loaded, identity, settings } = context;
  const read = (native: NativeResource): Specimen => settings.release.read(native) as Specimen;
  const tube = loaded.found('Specimen', specimenIds(given)).find((native) => {
    const stored = read(native);
    const time = collectedAt(stored);
    const isRedrawn = owners.some(({ isRecollection }) => isRecollection);
    if (isRedrawn && isSameTime(time, collectedAt(given)) === false) return false;
    const isCurrent =
      collectedAt(given) ?? (!time || timeSince(Date.parse(time), context) < RECENT);
    return (
      identity.survivorOf(stored.subject?.reference) === patient &&
      isCurrent &&
      isSameTubeAs(given, stored)
    );
  });
  const [owner, ...others] = owners;
  if (tube || !owner || others.length > 0 || !mayMeanOnlySpecimen(owner)) return tube;

  const [only, ...more] = new Set([
    ...loaded.found('Specimen', specimenKeysOf(owner.order).map(keyIdentifier)),
    ...linkedSpecimens(owner.order, loaded.serverUrl).flatMap((link) => loaded.read(link) ?? []),
  ]);
  if (!only || more.length > 0) return undefined;
  const [ids, own] = [given, read(only)].map((one) =>
    specimenIds(one).map(({ value }) => value),
  ) as [string[], string[]];
  const hasOtherId = ids.length > 0 && own.length > 0 && !ids.some((id) => own.includes(id));
  return hasOtherId || isSameConcept(given.type, read(only).type) === false ? undefined : only;
}

/** Of two specimens with one id: whether neither their types nor their collection dates differ. */
export function isSameTubeAs(a: Specimen, b: Specimen): boolean {
  const isSameDay = isSameTime(collectedAt(a)?.slice(0, 10), collectedAt(b)?.slice(0, 10));
  const isSameMoment = isSameTime(collectedAt(a), collectedAt(b)) === true;
  return (isSameDay !== false || isSameMoment) && isSameConcept(a.type, b.type) !== false;
}

function collectedAt({ collection }: Specimen): string | undefined {
  return collection?.collectedDateTime ?? collection?.collectedPeriod?.start;
}

/**
 * How a draft is merged into a stored Specimen. The filler's collection time does not take the
 * placer's body site away with it, so `collection` is merged element by element.
 */
export function specimenMerge(
  draft: SpecimenDraft,
  stored: Specimen,
  { speaker, kind }: Assignment,
  permission: Permission,
): Merge {
  const isFillers = speaker.role === 'filler';
  const yields = permission === 'fill' || (!isFillers && (speaker.separate || kind === 'create'));
  const [winner, loser] = yields ? [stored, draft.resource] : [draft.resource, stored];
  const times = collectedAt(winner)
    ? { collectedDateTime: undefined, collectedPeriod: undefined }
    : {};
  const collection = draft.resource.collection && {
    ...loser.collection,
    ...times,
    ...cloneFhir(winner.collection),
  };
  const permit = (element: string): Permission => {
    if (element === 'collection') return 'overwrite';
    const isOthers = FILLERS_ELEMENTS.has(element) ? yields : isFillers && speaker.separate;
    return isOthers ? 'fill' : permission;
  };
  return [{ ...draft, resource: { ...draft.resource, collection } }, permit];
}

/** Each order that uses a Specimen gives it a key, so one with several is shared. */
export function retypesSharedTube(given: Specimen, stored: Specimen): boolean {
  const keys = stored.identifier?.filter(({ system }) => system === KEY_SYSTEM) ?? [];
  const isOtherType =
    isSameConcept(given.type, stored.type) === false && sharesSystem(given.type, stored.type);
  return keys.length > 1 && specimenIds(stored).length > 0 && isOtherType;
}

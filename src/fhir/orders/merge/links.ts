import type { Reference, ServiceRequest } from 'fhir/r4.js';
import { isSame } from '../../model/json.js';
import type { Draft, OrderMessage, PartDraft } from '../../model/order-message.js';
import { localReference, referenceTo } from '../../model/references.js';
import type { NativeResource } from '../../releases/release.js';
import { keyIdentifier, keyOf, partKey } from '../../resources/keys.js';
import { identifiersOf, type LoadedResources } from '../../resources/loaded.js';
import type { Assignment } from '../assignment.js';
import type { ApplyContext } from '../context.js';
import { isUnderOldNumber } from '../match/recollection.js';
import { noteKey } from '../state/keys.js';
import type { KnownOrder } from '../state/known-orders.js';
import { isUnlisted, type Ledger, type LinkGroup } from '../state/ledger.js';
import { isOvertaken, mark, PARTS } from '../state/watermarks.js';
import { isSnapshot } from './fields.js';
import { columnOf } from './ownership.js';
import { orderPartKey, type PartOwners } from './parts.js';
import { noteDropped, type Revision } from './revision.js';
import { specimenKeysOf } from './specimens.js';

// A placer's change takes the diagnoses, insurance and specimens that it no longer lists off the
// order. The resources themselves stay, since other orders may use them.

/** Where the order links each group, the types in it, and whether every change restates it. */
// prettier-ignore
const GROUPS = {
  diagnoses: { element: 'reasonReference', types: ['Condition'],                        isRestated: true  },
  insurance: { element: 'insurance',       types: ['Coverage'],                         isRestated: true  },
  specimens: { element: 'specimen',        types: ['Specimen'],                         isRestated: true  },
  answers:   { element: 'supportingInfo',  types: ['Observation', 'DocumentReference'], isRestated: false },
  allergies: { element: 'supportingInfo',  types: ['AllergyIntolerance'],               isRestated: false },
} as const satisfies Record<LinkGroup, unknown>;

const GROUP_NAMES = Object.keys(GROUPS) as LinkGroup[];

/** A resource that a draft links to its order. */
export interface Link {
  group: LinkGroup;
  key: string;
  /** The `fullUrl` of its draft. A reason that is only a text has none. */
  url?: string;
}

/** What one assignment links, and what it deletes by DG1-21 or OBX-11. */
export interface Links {
  given: Link[];
  deleted: Link[];
}

/** Gives the links of each assignment of a message. */
export function linksIn(
  { patientParts }: OrderMessage,
  { patient, formerPatients = [] }: PartOwners,
): (assignment: Assignment) => Links {
  const byUrl = new Map(patientParts.map((part) => [part.fullUrl, part]));
  return (assignment) => {
    const { resource, parts, deleted = [] } = assignment.draft;
    const linkTo = (part: PartDraft, owner = patient): Link[] => {
      const group = groupOf(part.resource.resourceType);
      if (!group) return [];
      const isOrders = group === 'specimens' || group === 'answers';
      const key = isOrders ? orderPartKey(assignment, part) : owner && partKey(owner, part);
      return key ? [{ group, key, url: part.fullUrl }] : [];
    };
    const { reasonReference: reasons = [], insurance = [], supportingInfo = [] } = resource;
    const patients = [...reasons, ...insurance, ...supportingInfo].flatMap(
      ({ reference = '' }) => byUrl.get(reference) ?? [],
    );
    const texts = reasons
      .filter(({ reference }) => !reference)
      .map((text): Link => ({ group: 'diagnoses', key: keyOfText(text) }));
    return {
      given: [...[...patients, ...parts].flatMap((part) => linkTo(part)), ...texts],
      deleted: deleted.flatMap((part) =>
        [patient, ...formerPatients].flatMap((owner) => linkTo(part, owner)),
      ),
    };
  };
}

function groupOf(type: string): LinkGroup | undefined {
  return GROUP_NAMES.find((name) => (GROUPS[name].types as readonly string[]).includes(type));
}

function keyOfText({ display = '' }: Reference): string {
  return noteKey(display);
}

/** The groups whose earlier links the assignment replaces. */
function restatedGroups(
  assignment: Assignment,
  { given }: Links,
  context: ApplyContext,
): LinkGroup[] {
  const { kind, order, turn, draft } = assignment;
  if (kind === 'create' || columnOf(assignment) !== 'placerChange') return [];
  if (draft.event.action === 'place' && !assignment.restates && order.ledger.origin?.format)
    return [];
  const { marks, origin } = order.ledger;
  const isNewerSet = (group: LinkGroup): boolean =>
    isOvertaken(marks, GROUPS[group].element, turn.sequence) ||
    (group === 'specimens' && isOvertaken(marks, PARTS, turn.sequence)) ||
    (!assignment.restates && (origin?.sequence ?? 0) > turn.sequence);
  return GROUP_NAMES.filter(
    (group) =>
      !isNewerSet(group) &&
      (isSnapshot(assignment, context) ||
        (GROUPS[group].isRestated && given.some((link) => link.group === group))),
  );
}

function linkedIn({ resource }: KnownOrder, group: LinkGroup, serverUrl: string): string[] {
  return (resource[GROUPS[group].element] ?? [])
    .flatMap(({ reference }) => localReference(reference, serverUrl) ?? [])
    .filter((reference) => groupOf(reference.split('/')[0] ?? '') === group);
}

/** An order of format 1, or one from a FHIR app, lists a group only once a change has restated it. */
function isListed(ledger: Ledger, group: LinkGroup): boolean {
  return ledger.given?.[group] !== undefined || !isUnlisted(ledger);
}

/** What the placer gave before. Where the ledger does not list it, it is all that the gateway wrote. */
function givenBefore(
  order: KnownOrder,
  ledger: Ledger,
  group: LinkGroup,
  loaded: LoadedResources,
): string[] {
  if (isListed(ledger, group)) return ledger.given?.[group] ?? [];
  const linked = linkedIn(order, group, loaded.serverUrl).flatMap(
    (link) => keyOf(identifiersOf(loaded.read(link))) ?? [],
  );
  return group === 'specimens' ? [...linked, ...specimenKeysOf(order)] : linked;
}

function deletedBy(assignment: Assignment, { deleted }: Links): Link[] {
  const { kind, order, turn, speaker } = assignment;
  if (kind === 'create' || (speaker.role === 'filler' && speaker.separate)) return [];
  return deleted.filter(
    ({ group }) => !isOvertaken(order.ledger.marks, GROUPS[group].element, turn.sequence),
  );
}

/** What must be loaded before `relink`: the links that may go, by reference or by key. */
export function linksToLoad(
  assignment: Assignment,
  links: Links,
  context: ApplyContext,
): { references: string[]; keys: [type: string, key: string][] } {
  const { order } = assignment;
  const groups = restatedGroups(assignment, links, context);
  const going = groups.flatMap((group) =>
    givenBefore(order, order.ledger, group, context.loaded)
      .filter((key) => !links.given.some((link) => link.key === key))
      .map((key) => ({ group, key })),
  );
  return {
    references: groups
      .filter((group) => !isListed(order.ledger, group))
      .flatMap((group) => linkedIn(order, group, context.loaded.serverUrl)),
    keys: [...going, ...deletedBy(assignment, links)].flatMap(({ group, key }) =>
      GROUPS[group].types.map((type): [string, string] => [type, key]),
    ),
  };
}

/** A filler's draft without the diagnoses and answers that it echoes, and the placer has taken off. */
export function withoutDropped(
  draft: Draft<ServiceRequest>,
  { order, speaker }: Assignment,
  { given }: Links,
): Draft<ServiceRequest> {
  const { dropped } = order.ledger;
  if (!dropped || speaker.role !== 'filler') return draft;
  const urls = given
    .filter(({ key, group }) => group !== 'specimens' && dropped.includes(key))
    .map(({ url }) => url);
  return {
    ...draft,
    resource: unlinked(draft.resource, ({ reference }) => !!reference && urls.includes(reference)),
  };
}

/**
 * Takes off the order what the assignment replaces or deletes, and lists what it gave. `locate`
 * gives the server's reference for a draft. Gives the resources that were taken off.
 */
export function relink(
  revision: Revision,
  assignment: Assignment,
  links: Links,
  locate: (url: string) => string,
  context: ApplyContext,
): NativeResource[] {
  const { ledger, order } = revision;
  const { loaded } = context;
  const groups = restatedGroups(assignment, links, context);
  const going: Pick<Link, 'group' | 'key'>[] = deletedBy(assignment, links);
  const kept = links.given.map(({ key }) => key);

  for (const group of GROUP_NAMES) {
    const before = givenBefore(order, ledger, group, loaded);
    const given = links.given.filter((link) => link.group === group).map(({ key }) => key);
    const isRestated = groups.includes(group);
    if (isRestated)
      going.push(...before.filter((key) => !kept.includes(key)).map((key) => ({ group, key })));
    const isGoing = (key: string): boolean => going.some((link) => link.key === key);
    const listed = [
      ...new Set([
        ...before.filter((key) => !isGoing(key)),
        ...(isReplaceable(group, assignment) ? given : []),
      ]),
    ];
    if (isRestated || (isListed(ledger, group) && !isSame(listed, before)))
      ledger.given = { ...ledger.given, [group]: listed };
  }
  if (assignment.speaker.role === 'placer')
    noteDropped(
      ledger,
      going.map(({ key }) => key),
      kept,
    );
  noteSpecimens(
    revision,
    assignment,
    links,
    going.map(({ key }) => key),
  );
  revision.links.push(...links.given);
  if (going.length === 0) return [];

  const stillLinked = links.given.flatMap(({ url }) => (url ? locate(url) : []));
  const resources = going
    .flatMap(({ group, key }) =>
      GROUPS[group].types.flatMap((type) => loaded.found(type, [keyIdentifier(key)])),
    )
    .filter((resource) => !stillLinked.includes(referenceTo(resource)));
  // An earlier order of the message may have linked a resource that the server does not have yet.
  const unwritten = revision.links.filter(
    ({ key }) => !kept.includes(key) && going.some((link) => link.key === key),
  );
  const references = [...resources.map(referenceTo), ...unwritten.flatMap(({ url }) => url ?? [])];
  revision.resource = unlinked(revision.resource, (link) =>
    link.reference
      ? references.includes(localReference(link.reference, loaded.serverUrl) ?? link.reference)
      : going.some(({ key }) => key === keyOfText(link)),
  );
  for (const { group } of going)
    mark(ledger.marks, GROUPS[group].element, assignment.turn.sequence);
  return resources;
}

/** A diagnosis or insurer with which the filler filled a gap gives way to the placer's own. */
function isReplaceable(group: LinkGroup, { speaker, order, kind }: Assignment): boolean {
  if (speaker.role === 'placer') return true;
  const isGap = kind === 'create' || !order.resource[GROUPS[group].element];
  if (group === 'diagnoses' || group === 'insurance') return isGap || !speaker.separate;
  return !speaker.separate && !order.ledger.origin?.standIn && !order.ledger.placer;
}

function noteSpecimens(
  { ledger, order, late }: Revision,
  { draft, isRecollection }: Assignment,
  { given }: Links,
  going: string[],
): void {
  const added = given.filter(({ group }) => group === 'specimens').map(({ key }) => key);
  const isOldDraw = isRecollection ? late : isUnderOldNumber(draft, order.resource);
  if (isOldDraw || (added.length === 0 && going.length === 0 && !isRecollection)) return;
  const kept = isRecollection
    ? []
    : specimenKeysOf({ ...order, ledger }).filter((key) => !going.includes(key));
  ledger.specimens = [...new Set([...kept, ...added])];
}

function unlinked(order: ServiceRequest, isGoing: (link: Reference) => boolean): ServiceRequest {
  const result = { ...order };
  for (const { element } of Object.values(GROUPS)) {
    const kept = result[element]?.filter((link) => !isGoing(link));
    result[element] = kept?.[0] && kept;
  }
  return result;
}

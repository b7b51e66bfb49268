import type { Annotation, CodeableConcept, Reference, ServiceRequest } from 'fhir/r4.js';
import { isNamed, isSameConcept } from '../../model/concepts.js';
import { isSame } from '../../model/json.js';
import { isSameTime, repeats, startOf } from '../../model/occurrence.js';
import type { Draft } from '../../model/order-message.js';
import {
  elementsOf,
  mergeDraft,
  propertiesOf,
  union,
  type Permission,
} from '../../resources/merge.js';
import type { Assignment } from '../assignment.js';
import type { ApplyContext } from '../context.js';
import { hasOtherModifiers } from '../match/siblings.js';
import { noteKey } from '../state/keys.js';
import type { Ledger } from '../state/ledger.js';
import { isOvertaken, mark } from '../state/watermarks.js';
import { isSameSender } from '../state/roles.js';
import { columnOf, rightTo, type Right } from './ownership.js';
import { noteDropped, type Revision } from './revision.js';
import { changesService, keepCodings } from './service.js';
import { movedStart, noteFormerStart } from './start.js';

// Merges a draft's elements into its order, each as far as the table in ownership.ts allows.

const PRIORITIES: readonly ServiceRequest['priority'][] = ['routine', 'urgent', 'asap', 'stat'];

/** The elements that a placer's snapshot clears by leaving them out. links.ts does the links. */
const SNAPSHOT_ELEMENTS = ['note', 'patientInstruction'];

/** One draft on its way into one order. */
interface Merging {
  /** The order before the draft. */
  before: ServiceRequest;
  draft: Draft<ServiceRequest>;
  ledger: Ledger;
  assignment: Assignment;
}

/** Gives the elements that the draft would have changed, had no newer message set them. */
export function mergeFields(
  revision: Revision,
  assignment: Assignment,
  given: Draft<ServiceRequest>,
  context: ApplyContext,
): string[] {
  const { ledger, resource: before } = revision;
  const draft = asMeant(given, revision, assignment, context);
  const merging = { before, draft, ledger, assignment };
  const column = columnOf(assignment);
  const lost: string[] = [];

  let order = before;
  for (const element of elementsOf(draft)) {
    const right = rightTo(element, column);
    if (right === 'keeps' || (element === 'code' && !draft.resource.code)) continue;
    if (!overwrites(right, merging)) {
      order = complemented(order, element, right, merging);
    } else if (isSetByNewer(element, merging)) {
      if (isLoss(element, right, merging)) lost.push(element);
      order = complemented(
        order,
        element,
        element === 'supportingInfo' ? 'adds' : 'fills',
        merging,
      );
    } else {
      order =
        right === 'restates'
          ? restated(order, element, merging)
          : merged(order, element, draft, 'overwrite');
      mark(ledger.marks, element, assignment.turn.sequence);
    }
  }
  if (order.code !== before.code) order = { ...order, code: keepCodings(before.code, order.code) };
  noteFormerStart(ledger, before, order);
  revision.resource = order;
  return lost;
}

function merged(
  order: ServiceRequest,
  element: string,
  draft: Draft<ServiceRequest>,
  permission: Permission,
): ServiceRequest {
  return mergeDraft(order, draft, (one) => (one === element ? permission : 'keep'));
}

function has(order: ServiceRequest, element: string): boolean {
  return element === 'code' ? isNamed(order.code) : propertiesOf(order, element).length > 0;
}

function isSetByNewer(element: string, { before, ledger, assignment }: Merging): boolean {
  const { origin, filler, marks } = ledger;
  const { sequence } = assignment.turn;
  if (isOvertaken(marks, element, sequence)) return true;
  // Creating an order sets no watermarks. A stand-in's facts are newer only if a change gave them.
  const isEcho = origin?.standIn !== 'change' || isSameSender(filler, origin);
  if (assignment.restates === 'join' && isEcho) return false;
  return (origin?.sequence ?? 0) > sequence && has(before, element);
}

/** Whether the draft says something else of the element than the order does. */
function isLoss(element: string, right: Right, { before, draft }: Merging): boolean {
  if (right !== 'restates') return !isSame(merged(before, element, draft, 'overwrite'), before);
  return element !== 'supportingInfo' && !isSame(added(before, element, draft), before);
}

/** Fills a gap, or adds to a list. It replaces nothing. */
function complemented(
  order: ServiceRequest,
  element: string,
  right: Right,
  { before, draft, ledger, assignment }: Merging,
): ServiceRequest {
  const {
    speaker,
    turn,
    draft: { event },
  } = assignment;
  if (has(before, element)) {
    // The placer's NW again brings the notes that a change has replaced since.
    const isOldNote = element === 'note' && event.action === 'place';
    const isStep = right === 'modifies' && !hasOtherModifiers(assignment.draft, assignment.order);
    return (right === 'adds' && !isOldNote) || isStep ? added(order, element, draft) : order;
  }
  // An element that has a watermark and no value was cleared on purpose, and is no gap.
  const isFillers = speaker.role === 'filler';
  if (element in ledger.marks && !(isFillers && right === 'adds')) return order;
  if (!isFillers) mark(ledger.marks, element, turn.sequence);
  if (!isFillers && element === 'note') ledger.notes = draft.resource.note?.map(keyOfNote);
  return merged(order, element, draft, 'overwrite');
}

function overwrites(right: Right, { before: order, draft, ledger, assignment }: Merging): boolean {
  const given = draft.resource;
  const { event } = assignment.draft;
  const hasStart = startOf(assignment.draft.resource) !== undefined;
  switch (right) {
    case 'sets':
    case 'restates':
      return true;
    case 'raises':
      return PRIORITIES.indexOf(given.priority) > PRIORITIES.indexOf(order.priority);
    case 'moves':
      return hasStart;
    case 'books':
      return hasStart && event.reported?.progress === 'accepted' && order.priority !== 'urgent';
    case 'modifies':
      return event.action === 'change' && hasOtherModifiers(assignment.draft, assignment.order);
    case 'renames':
      return changesService(given.code, order.code, ledger);
    default:
      return false;
  }
}

/** The draft without what its sender only echoes, and with what it clears by leaving out. */
function asMeant(
  draft: Draft<ServiceRequest>,
  { resource: order, ledger }: Revision,
  assignment: Assignment,
  context: ApplyContext,
): Draft<ServiceRequest> {
  let { resource, cleared } = draft;
  const start = startOf(resource);
  if (columnOf(assignment).startsWith('filler')) {
    const note = resource.note?.filter((one) => !ledger.dropped?.includes(keyOfNote(one)));
    resource = {
      ...resource,
      ...(start && movedStart(order, resource, start)),
      note: note?.[0] && note,
    };
    cleared = cleared?.filter((element) => rightTo(element, columnOf(assignment)) === 'sets');
    if (!start) resource.occurrenceTiming = undefined;
  } else if (assignment.draft.event.action === 'change' && isSameTime(start, ledger.collectedAt)) {
    // OBR-7 of a change is read as the due time, but this one only repeats the collection time.
    if (!startOf(order)) resource = { ...resource, occurrenceDateTime: undefined };
  } else if (assignment.draft.event.action === 'place' && repeats(order) && !repeats(resource)) {
    // The NW comes again for one draw, and the rest of the series is still due.
    resource = {
      ...resource,
      occurrenceDateTime: undefined,
      occurrencePeriod: undefined,
      occurrenceTiming: undefined,
      quantityQuantity: undefined,
    };
  } else if (assignment.restates === 'join' && ledger.life.progress === 'accepted') {
    // The filler has booked a slot already, which stands as if the NW had come first.
    const booked = resource.priority === 'urgent' ? undefined : startOf(order);
    if (booked) resource = { ...resource, ...movedStart(resource, order, booked) };
  }
  if (isSnapshot(assignment, context)) {
    const leftOut = SNAPSHOT_ELEMENTS.filter(
      (element) => propertiesOf(resource, element).length === 0,
    );
    cleared = [...(cleared ?? []), ...leftOut.filter((one) => one === 'note' || ledger.origin)];
  }
  return { fullUrl: draft.fullUrl, resource, cleared };
}

/** Whether the draft is a placer's change on a feed whose changes restate the whole order. */
export function isSnapshot({ draft, speaker }: Assignment, { changes }: ApplyContext): boolean {
  return changes === 'snapshot' && speaker.role === 'placer' && draft.event.action === 'change';
}

/** Replaces the placer's notes. Links are only added here, and links.ts takes the old ones off. */
function restated(
  order: ServiceRequest,
  element: string,
  { draft, ledger }: Merging,
): ServiceRequest {
  if (element === 'insurance' || element === 'specimen') {
    const given = draft.resource[element];
    return { ...order, [element]: given && union(given, order[element] ?? [], isSameLink) };
  }
  if (element !== 'note') return merged(order, element, draft, 'overwrite');

  const [former, given] = [ledger.notes ?? [], draft.resource.note ?? []];
  const others = order.note?.filter((note) => !former.includes(keyOfNote(note))) ?? [];
  const notes = union(given, others, isSameNote);
  ledger.notes = given.length > 0 ? given.map(keyOfNote) : undefined;
  noteDropped(ledger, former, ledger.notes ?? []);
  return { ...order, note: notes.length > 0 ? notes : undefined };
}

function added(
  order: ServiceRequest,
  element: string,
  draft: Draft<ServiceRequest>,
): ServiceRequest {
  const { note = [], orderDetail = [] } = draft.resource;
  switch (element) {
    case 'note':
      return { ...order, note: union(order.note ?? [], note, isSameNote) };
    case 'specimen':
    case 'insurance':
      return {
        ...order,
        [element]: union(order[element] ?? [], draft.resource[element] ?? [], isSameLink),
      };
    case 'orderDetail':
      return { ...order, orderDetail: union(order.orderDetail ?? [], orderDetail, isSameDetail) };
    default:
      return merged(order, element, draft, 'fill');
  }
}

function isSameDetail(a: CodeableConcept, b: CodeableConcept): boolean {
  return isSameConcept(a, b) === true;
}

function isSameLink(a: Reference, b: Reference): boolean {
  return a.reference ? a.reference === b.reference : isSame(a, b);
}

function isSameNote(a: Annotation, b: Annotation): boolean {
  return a.text === b.text;
}

export function keyOfNote({ text }: Annotation): string {
  return noteKey(text);
}

import type { Annotation, CodeableConcept, Period, Reference, ServiceRequest } from 'fhir/r4.js';
import { isNamed, isSameConcept } from '../../model/concepts.js';
import { isSame } from '../../model/json.js';
import { isSameTime, startOf } from '../../model/occurrence.js';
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
import { isOvertaken, mark } from '../state/out-of-order.js';
import { isSameSender } from '../state/roles.js';
import { columnOf, rightTo, type Right } from './ownership.js';
import { noteDropped, type Revision } from './revision.js';
import { changesService, keepCodings } from './service.js';

// Merges a draft's elements into its order, each as far as the table in ownership.ts allows.

const PRIORITIES: readonly ServiceRequest['priority'][] = ['routine', 'urgent', 'asap', 'stat'];

/** The elements that a placer's snapshot clears by leaving them out. links.ts does the links. */
const SNAPSHOT_ELEMENTS = ['note', 'patientInstruction'];

/** Gives the elements that the draft would have changed, had no newer message set them. */
export function mergeFields(
  revision: Revision,
  assignment: Assignment,
  given: Draft<ServiceRequest>,
  context: ApplyContext,
): string[] {
  const { ledger, resource: before } = revision;
  const { speaker, turn, restates } = assignment;
  const column = columnOf(assignment);
  const draft = asMeant(given, revision, assignment, context);
  // A stand-in that the placer's own later change created has no watermarks, but is newer.
  const { origin, filler } = ledger;
  const isCreatedLater =
    !!origin &&
    origin.sequence > turn.sequence &&
    !(restates === 'join' && isSameSender(filler, origin));
  const lost: string[] = [];

  let merged = before;
  for (const element of elementsOf(draft)) {
    const right = rightTo(element, column);
    if (right === 'keeps' || (element === 'code' && !draft.resource.code)) continue;
    const isPresent =
      element === 'code' ? isNamed(before.code) : propertiesOf(before, element).length > 0;
    const isNewerSet =
      isOvertaken(ledger.marks, element, turn.sequence) || (isPresent && isCreatedLater);
    const wants = overwrites(right, before, draft.resource, revision, assignment);
    const apply = (permission: Permission): ServiceRequest =>
      mergeDraft(merged, draft, (one) => (one === element ? permission : 'keep'));

    if (wants && !isNewerSet) {
      merged = right === 'restates' ? restated(merged, element, draft, ledger) : apply('overwrite');
      mark(ledger.marks, element, turn.sequence);
      continue;
    }
    if (wants && right !== 'restates' && !isSame(apply('overwrite'), merged)) lost.push(element);
    if (wants && element === 'note' && !isSame(draft.resource.note, before.note))
      lost.push(element);
    if (isPresent) {
      const mayAdd =
        right === 'modifies'
          ? !hasOtherModifiers(assignment.draft, assignment.order)
          : right === 'adds' && (element !== 'note' || assignment.draft.event.action !== 'place');
      if (mayAdd || (wants && (right !== 'restates' || element === 'supportingInfo'))) {
        merged = mayAdd ? added(merged, element, draft) : apply('fill');
      }
    } else if (!(element in ledger.marks) || (right === 'adds' && speaker.role === 'filler')) {
      // An element that has a watermark and no value was cleared on purpose, and is no gap.
      merged = apply('overwrite');
      if (speaker.role === 'placer' && rightTo(element, 'placerChange') !== 'adds')
        mark(ledger.marks, element, turn.sequence);
      if (element === 'note' && speaker.role === 'placer')
        ledger.notes = merged.note?.map(keyOfNote);
    }
  }
  if (merged.code !== before.code)
    merged = { ...merged, code: keepCodings(before.code, merged.code) };
  noteFormerStart(ledger, before, merged);
  revision.resource = merged;
  return lost;
}

function overwrites(
  right: Right,
  order: ServiceRequest,
  given: ServiceRequest,
  { ledger }: Revision,
  assignment: Assignment,
): boolean {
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

type Occurrence = Pick<
  ServiceRequest,
  'occurrenceDateTime' | 'occurrencePeriod' | 'occurrenceTiming'
>;

/** The order's `occurrence[x]` with another start. Its repeat pattern stays. */
function movedStart(order: Occurrence, given: Occurrence, start: string): Occurrence {
  const none = {
    occurrenceDateTime: undefined,
    occurrencePeriod: undefined,
    occurrenceTiming: undefined,
  };
  const from = (period: Period | undefined): Period => ({
    start,
    end: period?.end && Date.parse(period.end) >= Date.parse(start) ? period.end : undefined,
  });
  const { occurrenceTiming: timing } = order;
  if (timing?.event)
    return { ...none, occurrenceTiming: { ...timing, event: timing.event.with(0, start) } };
  if (timing) {
    const { repeat = {} } = timing;
    const hasOtherBounds = repeat.boundsDuration !== undefined || repeat.boundsRange !== undefined;
    const moved = hasOtherBounds
      ? { event: [start] }
      : { repeat: { ...repeat, boundsPeriod: from(repeat.boundsPeriod) } };
    return { ...none, occurrenceTiming: { ...timing, ...moved } };
  }
  const period = from(given.occurrencePeriod ?? order.occurrencePeriod);
  return period.end
    ? { ...none, occurrencePeriod: period }
    : { ...none, occurrenceDateTime: start };
}

const MAX_FORMER_STARTS = 4;

function noteFormerStart(ledger: Ledger, before: ServiceRequest, after: ServiceRequest): void {
  const former = startOf(before);
  if (!former || isSameTime(former, startOf(after)) !== false) return;
  const [first = former, ...others] = new Set([...(ledger.formerStarts ?? []), former]);
  ledger.formerStarts = [first, ...others.slice(1 - MAX_FORMER_STARTS)];
}

/** Replaces the placer's notes. Links are only added here, and links.ts takes the old ones off. */
function restated(
  order: ServiceRequest,
  element: string,
  draft: Draft<ServiceRequest>,
  ledger: Ledger,
): ServiceRequest {
  if (element === 'insurance' || element === 'specimen') {
    const given = draft.resource[element];
    return { ...order, [element]: given && union(given, order[element] ?? [], isSameLink) };
  }
  if (element !== 'note')
    return mergeDraft(order, draft, (one) => (one === element ? 'overwrite' : 'keep'));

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
  const { note = [], specimen = [], orderDetail = [] } = draft.resource;
  switch (element) {
    case 'note':
      return { ...order, note: union(order.note ?? [], note, isSameNote) };
    case 'specimen':
      return { ...order, specimen: union(order.specimen ?? [], specimen, isSameLink) };
    case 'orderDetail':
      return { ...order, orderDetail: union(order.orderDetail ?? [], orderDetail, isSameDetail) };
    default:
      return mergeDraft(order, draft, (one) => (one === element ? 'fill' : 'keep'));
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

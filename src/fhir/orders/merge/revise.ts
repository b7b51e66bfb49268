import type { CodeableConcept, ServiceRequest } from 'fhir/r4.js';
import { isSameConcept } from '../../model/concepts.js';
import { CONTROL_REASON_EXTENSION } from '../../model/names.js';
import type { Draft } from '../../model/order-message.js';
import { keyIdentifier } from '../../resources/keys.js';
import { isTestData } from '../../resources/merge.js';
import type { Assignment } from '../assignment.js';
import type { ApplyContext } from '../context.js';
import { describeOrders } from '../errors.js';
import { isOtherService } from '../match/siblings.js';
import type { Ledger } from '../state/ledger.js';
import { ANY, isOvertaken, mark, PARTS } from '../state/watermarks.js';
import { keyOfNote, mergeFields } from './fields.js';
import { mergeNumbers } from './numbers.js';
import { columnOf } from './ownership.js';
import type { Revision } from './revision.js';
import { noteFillerCode } from './service.js';
import { moveStatus, type Tell } from './status.js';

// Applies one assignment to its order: first the fields, then the status.

const ABSENT_CODE: CodeableConcept = {
  extension: [
    { url: 'http://hl7.org/fhir/StructureDefinition/data-absent-reason', valueCode: 'unknown' },
  ],
};

/** `draft` is the assignment's draft, with references as the server knows them. */
export function revise(
  revision: Revision,
  assignment: Assignment,
  draft: Draft<ServiceRequest>,
  context: ApplyContext,
): void {
  const { kind, turn } = assignment;
  const { event, position } = assignment.draft;
  revision.assignments.push(assignment);
  revision.late ||= isOvertaken(revision.ledger.marks, ANY, turn.sequence);
  if (kind === 'repeat' && !context.remap) return;

  const warn: Tell = (text, cause) => {
    if (!text || assignment.isDerived) return;
    const doubt = cause ? { cause, subject: revision.order.key } : undefined;
    const about = cause ? describeOrders([revision.order]) : `order ${position}`;
    context.warn({ text: `${event.code} on ${about}: ${text}`, position, doubt });
  };
  warn(crossingOf(revision.resource, assignment));
  const { code } = revision.resource;
  const linked = withLinks(draft, assignment);
  if (kind === 'create') start(revision, assignment, linked.resource);
  else if (event.action !== 'refuse-change') merge(revision, assignment, linked, context, warn);
  if (event.action !== 'refuse-change' && !event.echo) noteFillerCode(revision, assignment, code);
  if (kind === 'repeat') return;

  const { status } = revision.resource;
  moveStatus(revision, assignment, context, warn);
  if (revision.resource.status !== status)
    revision.resource = withReason(revision.resource, draft.resource);
  noteJoin(revision.ledger, assignment, isSameConcept(code, draft.resource.code) === false);
}

/** A new order takes all that its draft says. */
function start(revision: Revision, assignment: Assignment, resource: ServiceRequest): void {
  const { ledger, order } = revision;
  revision.resource = {
    ...resource,
    identifier: [...(resource.identifier ?? []), keyIdentifier(order.key)],
    code: resource.code ?? ABSENT_CODE,
  };
  revision.parts = 'overwrite';
  const isOnlyReport = assignment.speaker.role === 'filler' && ledger.origin?.standIn !== undefined;
  if (!isOnlyReport) ledger.notes = resource.note?.map(keyOfNote);
  noteDetails(ledger, assignment, true);
}

function merge(
  revision: Revision,
  assignment: Assignment,
  draft: Draft<ServiceRequest>,
  context: ApplyContext,
  warn: Tell,
): void {
  const { ledger } = revision;
  const { sequence, isBacklog } = assignment.turn;
  const { event, parts } = assignment.draft;
  const column = columnOf(assignment);
  const lost = mergeFields(revision, assignment, draft, context);
  const resource = { ...revision.resource, identifier: mergeNumbers(revision, assignment) };
  if (
    assignment.isRecollection &&
    !revision.late &&
    isOtherService(assignment.draft, assignment.order)
  ) {
    resource.code = draft.resource.code;
  }
  revision.resource = resource;

  const isReplay = event.action === 'place' && column === 'placerOther';
  const isStale = isOvertaken(ledger.marks, PARTS, sequence);
  revision.parts = isStale || isReplay ? 'fill' : 'overwrite';
  if (parts.length > 0 && revision.parts === 'overwrite') mark(ledger.marks, PARTS, sequence);
  if (!isReplay) noteDetails(ledger, assignment, column.endsWith('Change') && !revision.late);

  if (isBacklog && event.action === 'change' && lost.length > 0) {
    const text =
      `it arrived after a newer message from its sender, so its ${lost.join(', ')} was not ` +
      'applied; check that the order is as it should be';
    warn(text, 'late-change');
  }
}

/** Remembers what tells the order from its siblings. `restates`: the draft may replace it. */
function noteDetails(ledger: Ledger, { draft, speaker }: Assignment, restates: boolean): void {
  const { specimen, modifiers, steps, collection, event } = draft;
  const isPlacers = speaker.role === 'placer';
  const isFillers = !isPlacers && (speaker.separate || ledger.origin?.standIn !== undefined);
  if (specimen && isFillers)
    ledger.fillerSpecimen = specimen.ids[0] ? specimen : (ledger.fillerSpecimen ?? specimen);
  else if (specimen && (!ledger.specimen || restates)) ledger.specimen = specimen;
  if (modifiers && restates) ledger.modifiers = modifiers;
  if (steps)
    ledger.steps =
      restates && isPlacers ? steps : [...new Set([...(ledger.steps ?? []), ...steps])];
  if (collection?.at && (!isPlacers || (restates && !ledger.collectedAt)))
    ledger.collectedAt = collection.at;
  if (collection && isPlacers && restates)
    ledger.placerCollection = { ...ledger.placerCollection, ...collection };
  if (event.code === 'PA') ledger.isGroup = true;
}

/** Once its own new order has come, an order is no stand-in any more. */
function noteJoin(
  ledger: Ledger,
  { draft, speaker, kind }: Assignment,
  hasOtherCode: boolean,
): void {
  const isOwnOrder =
    draft.event.action === 'place' && speaker.role === 'placer' && kind === 'update';
  if (!isOwnOrder || !ledger.origin?.standIn) return;
  ledger.origin = {
    ...ledger.origin,
    standIn: undefined,
    joinedUnderOtherCode: hasOtherCode || undefined,
  };
}

// A cancelled order must not show why it was once held, where the cancel has a reason of its own.
function withReason(order: ServiceRequest, given: ServiceRequest): ServiceRequest {
  const reason = given.extension?.find(({ url }) => url === CONTROL_REASON_EXTENSION);
  if (!reason || order.extension?.includes(reason)) return order;
  const others = order.extension?.filter(({ url }) => url !== CONTROL_REASON_EXTENSION) ?? [];
  return { ...order, extension: [...others, reason] };
}

// The numbers of a test system that was copied from the real one are the real ones.
function crossingOf(order: ServiceRequest, { draft }: Assignment): string | undefined {
  const isTest = isTestData(draft.resource.meta);
  const isFromFeed = !draft.target && draft.resource.identifier !== undefined;
  if (!isFromFeed || isTest === isTestData(order.meta)) return undefined;
  const what = isTest
    ? 'a test message was applied to a real order'
    : 'a real message was applied to an order that is labelled as test data';
  return `${what}; a feed's processingIds can keep the two apart`;
}

function withLinks(
  draft: Draft<ServiceRequest>,
  { basedOn, replaces = [] }: Assignment,
): Draft<ServiceRequest> {
  if (!basedOn && replaces.length === 0) return draft;
  const resource = { ...draft.resource };
  if (basedOn) resource.basedOn = [basedOn, ...(resource.basedOn ?? [])];
  if (replaces.length > 0) resource.replaces = replaces.map(({ reference }) => ({ reference }));
  return { ...draft, resource };
}

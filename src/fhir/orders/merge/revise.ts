import type { Annotation, CodeableConcept, ServiceRequest } from 'fhir/r4.js';
import { isNamed, isSameConcept } from '../../model/concepts.js';
import { CONTROL_REASON_EXTENSION } from '../../model/names.js';
import type { Draft } from '../../model/order-message.js';
import { keyIdentifier, keyOf } from '../../resources/keys.js';
import { elementsOf, isTestData, mergeDraft, propertiesOf, union } from '../../resources/merge.js';
import type { Permission } from '../../resources/merge.js';
import type { ApplyContext } from '../context.js';
import type { Assignment } from '../assignment.js';
import { markIfForAll } from '../match/stand-in.js';
import { noteKey } from '../state/keys.js';
import type { Ledger } from '../state/ledger.js';
import { isFinished } from '../state/lifecycle.js';
import { advanceInTurn, ANY, CHANGE, isOvertaken } from '../state/out-of-order.js';
import { mark, markEvent, PARTS } from '../state/out-of-order.js';
import { rightsTo } from './ownership.js';
import type { Revision } from './revision.js';

const ABSENT_CODE: CodeableConcept = {
  extension: [
    { url: 'http://hl7.org/fhir/StructureDefinition/data-absent-reason', valueCode: 'unknown' },
  ],
};

/** Applies one assignment. `draft` is its draft, with references as the server knows them. */
export function revise(
  revision: Revision,
  assignment: Assignment,
  draft: Draft<ServiceRequest>,
  context: ApplyContext,
): void {
  const { kind, applied } = assignment;
  const { event, position, parts } = assignment.draft;
  const { ledger } = revision;
  const { sequence } = context.receipt;
  revision.assignments.push(assignment);
  revision.late ||= isOvertaken(ledger.marks, ANY, sequence);
  if (kind === 'repeat' && !context.remap) return;

  const warn = (text: string | undefined): void => {
    if (text) context.warn({ text: `${event.code} on order ${position}: ${text}`, position });
  };
  warn(crossingOf(revision.resource, assignment));
  const linked = withLinks(draft, assignment);
  if (kind === 'create') {
    revision.resource = created(linked.resource, revision.order.key);
    revision.parts = 'overwrite';
    ledger.notes = linked.resource.note?.map(({ text }) => noteKey(text));
  } else if (event.action !== 'refuse-change') {
    mergeFields(revision, assignment, linked, sequence);
    const isStale = isOvertaken(ledger.marks, PARTS, sequence) || isReplayed(revision, assignment);
    revision.parts = isStale ? 'fill' : 'overwrite';
    if (parts.length > 0 && !isStale) mark(ledger.marks, PARTS, sequence);
  }
  if (kind === 'repeat') return;

  const { life, warning } = advanceInTurn(ledger.life, event, ledger.marks, sequence);
  warn(warning);
  if (event.action === 'replace' && life.status === 'revoked') ledger.replacedBy ??= [];
  if (event.action === 'place' && ledger.origin?.standIn) {
    ledger.origin = { ...ledger.origin, standIn: undefined };
  }
  const hasMoved = ledger.life.status !== life.status;
  ledger.life = life;
  ledger.applied.push(applied);
  markEvent(ledger.marks, event, sequence);
  markIfForAll(ledger.marks, assignment.draft, sequence);
  if (revision.resource.status !== life.status) {
    revision.resource = { ...revision.resource, status: life.status };
  }
  if (hasMoved) revision.resource = withReason(revision.resource, draft.resource);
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

function created(resource: ServiceRequest, key: string): ServiceRequest {
  return {
    ...resource,
    identifier: [...(resource.identifier ?? []), keyIdentifier(key)],
    code: resource.code ?? ABSENT_CODE,
  };
}

// The new order again, under another control id, after the order has moved on.
function isReplayed({ ledger }: Revision, { draft, kind }: Assignment): boolean {
  if (draft.event.action !== 'place' || kind === 'repeat') return false;
  return CHANGE in ledger.marks || isFinished(ledger.life.status) || !ledger.origin;
}

/**
 * A change overwrites what no newer message has set. Other messages mostly echo the order in the
 * filler's words, so they only fill its gaps.
 */
function mergeFields(
  revision: Revision,
  assignment: Assignment,
  draft: Draft<ServiceRequest>,
  sequence: number,
): void {
  const { ledger, resource: before } = revision;
  const { action } = assignment.draft.event;
  const restates = action === 'change' || (action === 'place' && !isReplayed(revision, assignment));
  const isEcho = action !== 'place' && action !== 'change';
  const createdLater = (ledger.origin?.sequence ?? 0) > sequence;
  const isPresent = (element: string): boolean =>
    element === 'code' ? isNamed(before.code) : propertiesOf(before, element).length > 0;

  const permit = (element: string): Permission => {
    const { change } = rightsTo(element);
    if (change !== 'sets') return change === 'keeps' ? 'keep' : 'fill';
    if (element === 'code' && !draft.resource.code) return 'keep';
    const present = isPresent(element);
    const overtaken = isOvertaken(ledger.marks, element, sequence) || (present && createdLater);
    if (restates && !overtaken) return 'overwrite';
    // An element that is marked and absent was cleared on purpose, and is no gap.
    if (!present) return element in ledger.marks ? 'keep' : 'overwrite';
    return 'fill';
  };
  const permissions = new Map(elementsOf(draft).map((element) => [element, permit(element)]));
  const merged = mergeDraft(before, draft, (element) => permissions.get(element) ?? 'keep');

  for (const [element, permission] of permissions) {
    if (permission === 'overwrite') mark(ledger.marks, element, sequence);
  }
  const adds = (element: string): boolean =>
 isEcho && permissions.get(element) === 'fill' && rightsTo(element).echo === 'adds';
  const notes = permissions.get('note');
  if (notes === 'overwrite' && restates) {
    merged.note = replaceNotes(before.note, draft.resource.note, ledger);
  } else if (adds('note')) {
    merged.note = union(before.note ?? [], draft.resource.note ?? [], isSameNote);
  }
  // A specimen that was drawn again points to no order, so its order must point to it.
  if (adds('specimen')) {
    const given = draft.resource.specimen ?? [];
    merged.specimen = union(before.specimen ?? [], given, (a, b) => a.reference === b.reference);
  }
  if (action === 'place' && ledger.origin?.standIn === 'report' && !('code' in ledger.marks)) {
    merged.code = withCodings(merged.code, draft.resource.code);
  }
  if (permissions.get('code') === 'overwrite') merged.code = keepCodings(before.code, merged.code);
  if (!keyOf(merged.identifier)) {
    merged.identifier = [...(merged.identifier ?? []), keyIdentifier(revision.order.key)];
  }
  const { specimen } = assignment.draft;
  if (specimen && (!ledger.specimen || (restates && !revision.late))) ledger.specimen = specimen;
  revision.resource = merged;
}

function replaceNotes(
  old: Annotation[] = [],
  given: Annotation[] = [],
  ledger: Ledger,
): Annotation[] | undefined {
  const isOwn = ({ text }: Annotation): boolean => ledger.notes?.includes(noteKey(text)) ?? false;
  const others = old.filter((note) => !isOwn(note));
  const notes = union(given, others, isSameNote);
  ledger.notes = given.map(({ text }) => noteKey(text));
  return notes.length > 0 ? notes : undefined;
}

function isSameNote(a: Annotation, b: Annotation): boolean {
  return a.text === b.text;
}

// While the service stays the same, so do the codings that only an earlier message had.
function keepCodings(old?: CodeableConcept, given?: CodeableConcept): CodeableConcept | undefined {
  return isSameConcept(old, given) ? withCodings(given, old) : given;
}

/** A concept with the other's codings too, in the systems that it lacks. */
function withCodings(own?: CodeableConcept, other?: CodeableConcept): CodeableConcept | undefined {
  if (!own?.coding || !other?.coding) return own;
  return { ...own, coding: union(own.coding, other.coding, (a, b) => a.system === b.system) };
}

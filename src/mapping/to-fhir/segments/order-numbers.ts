import type { Identifier } from 'fhir/r4.js';
import { isBare, spell } from '../../../fhir/model/identifiers.js';
import { PLACEHOLDER_EXTENSION } from '../../../fhir/model/names.js';
import type { OrderDraft } from '../../../fhir/model/order-message.js';
import type { Segment, Value } from '../../../v2/message.js';
import { ErrorCode, parsePosition } from '../../../v2/problem.js';
import type { Context } from '../context.js';
import { concept } from '../datatypes/coded.js';
import {
  derivedIdentifier,
  entityIdentifier,
  extendedIdentifier,
} from '../datatypes/identifier.js';
import { identifier, identifierPair, setApart } from '../datatypes/identifier.js';
import { isPlaceholder } from '../datatypes/placeholder.js';
import { concat, each, list, one } from '../elements.js';
import { quote } from '../errors.js';
import type { OrderGroup } from '../groups.js';

const STUDY_UID = /^[0-2](?:\.(?:0|[1-9]\d*)){3,}$/;

export interface OrderNumbers {
  identifier: Identifier[];
  requisition: Identifier | undefined;
  /** There is no order, accession or group number. */
  unnumbered?: boolean;
}

/**
 * Every identifier of an order: first those that it is known by, of which there is always one,
 * and last its placeholders.
 */
export function mapOrderNumbers(
  context: Context,
  group: OrderGroup,
  position: number,
): OrderNumbers {
  const { orc, obr } = group;
  const sent: Identifier[] = [];
  addNumber(context, sent, orc, obr, 2, 'PLAC');
  addNumber(context, sent, orc, obr, 3, 'FILL');
  const all = sent.filter((id) => identifies(context, id));
  const hasNumber = all.length > 0;
  const requisition = one(context, orc, 4, groupNumber);
  const accessions = accessionNumbers(context, group) ?? [];
  const accession = accessions.find((id) => identifies(context, id));
  const groupId = requisition && identifies(context, requisition) ? requisition : undefined;

  if (!hasNumber) {
    const by = accession ? 'accession number' : groupId && 'group number';
    warnOfNoNumber(context, (orc ?? obr)!.field(2), sent[0], position, by);
    if (!accession) all.push(groupId ?? placeInMessage(context, position));
  }
  const others = concat(
    accessions,
    group.imaging.length > 0 ? studyUids(context, group.imaging) : undefined,
    hasNumber ? each(context, orc, 33, alternateNumber) : undefined,
    hasNumber ? each(context, obr, 53, alternateNumber) : undefined,
  );
  const added = new Set<string>();
  const placeholders = sent.filter((id) => !identifies(context, id));
  for (const id of others ?? []) {
    if (!identifies(context, id)) placeholders.push(id);
    else if (!added.has(spell(id))) {
      added.add(spell(id));
      all.push(id);
    }
  }
  for (const id of placeholders) all.push(markedAsPlaceholder(id));
  return {
    identifier: all,
    requisition: groupId ?? (requisition && markedAsPlaceholder(requisition)),
    unnumbered: !(hasNumber || accession || groupId) || undefined,
  };
}

function identifies(context: Context, { value = '' }: Identifier): boolean {
  return !isPlaceholder(value, context.feed);
}

function markedAsPlaceholder(id: Identifier): Identifier {
  const mark = { url: PLACEHOLDER_EXTENSION, valueBoolean: true };
  return { ...id, extension: [...(id.extension ?? []), mark] };
}

function warnOfNoNumber(
  context: Context,
  field: Value,
  placeholder: Identifier | undefined,
  position: number,
  knownBy = 'sender, control id and position',
): void {
  const outcome = `(order ${position}); it is known by its ${knownBy}`;
  if (placeholder) {
    const lack = `and the filler number hold only the placeholder ${quote(placeholder.value ?? '')}`;
    context.advise(field.position, `${lack} ${outcome}`);
  } else {
    const complaint = `and the filler number are empty ${outcome}`;
    context.warn(field.position, ErrorCode.requiredField, complaint);
  }
}

/** The parent in ORC-8, OBR-54 or OBR-29, and its service in OBR-50 or ORC-31. */
export function mapParent(context: Context, { orc, obr }: OrderGroup): OrderDraft['parent'] {
  const numbers =
    one(context, orc, 8, parentNumbers) ??
    one(context, obr, 54, parentNumbers) ??
    one(context, obr, 29, parentNumbers);
  if (!numbers) return undefined;
  return { numbers, service: one(context, obr, 50, concept) ?? one(context, orc, 31, concept) };
}

function parentNumbers(context: Context, eip: Value): Identifier[] | undefined {
  return concat(identifierPair(context, eip)?.filter((id) => identifies(context, id)));
}

function addNumber(
  context: Context,
  all: Identifier[],
  orc: Segment | undefined,
  obr: Segment | undefined,
  field: number,
  type: string,
): void {
  const inOrc = orc?.rawField(field)
    ? entityIdentifier(context, orc.field(field), type)
    : undefined;
  const isEcho = obr?.rawField(field) === orc?.rawField(field);
  if (isEcho) obr?.field(field).markRead();
  const inObr = obr && !isEcho ? entityIdentifier(context, obr.field(field), type) : undefined;
  if (!inOrc || !inObr || !obr || !orc) {
    const only = inOrc ?? inObr;
    if (only) all.push(only);
  } else if (inOrc.value === inObr.value) {
    all.push(fullness(obr.field(field), inObr) > fullness(orc.field(field), inOrc) ? inObr : inOrc);
  } else if (!identifies(context, inOrc) || !identifies(context, inObr)) {
    all.push(inOrc, inObr);
  } else {
    const complaint = `${quote(obr.text(field))} differs from ORC-${field} ${quote(orc.text(field))}`;
    context.warn(obr.field(field).position, ErrorCode.dataType, `${complaint}; the order has both`);
    all.push(inOrc, inObr);
  }
}

function fullness(ei: Value, id: Identifier): number {
  return isBare(id) ? 0 : (ei.peek(2) ? 1 : 0) + (ei.peek(3) ? 2 : 0);
}

// ORC-4 is an EI, and from version 2.8.2 a pair of them.
function groupNumber(context: Context, value: Value): Identifier | undefined {
  const first = value.component(1);
  const isPair = first.peek(2) !== '' || first.peek(3) !== '';
  return entityIdentifier(context, isPair ? first : value, 'PGN');
}

function alternateNumber(context: Context, cx: Value): Identifier | undefined {
  const id = extendedIdentifier(context, cx);
  if (!id) return undefined;
  id.type = { text: 'Alternate placer order number' };
  return setApart(id, 'alternate');
}

function accessionNumbers(context: Context, group: OrderGroup): Identifier[] | undefined {
  let all: Identifier[] | undefined;
  for (const segment of group.imaging) {
    const id = segment.name === 'IPC' && entityIdentifier(context, segment.field(1), 'ACSN');
    if (id) (all ??= []).push(id);
  }
  return concat(all, configuredAccessions(context, group));
}

function configuredAccessions(context: Context, group: OrderGroup): Identifier[] | undefined {
  const { accessionField } = context.feed;
  const place = accessionField ? parsePosition(accessionField) : undefined;
  if (!place) return undefined;
  const { orc, obr, imaging, specimens } = group;
  const own = [
    orc,
    obr,
    ...imaging,
    ...specimens.flatMap(({ spm, containers }) => [spm, ...containers]),
  ];
  const segments =
    list(...own.filter((other) => other?.name === place.segment)) ??
    afterOrder(context, group, place.segment);
  const read = (segment: Segment): Identifier | undefined => {
    if (!place.component) return entityIdentifier(context, segment.field(place.field), 'ACSN');
    const value = segment.text(place.field, place.component, place.subcomponent);
    return value ? identifier(context, value, undefined, 'ACSN') : undefined;
  };
  return list(...segments.map(read));
}

/** Segments that grouping does not know, such as Z-segments, between this order and the next. */
function afterOrder(context: Context, { orc, obr }: OrderGroup, name: string): Segment[] {
  const { segments } = context.message;
  const found: Segment[] = [];
  for (let at = segments.indexOf((obr ?? orc) as Segment) + 1; at < segments.length; at++) {
    const segment = segments[at] as Segment;
    if (segment.name === 'ORC' || segment.name === 'OBR') break;
    if (segment.name === name) found.push(segment);
  }
  return found;
}

/** IPC-3 and ZDS-1, in the form that DICOM's FHIR mapping gives them. */
function studyUids(context: Context, segments: Segment[]): Identifier[] {
  return segments.flatMap((segment) => {
    const field = segment.field(segment.name === 'IPC' ? 3 : 1);
    const uid = field.text;
    if (uid === '') return [];
    if (!STUDY_UID.test(uid)) return context.unusable(field, 'a DICOM UID') ?? [];
    return {
      type: { text: 'Study Instance UID' },
      system: 'urn:dicom:uid',
      value: `urn:oid:${uid}`,
    };
  });
}

function placeInMessage({ sender, message }: Context, position: number): Identifier {
  const controlId = message.header.text(10) || message.header.text(7);
  return derivedIdentifier('message', sender.fillerSystem, controlId, String(position));
}

import type { Annotation, Extension, Meta, Reference, ServiceRequest } from 'fhir/r4.js';
import { CONTROL_REASON_EXTENSION, EXTENSION_BASE } from '../../../fhir/model/names.js';
import type { OrderDraft, OrderEvent } from '../../../fhir/model/order-message.js';
import type { Segment, Value } from '../../../v2/message.js';
import type { Context } from '../context.js';
import { concept, conceptOrText, fromTable, nameOf } from '../datatypes/coded.js';
import { practitioner } from '../datatypes/practitioner.js';
import { telecom } from '../datatypes/telecom.js';
import { dateTime } from '../datatypes/time.js';
import { clearedBy, concat, conceptExtension, each, list, one } from '../elements.js';
import type { Clearable } from '../elements.js';
import type { OrderGroup } from '../groups.js';
import { collectionOf, modifiersOf, stepsOf } from '../matching-facts.js';
import { describesSpecimen, mapOrderParts, type Specimens } from '../order-parts.js';
import { mapDiagnoses } from './diagnosis.js';
import { mapNote, textNote } from './note.js';
import { mapParent, type OrderNumbers } from './order-numbers.js';
import { mapParticipants } from './participants.js';
import { categoryName, mapCategory, mapOrderDetail, mapService } from './service.js';
import { sourceSite, tellsCollection } from './specimen.js';
import { mapSchedule } from './timing.js';

const CLEARABLE_IN_ORC: Clearable = [
  [4, 'requisition'],
  [12, 'requester'],
  [29, 'locationCode'],
];
const CLEARABLE_IN_OBR: Clearable = [
  [15, 'bodySite'],
  [16, 'requester'],
  [31, 'reasonCode'],
  [34, 'performer'],
  [46, 'orderDetail'],
];

const specimenAction = fromTable('0065');
const transportMode = fromTable('0124');
const orderType = fromTable('0482');
const beneficiaryNotice = fromTable('0339');
const confidentiality = fromTable('0177');

/** What is known of an order before the rest of it is mapped. */
export interface OrderHead {
  group: OrderGroup;
  position: number;
  event: OrderEvent;
  numbers: OrderNumbers;
}

/** What the orders of one message have in common. */
export interface OrderSetting {
  messageType: string;
  insurance: Reference[] | undefined;
  allergies: Reference[] | undefined;
  /** Next of kin, guarantors and the account. */
  extensions?: Extension[];
  specimens: Specimens;
}

/** ORC and OBR, with the segments that follow them. */
export function mapOrder(context: Context, head: OrderHead, setting: OrderSetting): OrderDraft {
  const { group, position, event, numbers } = head;
  const { orc, obr } = group;
  const fullUrl = context.newUrl();
  const statesOrder = event.action === 'place' || event.action === 'change';
  const code = mapService(context, group, event.action);

  const category = categoryName(context, group, setting.messageType);
  if (group.specimens.length === 0 && describesSpecimen(context, head, category)) {
    group.specimens.push({ spm: undefined, containers: [], observations: [] });
  }
  const hasSpecimen = group.specimens.length > 0;
  // Where OBR-7 is no specimen's collection time, a placer means by it when the order is due.
  const isCollection =
    (hasSpecimen && obr && tellsCollection(obr)) ||
    group.specimens.some(({ spm }) => spm && spm.peek(17) !== '' && spm.peek(17) === obr?.peek(7));
  const isDue = obr && statesOrder && !isCollection;
  const schedule = mapSchedule(context, group, isDue ? obr.field(7) : undefined);
  const people = mapParticipants(context, group);
  const parts = mapOrderParts(context, group, fullUrl, setting.specimens);
  const notes = mapNotes(context, group.notes);
  const diagnoses = mapDiagnoses(context, group.diagnoses);

  const resource: ServiceRequest = {
    resourceType: 'ServiceRequest',
    meta: labels(context, orc),
    extension: concat(extensions(context, group, people.copyTo), setting.extensions),
    identifier: numbers.identifier,
    requisition: numbers.requisition,
    status: 'active',
    intent: intent(context, obr, event),
    category: mapCategory(context, obr, category),
    priority: schedule.priority,
    _priority: schedule._priority,
    code,
    orderDetail: mapOrderDetail(context, group),
    quantityQuantity: schedule.quantityQuantity,
    subject: context.subject as Reference,
    encounter: context.encounter,
    occurrenceDateTime: schedule.occurrenceDateTime,
    occurrencePeriod: schedule.occurrencePeriod,
    occurrenceTiming: schedule.occurrenceTiming,
    asNeededBoolean: schedule.asNeededBoolean,
    asNeededCodeableConcept: schedule.asNeededCodeableConcept,
    // The ORC-9 of any other message is the time of that event, and not of the order.
    authoredOn: event.action === 'place' ? one(context, orc, 9, dateTime) : undefined,
    requester: people.requester,
    performer: people.performer,
    locationCode: each(context, orc, 29, orderType),
    locationReference: people.location,
    reasonCode: each(context, obr, 31, conceptOrText),
    reasonReference: diagnoses.reasons,
    insurance: setting.insurance,
    supportingInfo: concat(
      each(context, obr, 13, clinicalInformation),
      parts.supportingInfo,
      setting.allergies,
    ),
    specimen: concat(parts.specimens),
    bodySite: list(obr?.rawField(15) && sourceSite(context, obr.field(15))),
    note: concat(
      notes.note,
      list(schedule.instruction && { text: schedule.instruction }),
      each(context, obr, 39, textNote),
    ),
    patientInstruction: notes.patientInstruction,
    // Delivery fills it in, and adding a property to a copy of this is slow.
    text: undefined,
  };
  const cleared = concat(
    clearedBy(orc, CLEARABLE_IN_ORC),
    clearedBy(obr, CLEARABLE_IN_OBR),
    schedule.cleared,
    notes.cleared,
  );
  return {
    fullUrl,
    resource,
    cleared: cleared && [...new Set(cleared)],
    position,
    event,
    parent: mapParent(context, group),
    specimen: parts.summary,
    collection: collectionOf(context, obr, event, parts.parts),
    modifiers: modifiersOf(context, group),
    steps: stepsOf(group),
    unnumbered: numbers.unnumbered,
    parts: parts.parts,
    deleted: concat(diagnoses.deleted, parts.deleted),
  };
}

function intent(
  context: Context,
  obr: Segment | undefined,
  event: OrderEvent,
): ServiceRequest['intent'] {
  if (obr?.rawField(11) && context.code(obr.field(11)) === 'G') return 'reflex-order';
  return event.byFiller ? 'filler-order' : 'order';
}

function labels(context: Context, orc: Segment | undefined): Meta | undefined {
  const label = one(context, orc, 28, confidentiality)?.coding?.[0];
  return label ? { security: [...(context.meta?.security ?? []), label] } : context.meta;
}

/** What a filler needs to know and ServiceRequest has no element for. */
function extensions(
  context: Context,
  { orc, obr }: OrderGroup,
  copyTo?: Reference[],
): Extension[] | undefined {
  const callback = each(context, obr, 17, telecom) ?? each(context, orc, 14, telecom);
  const enterer = one(context, orc, 10, practitioner);
  return concat<Extension>(
    callback?.map((valueContactPoint) => ({ url: `${EXTENSION_BASE}callback`, valueContactPoint })),
    copyTo?.map((valueReference) => ({ url: `${EXTENSION_BASE}copy-to`, valueReference })),
    list<Extension>(
      enterer && { url: `${EXTENSION_BASE}entered-by`, valueReference: enterer },
      conceptExtension(CONTROL_REASON_EXTENSION, one(context, orc, 16, conceptOrText)),
      conceptExtension(`${EXTENSION_BASE}specimen-action`, one(context, obr, 11, specimenAction)),
      conceptExtension(
        `${EXTENSION_BASE}beneficiary-notice`,
        one(context, orc, 20, beneficiaryNotice),
      ),
      conceptExtension(`${EXTENSION_BASE}danger`, one(context, obr, 12, conceptOrText)),
      conceptExtension(`${EXTENSION_BASE}transport`, one(context, obr, 30, transportMode)),
    ),
  );
}

/** OBR-13: text, and from version 2.7 a code such as the fasting status. */
function clinicalInformation(context: Context, value: Value): Reference | undefined {
  const isCoded = value.peek(3) !== '' || (value.peek(1) === '' && value.peek(2) !== '');
  const display = isCoded ? nameOf(concept(context, value)) : value.formattedText.trim();
  return display ? { display } : undefined;
}

function mapNotes(
  context: Context,
  segments: Segment[],
): { note?: Annotation[]; patientInstruction?: string; cleared?: string[] } {
  const result: ReturnType<typeof mapNotes> = {};
  const instructions: string[] = [];
  for (const nte of segments) {
    const isInstruction = context.code(nte.field(4)) === 'PI';
    const note = mapNote(context, nte);
    if (nte.field(3).isNull)
      (result.cleared ??= []).push(isInstruction ? 'patientInstruction' : 'note');
    else if (note && !isInstruction) (result.note ??= []).push(note);
    else if (note) instructions.push(note.text);
  }
  if (instructions.length > 0) result.patientInstruction = instructions.join('\n');
  return result;
}

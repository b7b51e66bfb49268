import type { Extension, Identifier, Location, Patient, Reference } from 'fhir/r4.js';
import { identifierType } from '../../../fhir/model/identifiers.js';
import { EXTENSION_BASE } from '../../../fhir/model/names.js';
import type { OrderDraft, OrderMessage, SharedDraft } from '../../../fhir/model/order-message.js';
import type { Message, Segment } from '../../../v2/message.js';
import { ErrorCode, Hl7Error, type Problem } from '../../../v2/problem.js';
import { Context } from '../context.js';
import { place } from '../datatypes/location.js';
import { derivedIdentifier } from '../datatypes/identifier.js';
import { concat, one } from '../elements.js';
import { problemAt } from '../errors.js';
import { groupSegments } from '../grouping.js';
import { legalizeText } from '../legal-text.js';
import { screenSegments } from '../screening.js';
import { mapAllergy } from '../segments/allergy.js';
import { mayHoldPriorResults, readHeader, type Answer } from '../segments/header.js';
import { mapGuarantor } from '../segments/guarantor.js';
import { mapInsurance } from '../segments/insurance.js';
import { mapNextOfKin } from '../segments/next-of-kin.js';
import { failIfUnmapped } from '../segments/service.js';
import { mapOrderEvent } from '../segments/order-event.js';
import { mapOrderNumbers } from '../segments/order-numbers.js';
import { mapOrder, type OrderHead, type OrderSetting } from '../segments/order.js';
import { mapPatient } from '../segments/patient.js';
import { accountNumber, mapVisit } from '../segments/visit.js';
import { readSender } from '../sender.js';
import type { FeedMapping } from '../settings.js';
import { refuseManySiblings } from '../siblings.js';

export type MappedMessage = OrderMessage & {
  /** Those of reading the message, then those of mapping it. */
  warnings: Problem[];
  /** Of an order response, which may hold no orders. */
  answers?: Answer;
};

/** What a message says of its orders, as FHIR R4. Throws `Hl7Error` for one that is refused. */
export function mapToFhir(message: Message, feed: FeedMapping): MappedMessage {
  const context = new Context(message, feed, readSender(message.header, feed));
  const { type, source, answers } = readHeader(context);
  screenSegments(message);
  const groups = groupSegments(context, mayHoldPriorResults(type));
  if (groups.orders.length === 0 && !answers) {
    const text = 'The message has no ORC and no OBR, so it holds no order';
    throw new Hl7Error({ code: ErrorCode.segmentSequence, text });
  }

  const heads = groups.orders.map((group, index): OrderHead => {
    const position = index + 1;
    const event = mapOrderEvent(context, group, position);
    const numbers = context.expansion.add(mapOrderNumbers(context, group, position));
    return { group, position, event, numbers };
  });
  const subject = heads.length > 0 ? mapSubject(context, groups.patient, heads) : undefined;
  const setting = mapSurroundings(context, heads.length > 0 ? groups.patient : [], heads, type);
  const orders = heads.map((head) => context.expansion.add(mapOrder(context, head, setting)));
  refuseManySiblings(orders, feed);
  failIfUnmapped(context);
  linkReplacements(orders);
  context.expansion.add(orders.map(({ replaces }) => replaces));

  const { shared, patientParts, warnings } = context;
  context.expansion.add([shared, patientParts]);
  const drafts = { source, subject, shared, patientParts, orders };
  legalizeText(context, drafts);
  context.refuseIfStrict();
  return { source, subject, shared, patientParts, orders, warnings, answers };
}

function named(segments: Segment[], wanted: string): Segment | undefined {
  return segments.find(({ name }) => name === wanted);
}

function mapSubject(
  context: Context,
  segments: Segment[],
  heads: OrderHead[],
): SharedDraft<Patient | Location> | undefined {
  const pid = named(segments, 'PID');
  const patient = pid && mapPatient(context, pid, named(segments, 'PD1'));
  if (patient) return patient;

  const { allowNoPatient, path, patientIdentifierTypes: types } = context.feed;
  const position = { segment: 'PID', sequence: 1, field: 3 };
  const wanted = types?.length ? `of type ${types.join(' or ')}` : 'that is a record number';
  const lack = pid ? `has no patient identifier ${wanted}` : 'is missing, as there is no PID';
  if (!heads.some(({ event }) => event.action === 'place')) {
    if (pid) context.warn(position, ErrorCode.requiredField, `${lack}, so the PID was left out`);
    return undefined;
  }
  // A person whose number is missing must not turn into a place.
  if (allowNoPatient && !pid?.peek(5)) return mapSite(context, named(segments, 'PV1'));
  const advice = pid ? '' : `; for orders with no patient, set ${path}.patients.optional`;
  const complaint = `${lack}, and a new order needs a patient identifier${advice}`;
  throw new Hl7Error(problemAt(position, ErrorCode.requiredField, complaint));
}

/** The subject of an order for no patient: the place in PV1-3, else the sender's. */
export function mapSite(context: Context, pv1: Segment | undefined): SharedDraft<Location> {
  const { name, system } = context.sender;
  const resource = one(context, pv1, 3, place) ?? {
    resourceType: 'Location',
    meta: context.meta,
    identifier: [derivedIdentifier('location', system)],
    name,
  };
  const fullUrl = context.newUrl();
  context.subject = { reference: fullUrl, display: resource.name };
  return { fullUrl, resource, identity: (resource.identifier as Identifier[]).slice(0, 1) };
}

/** The visit, relatives, guarantors, insurance and allergies, which only a person has. */
function mapSurroundings(
  context: Context,
  segments: Segment[],
  heads: OrderHead[],
  messageType: string,
): OrderSetting {
  const setting: OrderSetting = {
    messageType,
    insurance: undefined,
    allergies: undefined,
    specimens: new Map(),
  };
  if (context.subject !== context.patient) return setting;

  const [pid, pv1] = [named(segments, 'PID'), named(segments, 'PV1')];
  if (pv1) mapVisit(context, { pv1, pv2: named(segments, 'PV2'), pid }, placingNumber(heads[0]));
  const all = (
    name: string,
    map: (context: Context, segment: Segment) => Reference | undefined,
  ): Reference[] | undefined => {
    const byTarget = new Map<string | undefined, Reference>();
    for (const segment of segments) {
      const target = segment.name === name ? map(context, segment) : undefined;
      if (target && !byTarget.has(target.reference)) byTarget.set(target.reference, target);
    }
    return concat([...byTarget.values()]);
  };
  const links = (name: string, targets: Reference[] | undefined): Extension[] | undefined =>
    targets?.map((valueReference) => ({ url: EXTENSION_BASE + name, valueReference }));
  const nextOfKin = all('NK1', mapNextOfKin);
  setting.insurance = all('IN1', mapInsurance);
  setting.allergies = all('AL1', mapAllergy);
  // With a visit, the account is the Encounter's.
  const account = context.encounter ? undefined : one(context, pid, 18, accountNumber);
  setting.extensions = concat(
    links('next-of-kin', nextOfKin),
    links('guarantor', all('GT1', mapGuarantor)),
    account && [{ url: `${EXTENSION_BASE}account`, valueIdentifier: account }],
  );
  return setting;
}

/** The number by which the placer knows an order. A filler's report does not name the visit anew. */
function placingNumber(head: OrderHead | undefined): Identifier | undefined {
  const number = head?.numbers.identifier[0];
  if (!number || head.event.action === 'place') return number;
  return head.event.action === 'change' && identifierType(number) === 'PLAC' ? number : undefined;
}

/** Each RO replaces the run of RP, RU or RQ orders before it. */
function linkReplacements(orders: OrderDraft[]): void {
  let replaced: string[] = [];
  let wasReplaced = false;
  for (const order of orders) {
    const isReplaced = order.event.action === 'replace';
    if (isReplaced) replaced = wasReplaced ? [...replaced, order.fullUrl] : [order.fullUrl];
    else if (order.event.code !== 'RO') replaced = [];
    else if (replaced.length > 0) order.replaces = replaced;
    wasReplaced = isReplaced;
  }
}

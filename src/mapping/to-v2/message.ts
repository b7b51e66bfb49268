import type { AllergyIntolerance } from 'fhir/r4.js';
import type { PlannedMessage, PlannedOrder } from '../../fhir/model/export-plan.js';
import { parseMessage, type Message } from '../../v2/message.js';
import { ErrorCode, Hl7Error, parsePosition, type Problem } from '../../v2/problem.js';
import { MessageBuilder, repeat, type Header } from '../../v2/write.js';
import { warnOfLeftovers } from './audit/leftovers.js';
import type { Reads } from './audit/reads.js';
import { partyOf } from './datatypes/party.js';
import { scheduleOf } from './datatypes/schedule.js';
import { currentRecord } from './persons.js';
import { allergiesOf, writeAllergies } from './segments/allergies.js';
import { writeDiagnoses } from './segments/diagnoses.js';
import { writeIpc, writeZds } from './segments/imaging.js';
import { writeInsurance } from './segments/insurance.js';
import { writeNotes } from './segments/notes.js';
import { writeObservations } from './segments/observations.js';
import { writeObr, writeOrc } from './segments/order.js';
import { writeParticipants } from './segments/participants.js';
import { writePatient } from './segments/patient.js';
import { writeGuarantor, writeNextOfKin } from './segments/relatives.js';
import { hasSpm, specimensOf, writeSpecimens } from './segments/specimens.js';
import { tq, writeTq1 } from './segments/timing.js';
import { writeVisit } from './segments/visit.js';
import type { DestinationMapping } from './settings.js';
import { Writer } from './writer.js';

export interface Stamp {
  controlId?: string;
  /** When the message is made; now, if left out. */
  time?: Date | number;
}

export interface MappedToV2 {
  message: Message;
  warnings: Problem[];
  /** The elements that the writer read. */
  reads: Reads;
}

/** The codes with which a receiver starts or changes work, on the strength of what the order says. */
const STATES_THE_ORDER = new Set(['NW', 'XO', 'RO', 'SN', 'XX']);

/** MSH-21: the guide itself, identifiers that need not be OIDs, and placer numbers that are unique. */
const LOI_PROFILES = [
  ['LOI_Common_Component', '', '2.16.840.1.113883.9.66', 'ISO'],
  ['LOI_NG_Component', '', '2.16.840.1.113883.9.79', 'ISO'],
  ['LAB_PRU_Component', '', '2.16.840.1.113883.9.82', 'ISO'],
];

/**
 * Writes a planned message in the destination's type and version. Throws `Hl7Error` if it would
 * state an order untruly. A hold, a stop or a report goes all the same, with a warning.
 */
export function mapToV2(
  { orders }: PlannedMessage,
  destination: DestinationMapping,
  { controlId, time = Date.now() }: Stamp = {},
): MappedToV2 {
  // In a replacement the new order comes last, and has the newest word on the patient.
  const lead = orders.at(-1);
  if (!lead) throw new RangeError('a message needs at least one order');
  const w = new Writer(destination, lead.graph, new Date(time).toISOString().replace(/\.\d+/, ''));

  const patientRemarks = w.remarksOf(() => writePatientGroup(orders, w));
  orders.forEach((order, index) => writeOrderGroup(order, index + 1, patientRemarks, w));
  const [untruth] = w.untruths;
  if (untruth && orders.some(({ control }) => STATES_THE_ORDER.has(control))) {
    throw new Hl7Error({ code: ErrorCode.dataType, text: untruth });
  }
  for (const { graph, control, report } of orders) {
    w.turnTo(graph);
    // A placer that is told of its own order's progress knows the rest.
    if (!report || STATES_THE_ORDER.has(control)) warnOfLeftovers(graph, w);
  }

  const builder = new MessageBuilder({ ...headerOf(orders, w), controlId, time });
  for (const [name, fields] of w.segments) builder.add(name, fields);
  const message = parseMessage(builder.toString(), { segments: Infinity, repetitions: Infinity });
  applyRemainingCodeMaps(message, w);
  return { message, warnings: w.warnings, reads: w.reads };
}

function headerOf(orders: PlannedOrder[], w: Writer): Header {
  const { message: type, version, timezone, charset = 'utf-8', header, ack } = w.destination;
  const { processingId = 'P' } = header ?? {};
  const isTest = orders.some(({ snapshot }) => snapshot.test);
  return {
    ...header,
    type,
    version,
    timezone,
    charset,
    processingId: isTest && processingId === 'P' ? 'T' : processingId,
    enhancedAck: ack?.mode === 'enhanced',
    fields: w.isLoi ? { 21: repeat(...LOI_PROFILES) } : undefined,
  };
}

function writePatientGroup(orders: PlannedOrder[], w: Writer): void {
  const patient = currentRecord(w);
  if (!patient) {
    w.notCarried('a subject that is a Location, so the message has no PID');
    return;
  }
  writePatient(patient, w);
  writeNextOfKin(patient, w);
  writeVisit(w);
  writeInsurance(w);
  writeGuarantor(w);
  const lead = w.graph;
  const allergies = new Set<AllergyIntolerance>();
  for (const { graph } of orders) {
    w.turnTo(graph);
    for (const allergy of allergiesOf(w)) allergies.add(allergy);
    if (w.graph !== lead) shareWithLead(lead, w);
  }
  writeAllergies(allergies, w);
}

/** The orders of one message have one patient, visit and insurance, which the lead's segments give. */
function shareWithLead(lead: Writer['graph'], w: Writer): void {
  const linksOf = ({ order }: Writer['graph']): object[] => {
    const { encounter, insurance = [], extension = [] } = w.reads.original(order);
    const shared = extension.filter(({ url }) => /\/(guarantor|next-of-kin|account)$/.test(url));
    return [encounter ?? [], insurance, shared].flat();
  };
  const said = new Set(linksOf(lead).map((link) => JSON.stringify(link)));
  for (const link of linksOf(w.graph)) if (said.has(JSON.stringify(link))) w.covers(link);
}

function writeOrderGroup(
  planned: PlannedOrder,
  setId: number,
  patientRemarks: string[],
  w: Writer,
): void {
  w.turnTo(planned.graph);
  const { order } = w.graph;
  const isOrm = w.type === 'ORM';
  let afterObr = 0;
  const remarks = w.remarksOf(() => {
    const schedule = scheduleOf(order, isOrm ? 'ORC-7.6' : 'TQ1-9', w);
    const requester = partyOf(order.requester, w);
    const specimens = specimensOf(w);
    const facts = { ...planned, requester, specimens, timing: isOrm ? tq(schedule, w) : undefined };

    writeOrc(facts, w);
    if (!isOrm) writeTq1(schedule, w);
    writeObr(facts, setId, w);
    afterObr = w.segments.length;
    writeParticipants(requester, w);
    writeDiagnoses(w);
    writeObservations(w);
    if (hasSpm(w)) writeSpecimens(specimens, w);
    if (w.type === 'OMI') writeIpc(planned.snapshot, w);
    if (isOrm) writeZds(planned.snapshot, w);
  });
  w.insertAt(afterObr, () =>
    writeNotes(order.note, [...remarks, ...patientRemarks], w, order.patientInstruction),
  );
}

/** A map of a field that has no FHIR code behind it, such as ORC-1, translates what was written. */
function applyRemainingCodeMaps(message: Message, w: Writer): void {
  for (const [field, map] of w.destination.codes ?? []) {
    const position = parsePosition(field);
    if (!position || w.mappedFields.has(field)) continue;
    for (const segment of message.all(position.segment)) {
      const { component = 1, subcomponent } = position;
      const target = map.get(segment.text(position.field, component, subcomponent));
      if (target) segment.set({ ...position, component }, target.code);
    }
  }
}

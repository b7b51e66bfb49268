import type { AllergyIntolerance } from 'fhir/r4.js';
import { parseMessage, type Message } from '../../v2/message.js';
import { parsePosition, type Problem } from '../../v2/problem.js';
import { MessageBuilder, type Header } from '../../v2/write.js';
import { partyOf } from './datatypes/party.js';
import { scheduleOf } from './datatypes/schedule.js';
import type { PlannedMessage, PlannedOrder } from '../../fhir/model/export-plan.js';
import { allergiesOf, writeAllergies, writeDiagnoses, writeNotes } from './segments/clinical.js';
import { writeIpc, writeZds } from './segments/imaging.js';
import { writeInsurance } from './segments/insurance.js';
import { writeObservations } from './segments/observations.js';
import { writeObr, writeOrc, writePrt } from './segments/order.js';
import { writePid } from './segments/patient.js';
import { hasSpm, writeSpecimens } from './segments/specimens.js';
import { tq, writeTq1 } from './segments/timing.js';
import { writeVisit } from './segments/visit.js';
import type { DestinationMapping } from './settings.js';
import { patientOf } from './subject.js';
import { warnOfLeftovers } from './leftovers.js';
import { Writer } from './writer.js';

export interface Stamp {
  controlId?: string;
  /** When the message is made; now, if left out. */
  time?: Date | number;
}

export interface MappedToV2 {
  message: Message;
  warnings: Problem[];
}

/** Writes a planned message in the destination's type and version. */
export function mapToV2(
  { orders }: PlannedMessage,
  destination: DestinationMapping,
  { controlId, time = Date.now() }: Stamp = {},
): MappedToV2 {
  // In a replacement the new order comes last, and has the newest word on the patient.
  const lead = orders.at(-1);
  if (!lead) throw new RangeError('a message needs at least one order');
  const builder = new MessageBuilder({ ...headerOf(orders, destination), controlId, time });
  const w = new Writer(builder, destination, lead.graph);

  writePatientGroup(orders, w);
  const now = new Date(time).toISOString().replace(/\.\d+/, '');
  orders.forEach((order, index) => writeOrderGroup(order, index + 1, now, w));

  const message = parseMessage(builder.toString(), { segments: Infinity, repetitions: Infinity });
  applyRemainingCodeMaps(message, w);
  return { message, warnings: w.warnings };
}

function headerOf(orders: PlannedOrder[], destination: DestinationMapping): Header {
  const { message: type, version, timezone, charset = 'utf-8', header, ack } = destination;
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
  };
}

function writePatientGroup(orders: PlannedOrder[], w: Writer): void {
  const patient = patientOf(w.graph);
  if (!patient) {
    w.notCarried('a subject that is a Location, so the message has no PID');
    return;
  }
  writePid(patient, w);
  writeVisit(w);
  writeInsurance(w);
  const allergies = new Set<AllergyIntolerance>();
  for (const { graph } of orders) {
    w.graph = graph;
    for (const allergy of allergiesOf(w)) allergies.add(allergy);
  }
  writeAllergies(allergies, w);
}

function writeOrderGroup(planned: PlannedOrder, setId: number, now: string, w: Writer): void {
  w.graph = planned.graph;
  const { order } = planned.graph;
  const isOrm = w.type === 'ORM';
  const schedule = scheduleOf(order, isOrm ? 'ORC-7.6' : 'TQ1-9', w);
  const requester = partyOf(order.requester, 'requester', w);
  const facts = { ...planned, requester, timing: isOrm ? tq(schedule, w) : undefined };

  writeOrc(facts, now, w);
  if (!isOrm) writeTq1(schedule, w);
  writeObr(facts, setId, w);
  writeNotes(order.note, w, order.patientInstruction);
  if (w.since('2.7')) {
    writePrt(requester, 'OP', w);
    for (const performer of order.performer ?? []) {
      const party = partyOf(performer, 'performer', w);
      writePrt(party, party.person ? 'TN' : 'PO', w);
    }
  }
  writeDiagnoses(w);
  writeObservations(w);
  if (hasSpm(w)) writeSpecimens(w);
  if (w.type === 'OMI') writeIpc(planned.snapshot, w);
  if (isOrm) writeZds(planned.snapshot, w);
  warnOfLeftovers(w);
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

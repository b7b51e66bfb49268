import type { Patient } from 'fhir/r4.js';
import type { PatientEvent } from '../../../fhir/model/adt-message.js';
import type { SharedDraft } from '../../../fhir/model/order-message.js';
import type { Segment } from '../../../v2/message.js';
import { ErrorCode, Hl7Error } from '../../../v2/problem.js';
import type { AdtEvent } from '../../tables/adt-events.js';
import type { Context } from '../context.js';
import { problemAt } from '../errors.js';
import { mapAllergy } from '../segments/allergy.js';
import { mapDiagnoses } from '../segments/diagnosis.js';
import { mapInsurance } from '../segments/insurance.js';
import { mapNextOfKin } from '../segments/next-of-kin.js';
import { mapPatient } from '../segments/patient.js';
import { mapPriorPatient } from './mrg-to-prior-patient.js';
import {
  accountChange,
  mapAccountChange,
  mapAccountMove,
  mapVisitMove,
  mapVisitNumberChange,
  type MoveSegments,
} from './mrg-to-visit-move.js';
import { mapAdtVisit } from './pv1-to-encounter.js';

/** A PID, and the segments up to the next one. */
type PatientGroup = [pid: Segment, ...rest: Segment[]];

type Effects = Omit<PatientEvent, 'subject' | 'shared' | 'patientParts'>;

const MOVES = {
  'move-account': mapAccountMove,
  'move-visit': mapVisitMove,
  'change-account': mapAccountChange,
  'change-visit-number': mapVisitNumberChange,
};

/** One event for each PID of an ADT message. */
export function mapPatientEvents(context: Context, event: AdtEvent): PatientEvent[] {
  const groups = patientGroups(context);
  return groups.map((group) => {
    const subject = mapSubject(context, group);
    const effects = mapEffects(context, group, event, subject);
    // Parts are told apart by their own codes, so those of two patients would be taken for one.
    if (groups.length === 1) mapParts(context, group);
    const shared = context.shared.filter(
      ({ fullUrl, resource }) =>
        resource.resourceType !== 'Encounter' || fullUrl === context.encounter?.reference,
    );
    return { subject, shared, patientParts: context.patientParts, ...effects };
  });
}

function patientGroups({ message, feed }: Context): PatientGroup[] {
  const groups: PatientGroup[] = [];
  for (const segment of message.segments) {
    if (segment.name === 'PID') groups.push([segment]);
    else groups.at(-1)?.push(segment);
  }
  const { maxOrders = Infinity } = feed;
  if (groups.length > 0 && groups.length <= maxOrders) return groups;
  const text =
    groups.length === 0
      ? 'The message has no PID, so it names no patient'
      : `The message has more than ${maxOrders} patients (limits.orders)`;
  throw new Hl7Error({ code: ErrorCode.segmentSequence, text });
}

function named(segments: Segment[], wanted: string): Segment | undefined {
  return segments.find(({ name }) => name === wanted);
}

function mapSubject(context: Context, group: PatientGroup): SharedDraft<Patient> {
  const [pid] = group;
  const subject = mapPatient(context, pid, named(group, 'PD1'));
  if (subject) return subject;
  const types = context.feed.patientIdentifierTypes;
  const wanted = types?.length ? `of type ${types.join(' or ')}` : 'that is a record number';
  const complaint = `has no patient identifier ${wanted}`;
  throw new Hl7Error(problemAt({ ...pid.position, field: 3 }, ErrorCode.requiredField, complaint));
}

function mapEffects(
  context: Context,
  group: PatientGroup,
  { does, visit }: AdtEvent,
  subject: SharedDraft<Patient>,
): Effects {
  if (does === 'update' || does === 'correct') {
    const segments = { pid: group[0], pv1: named(group, 'PV1'), pv2: named(group, 'PV2') };
    return { corrects: does === 'correct', visit: mapAdtVisit(context, segments, visit) };
  }
  const [first, ...further] = mergeSegments(group);
  if (does !== 'merge' && does !== 'renumber') {
    return { moves: [first, ...further].map((one) => MOVES[does](context, one, subject.identity)) };
  }

  if (further[0]) {
    const complaint = 'is a second MRG for one PID; repeat the PID before it';
    throw new Hl7Error(problemAt(further[0].mrg.position, ErrorCode.segmentSequence, complaint));
  }
  const prior = mapPriorPatient(context, first.mrg, subject);
  const change = accountChange(context, first);
  if (!prior && !change) {
    const position = { ...first.mrg.position, field: 1 };
    const complaint = 'has the same record number as PID-3, and must have the prior one';
    throw new Hl7Error(problemAt(position, ErrorCode.dataType, complaint));
  }
  return { [does === 'merge' ? 'merges' : 'renumbers']: prior, moves: change && [change] };
}

/** Each MRG of a patient, with the PV1 that follows it. A45 repeats that pair. */
function mergeSegments([pid, ...rest]: PatientGroup): [MoveSegments, ...MoveSegments[]] {
  const found: MoveSegments[] = [];
  for (const segment of rest) {
    const last = found.at(-1);
    if (segment.name === 'MRG') found.push({ pid, mrg: segment });
    else if (segment.name === 'PV1' && last) last.pv1 ??= segment;
  }
  const [first, ...further] = found;
  if (first) return [first, ...further];
  const complaint = 'has no MRG after it, which this event needs';
  throw new Hl7Error(problemAt(pid.position, ErrorCode.segmentSequence, complaint));
}

function mapParts(context: Context, group: PatientGroup): void {
  for (const segment of group) {
    if (segment.name === 'NK1') mapNextOfKin(context, segment);
    if (segment.name === 'IN1') mapInsurance(context, segment);
    if (segment.name === 'AL1') mapAllergy(context, segment);
  }
  mapDiagnoses(
    context,
    group.filter(({ name }) => name === 'DG1'),
  );
}

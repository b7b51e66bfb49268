import type { Coding, Encounter, EncounterLocation, EncounterParticipant } from 'fhir/r4.js';
import type { CodeableConcept, Identifier } from 'fhir/r4.js';
import { EXTENSION_BASE } from '../../../fhir/model/names.js';
import type { Segment, Value } from '../../../v2/message.js';
import { ErrorCode } from '../../../v2/problem.js';
import { tableSystem, TERMINOLOGY } from '../../coding-systems.js';
import { isInTable } from '../../tables/hl7-tables.js';
import { PATIENT_CLASS, VISIT_DOCTORS } from '../../tables/visits.js';
import type { Context } from '../context.js';
import { concept, fromTable, hl7Concept } from '../datatypes/coded.js';
import { derivedIdentifier, extendedIdentifier, setApart } from '../datatypes/identifier.js';
import { location } from '../datatypes/location.js';
import { isPlaceholder } from '../datatypes/placeholder.js';
import { practitioner } from '../datatypes/practitioner.js';
import { period } from '../datatypes/time.js';
import {
  clearedBy,
  conceptExtension,
  each,
  ifAny,
  list,
  one,
  type Clearable,
} from '../elements.js';

const CLEARABLE: Clearable = [
  [3, 'location'],
  [4, 'type'],
  [10, 'serviceType'],
  [44, 'period'],
];

/** The fields of PV1 that name a place: assigned, prior, temporary and pending. */
const PLACES: readonly (readonly [field: number, status: EncounterLocation['status']])[] = [
  [3, 'active'],
  [6, 'completed'],
  [11, 'active'],
  [42, 'reserved'],
];

const admissionType = fromTable('0007');
const hospitalService = fromTable('0069');
const ambulatoryStatus = fromTable('0009');
const visitPriority = fromTable('0217');

export interface VisitSegments {
  pv1: Segment;
  pv2: Segment | undefined;
  pid: Segment | undefined;
}

/**
 * PV1 and PV2; sets the context's encounter. A visit with no number of any kind is known by
 * `orderNumber`, as the visit in which that order was placed.
 */
export function mapVisit(
  context: Context,
  { pv1, pv2, pid }: VisitSegments,
  orderNumber: Identifier | undefined,
): void {
  const account = one(context, pid, 18, accountNumber);
  const numbers = list(one(context, pv1, 19, visitNumber), one(context, pv1, 50, visitNumber));
  const classCode = context.code(pv1.field(2));
  const saysAnything =
    /^[^NU]/.test(classCode) || pv1.rawField(3) || pv1.rawField(7) || pv1.rawField(8);
  const implied =
    orderNumber && saysAnything
      ? derivedIdentifier('visit', orderNumber.system, orderNumber.value)
      : undefined;
  const id = numbers?.[0] ?? account ?? implied;
  if (!id) return;

  const stay = period(context, pv1.field(44), pv1.field(45));
  const resource: Encounter = {
    resourceType: 'Encounter',
    meta: context.meta,
    extension: list(
      conceptExtension(`${EXTENSION_BASE}financial-class`, one(context, pv1, 20, financialClass)),
    ),
    identifier: numbers ?? [id],
    status: status(classCode, stay?.end),
    class: patientClass(context, pv1.field(2), classCode),
    type: list(one(context, pv1, 4, admissionType)),
    serviceType: one(context, pv1, 10, hospitalService),
    priority: one(context, pv2, 25, visitPriority),
    subject: context.patient,
    participant: doctors(context, pv1),
    period: stay,
    reasonCode: each(context, pv2, 3, concept),
    account: numbers && account && [{ identifier: account }],
    hospitalization: ifAny({
      preAdmissionIdentifier: one(context, pv1, 5, extendedIdentifier),
      admitSource: one(context, pv1, 14, concept),
      reAdmission: one(context, pv1, 13, concept),
      dietPreference: each(context, pv1, 38, concept),
      specialCourtesy: each(context, pv1, 16, concept),
      specialArrangement: each(context, pv1, 15, ambulatoryStatus),
      dischargeDisposition: one(context, pv1, 36, concept),
    }),
    location: places(context, pv1, classCode),
  };
  const fullUrl = context.newUrl();
  context.shared.push({ fullUrl, resource, identity: [id], cleared: clearedBy(pv1, CLEARABLE) });
  context.encounter = { reference: fullUrl };
}

/** PV1-19. */
export function visitNumber(context: Context, cx: Value): Identifier | undefined {
  return isPlaceholder(cx.text, context.feed) ? undefined : extendedIdentifier(context, cx, 'VN');
}

/** PID-18. */
export function accountNumber(context: Context, cx: Value): Identifier | undefined {
  const id = isPlaceholder(cx.text, context.feed)
    ? undefined
    : extendedIdentifier(context, cx, 'AN');
  return id && setApart(id, 'AN');
}

/** FC, whose first component is the class. */
function financialClass(context: Context, fc: Value): CodeableConcept | undefined {
  return concept(context, fc.component(1));
}

function status(classCode: string, discharged: string | undefined): Encounter['status'] {
  if (discharged) return 'finished';
  if (classCode === 'P') return 'planned';
  return classCode !== 'U' && isInTable('0004', classCode) ? 'in-progress' : 'unknown';
}

function patientClass(context: Context, field: Value, sent: string): Coding {
  const code = PATIENT_CLASS.get(sent);
  if (code) return { system: `${TERMINOLOGY}v3-ActCode`, code };
  if (isInTable('0004', sent)) return { system: tableSystem('0004'), code: sent };
  if (sent) context.unusable(field, 'a patient class of table 0004', ErrorCode.tableValue);
  return { system: `${TERMINOLOGY}v3-NullFlavor`, code: 'UNK' };
}

function doctors(context: Context, pv1: Segment): EncounterParticipant[] | undefined {
  let participants: EncounterParticipant[] | undefined;
  for (const [field, type] of VISIT_DOCTORS) {
    for (const individual of each(context, pv1, field, practitioner) ?? []) {
      (participants ??= []).push({ type: [hl7Concept('v3-ParticipationType', type)], individual });
    }
  }
  return participants;
}

function places(
  context: Context,
  pv1: Segment,
  classCode: string,
): EncounterLocation[] | undefined {
  let all: EncounterLocation[] | undefined;
  for (const [field, usual] of PLACES) {
    const reference = one(context, pv1, field, location);
    const status = field === 3 && classCode === 'P' ? 'planned' : usual;
    if (reference) (all ??= []).push({ location: reference, status });
  }
  return all;
}

import type { CodeableConcept, Encounter, EncounterLocation, Identifier } from 'fhir/r4.js';
import { follow } from '../../../fhir/model/order-graph.js';
import type { Field, Fields } from '../../../v2/write.js';
import { tableSystem } from '../../coding-systems.js';
import { codeFor } from '../../tables/table.js';
import { PATIENT_CLASS, VISIT_DOCTORS } from '../../tables/visits.js';
import { bareCode, coded } from '../datatypes/coded.js';
import { cx, sendable } from '../datatypes/identifier.js';
import { pl, xcn } from '../datatypes/party.js';
import { conceptWords } from '../datatypes/words.js';
import { ownConcept, ownExtensions } from '../extensions.js';
import { hasType } from '../numbers.js';
import { isPatientsOwn } from '../persons.js';
import type { Writer } from '../writer.js';

/** The kinds of v3-ActCode that table 0004 does not tell apart from their parent. */
const BROADER_CLASS: ReadonlyMap<string | undefined, string> = new Map([
  ['ACUTE', 'IMP'],
  ['NONAC', 'IMP'],
  ['SS', 'AMB'],
  ['OBSENC', 'AMB'],
  ['HH', 'AMB'],
  ['VR', 'AMB'],
  ['FLD', 'AMB'],
]);

/** The order's Encounter, unless it is void or somebody else's. */
export function visitOf(w: Writer): Encounter | undefined {
  const visit = follow(w.graph, w.graph.order.encounter, 'Encounter');
  if (visit?.status === 'entered-in-error' || visit?.status === 'cancelled') {
    w.leaveOut(visit, `is ${visit.status}`);
    return undefined;
  }
  return visit && isPatientsOwn(visit, [visit.subject], w) ? visit : undefined;
}

/** For PID-18: the account that this order, or its visit, is billed to. */
export function accountNumber(w: Writer): Identifier | undefined {
  const visit = visitOf(w);
  const [link] = visit?.account ?? [];
  return sendable([
    ownExtensions(w.graph.order, 'account')[0]?.valueIdentifier,
    link?.identifier,
    ...(follow(w.graph, link, 'Account')?.identifier ?? []),
    visit?.identifier?.find((identifier) => hasType(identifier, 'AN')),
  ])[0];
}

/** PV1 and PV2. */
export function writeVisit(w: Writer): void {
  const reference = w.graph.order.encounter;
  const found = visitOf(w);
  const isNamedOnly = reference && !w.graph.targets.has(reference);
  const numbers = sendable([
    ...(found?.identifier ?? []),
    found || isNamedOnly ? reference?.identifier : undefined,
  ])
    .filter((identifier) => !hasType(identifier, 'AN'))
    .sort((a, b) => Number(hasType(b, 'VN')) - Number(hasType(a, 'VN')));
  if (!found && numbers.length === 0) return;

  const visit: Partial<Encounter> = found ?? {};
  const stay = visit.hospitalization ?? {};
  const [preAdmission] = sendable([stay.preAdmissionIdentifier]);
  w.add('PV1', {
    1: 1,
    2: patientClass(visit, w),
    ...places(visit.location ?? [], w),
    4: bareCode(
      visit.type?.find((type) => bareCode(type, '0007')),
      '0007',
    ),
    5: preAdmission && cx(preAdmission, w, 'VN'),
    10: bareCode(visit.serviceType, '0069'),
    ...doctors(visit, w),
    13: bareCode(stay.reAdmission, '0092'),
    14: bareCode(stay.admitSource, '0023'),
    15: ambulatoryStatus(stay.specialArrangement ?? [], w),
    16: bareCode(stay.specialCourtesy?.[0], '0099'),
    19: numbers[0] && cx(numbers[0], w, 'VN'),
    20: bareCode(ownConcept(visit, 'financial-class'), '0064'),
    36: bareCode(stay.dischargeDisposition, '0112'),
    38: w.from('2.3.1', () => coded(stay.dietPreference?.[0], 'PV1-38', w)),
    44: w.time(visit.period?.start, 'Encounter.period.start'),
    45: w.time(visit.period?.end, 'Encounter.period.end'),
    50: numbers[1] && cx(numbers[1], w, 'VN'),
  });
  const reason = coded(visit.reasonCode?.[0], 'PV2-3', w);
  const priority = bareCode(visit.priority, '0217');
  if (reason || priority) w.add('PV2', { 3: reason, 25: priority });
}

function patientClass({ class: kind }: Partial<Encounter>, w: Writer): string | undefined {
  const { system, code } = kind ?? {};
  const standard =
    system === tableSystem('0004') ? code : codeFor(PATIENT_CLASS, BROADER_CLASS.get(code) ?? code);
  return w.code('PV1-2', code, standard ?? 'U');
}

/** Assigned, prior, temporary and pending. A place that the patient has left is never PV1-3. */
function places(all: EncounterLocation[], w: Writer): Fields {
  const isLeft = (one: EncounterLocation): boolean =>
    one.status === 'completed' || w.hasEnded(one.period);
  const open = all.filter((one) => !isLeft(one));
  const present = open.filter(({ status }) => status === 'active' || !status);
  const coming = open.filter((one) => !present.includes(one));
  const assigned = present.shift() ?? coming.find(({ status }) => status === 'planned');
  return {
    3: pl(assigned?.location, w),
    6: pl(all.findLast(isLeft)?.location, w),
    11: pl(present[0]?.location, w),
    42: pl(coming.find((one) => one !== assigned)?.location, w),
  };
}

/** PV1-15, whose B6 is "pregnant". What has no code there, or no room, goes in a note. */
function ambulatoryStatus(needs: CodeableConcept[], w: Writer): Field {
  const room = w.since('2.3.1') ? Infinity : 1;
  const placed = needs.filter((need) => bareCode(need, '0009')).slice(0, room);
  for (const need of needs) {
    if (!placed.includes(need)) w.remark(`Special arrangement: ${conceptWords(need) ?? ''}`);
  }
  return w.repeatUpTo(room, placed, (need) => bareCode(need, '0009'));
}

function doctors({ participant = [] }: Partial<Encounter>, w: Writer): Fields {
  const withRole = (role: string): Field =>
    w.repeatFrom(
      '2.3.1',
      participant.filter(
        ({ type, period }) =>
          type?.some(({ coding }) => coding?.some(({ code }) => code === role)) &&
          !w.hasEnded(period),
      ),
      ({ individual }) => xcn(individual, w),
    );
  // PV1-52 is withdrawn in later versions, and few receivers of orders read it.
  const fields = VISIT_DOCTORS.filter(([field]) => field !== 52 && !(field === 9 && w.isLoi));
  return Object.fromEntries(fields.map(([field, role]) => [field, withRole(role)]));
}

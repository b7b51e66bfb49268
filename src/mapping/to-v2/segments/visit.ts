import type { Encounter } from 'fhir/r4.js';
import { follow } from '../../../fhir/model/order-graph.js';
import type { Component, Field } from '../../../v2/write.js';
import { tableSystem } from '../../coding-systems.js';
import { codeFor } from '../../tables/table.js';
import { PATIENT_CLASS, VISIT_DOCTORS } from '../../tables/visits.js';
import { coded, tableCode } from '../datatypes/coded.js';
import { cx, sendable } from '../datatypes/identifier.js';
import { partyOf, pl } from '../datatypes/party.js';
import { hasType } from '../numbers.js';
import type { Writer } from '../writer.js';
import { repeatFrom } from './patient.js';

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

/** PV1 and PV2. */
export function writeVisit(w: Writer): void {
  const reference = w.graph.order.encounter;
  w.expect(reference, 'encounter', 'Encounter');
  const visit: Partial<Encounter> = follow(w.graph, reference, 'Encounter') ?? {};
  const numbers = sendable([...(visit.identifier ?? []), reference?.identifier]);
  const number = numbers.find((identifier) => hasType(identifier, 'VN')) ?? numbers[0];
  if (!visit.resourceType && !number) return;

  const places = visit.location ?? [];
  const place = places.find(({ status }) => status === 'active' || !status) ?? places.at(-1);
  w.add('PV1', {
    1: 1,
    2: patientClass(visit, w),
    3: pl(place?.location, w),
    4: visit.type?.map((type) => tableCode(type, '0007')).find(Boolean),
    10: tableCode(visit.serviceType, '0069'),
    ...doctors(visit, w),
    19: number && cx(number, w, 'VN'),
    44: w.time(visit.period?.start, 'Encounter.period.start'),
    45: w.time(visit.period?.end, 'Encounter.period.end'),
  });
  const reason = coded(visit.reasonCode?.[0], 'PV2-3', w);
  if (reason) w.add('PV2', { 3: reason });
}

function patientClass({ class: kind }: Partial<Encounter>, w: Writer): string | undefined {
  const { system, code } = kind ?? {};
  const standard =
    system === tableSystem('0004') ? code : codeFor(PATIENT_CLASS, BROADER_CLASS.get(code) ?? code);
  return w.code('PV1-2', code, standard ?? 'U');
}

function doctors({ participant = [] }: Partial<Encounter>, w: Writer): Record<number, Field> {
  const withRole = (role: string): Component[][] =>
    participant
      .filter(({ type }) => type?.some(({ coding }) => coding?.some(({ code }) => code === role)))
      .map(({ individual }) => partyOf(individual, 'Encounter.participant', w).person)
      .filter((person) => person !== undefined);
  // PV1-52 is withdrawn in later versions, and few receivers of orders read it.
  const fields = VISIT_DOCTORS.filter(([field]) => field !== 52);
  return Object.fromEntries(
    fields.map(([field, role]) => [field, repeatFrom('2.3.1', withRole(role), w)]),
  );
}

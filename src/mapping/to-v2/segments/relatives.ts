// The people around the patient: next of kin, and who pays what the insurer does not.
import type { CodeableConcept, Patient, Reference, RelatedPerson } from 'fhir/r4.js';
import { follow, followAll } from '../../../fhir/model/order-graph.js';
import type { Fields } from '../../../v2/write.js';
import { TERMINOLOGY } from '../../coding-systems.js';
import { RELATIONSHIP, SEX } from '../../tables/people.js';
import { codeFor } from '../../tables/table.js';
import { bareCode, coded, fromTable, tableCode, type Coded } from '../datatypes/coded.js';
import { byStanding, homeAndWork, xadAll, xpn } from '../datatypes/contact.js';
import { cx, isSocialSecurityNumber, sendable } from '../datatypes/identifier.js';
import { organizationOf, xon } from '../datatypes/party.js';
import { ownExtensions } from '../extensions.js';
import { isPatient, isPatientsOwn } from '../persons.js';
import type { Writer } from '../writer.js';
import { visitOf } from './visit.js';

type Relative = Omit<RelatedPerson, 'resourceType' | 'patient'>;

/** NK1, which ORM and OMI have no place for. */
export function writeNextOfKin(patient: Patient, w: Writer): void {
  if (w.type !== 'OML' && w.type !== 'OMG') return;
  const named = followAll(w.graph, linksIn('next-of-kin', w), 'RelatedPerson');
  const contacts = (patient.contact ?? []).filter((contact) => {
    if (w.hasEnded(contact.period)) w.leaveOut(contact, 'is no longer in use');
    return !w.hasEnded(contact.period);
  });
  const relatives: Relative[] = [
    ...named.filter((one) => isPatientsOwn(one, [one.patient], w)),
    ...contacts.map(({ relationship, name, telecom, address, gender, period }) => {
      return {
        relationship,
        telecom,
        gender,
        period,
        name: name && [name],
        address: address && [address],
      };
    }),
  ];
  relatives.forEach((relative, index) => {
    const [home, work] = homeAndWork(relative.telecom, w);
    const role = relative.relationship?.find((one) => tableCode(one, '0131'));
    const kinship = relative.relationship?.find((one) => one !== role);
    w.add('NK1', {
      1: index + 1,
      2: namesOf(relative, w),
      3:
        relationshipOf(kinship, 'NK1-3', w) ??
        (w.isLoi ? fromTable('UNK', '0063', true) : undefined),
      4: xadAll(relative.address, w),
      5: home,
      6: work,
      7: coded(role, 'NK1-7', w),
      8: w.day(relative.period?.start, 'RelatedPerson.period'),
      9: w.day(relative.period?.end, 'RelatedPerson.period'),
      15: codeFor(SEX, relative.gender),
      16: w.time(relative.birthDate, 'RelatedPerson.birthDate'),
      20: coded(relative.communication?.[0]?.language, 'NK1-20', w)?.slice(0, 2),
      33: numbersOf(relative, w),
    });
  });
}

/** GT1, of which an order message has one: whom the order names, else whom its account does. */
export function writeGuarantor(w: Writer): void {
  const [reference, ...further] = [...linksIn('guarantor', w), ...guarantorsOfAccount(w)];
  if (!reference) return;
  for (const other of further) w.leaveOut(other, 'is a further guarantor');
  const organization = organizationOf(reference, w, false);
  const related = follow(w.graph, reference, 'RelatedPerson');
  const person = related ?? follow(w.graph, reference, 'Patient');
  if (related && !isPatientsOwn(related, [related.patient], w)) return;
  const name = person ? namesOf(person, w) : (organization?.name ?? reference.display);
  if (!name) return;

  const isSelf = !related && person && isPatient(reference, w.graph);
  const role = related?.relationship?.find(({ coding }) => coding?.[0]?.code === 'GUAR');
  if (role) w.covers(role);
  const kinship = related?.relationship?.find((one) => one !== role);
  const [home, work] = homeAndWork((person ?? organization)?.telecom, w);
  w.add('GT1', {
    1: 1,
    2: related && numbersOf(related, w),
    // LOI wants HL7's null in whichever of the two names does not apply.
    3: organization && w.isLoi ? null : name,
    5: xadAll((person ?? organization)?.address, w, w.isLoi ? 1 : Infinity),
    6: home,
    7: work,
    8: w.time(person?.birthDate, "the guarantor's birthDate"),
    9: codeFor(SEX, person?.gender),
    11: isSelf
      ? fromTable('SEL', '0063', w.since('2.3.1'))
      : (relationshipOf(kinship, 'GT1-11', w) ??
        (w.isLoi ? fromTable('UNK', '0063', true) : undefined)),
    13: w.day(related?.period?.start, 'RelatedPerson.period'),
    14: w.day(related?.period?.end, 'RelatedPerson.period'),
    21: xon(organization, w) ?? (w.isLoi ? null : undefined),
  });
}

function linksIn(extension: 'next-of-kin' | 'guarantor', w: Writer): Reference[] {
  return ownExtensions(w.graph.order, extension).flatMap((one) => one.valueReference ?? []);
}

function guarantorsOfAccount(w: Writer): Reference[] {
  const account = follow(w.graph, visitOf(w)?.account?.[0], 'Account');
  if (account?.status === 'entered-in-error') return [];
  return (account?.guarantor ?? [])
    .filter(({ onHold, period }) => !onHold && !w.hasEnded(period))
    .flatMap(({ party }) => party ?? []);
}

/** A person's names, in each script. */
export function namesOf({ name }: Pick<Relative, 'name'>, w: Writer): Fields[number] {
  const names = byStanding(name, w);
  if (names.length === 0) return undefined;
  return w.repeatUpTo(w.since('2.3.1') && !w.isLoi ? Infinity : 1, names, (one) => xpn(one, w));
}

function numbersOf({ identifier }: Relative, w: Writer): Fields[number] {
  const ids = sendable(identifier).filter((id) => !isSocialSecurityNumber(id));
  return w.repeatUpTo(Infinity, ids, (id) => cx(id, w, 'PN'));
}

/** Table 0063: what this person is to the patient. */
function relationshipOf(
  concept: CodeableConcept | undefined,
  field: string,
  w: Writer,
): Coded | undefined {
  const role = concept?.coding?.find(({ system }) => system === `${TERMINOLOGY}v3-RoleCode`)?.code;
  const standard = tableCode(concept, '0063') ?? codeFor(RELATIONSHIP, role);
  const code = w.code(field, role, standard);
  if (!w.since('2.3.1')) return [code ?? bareCode(concept, '0063')];
  if (!code) return coded(concept, field, w);
  return [code, concept?.text ?? concept?.coding?.[0]?.display, code === standard ? 'HL70063' : ''];
}

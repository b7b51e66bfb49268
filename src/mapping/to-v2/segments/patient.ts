import type { CodeableConcept, Identifier, Patient } from 'fhir/r4.js';
import { fromFhirDateTime } from '../../../v2/time.js';
import { repeat, type Field, type Fields } from '../../../v2/write.js';
import { TERMINOLOGY } from '../../coding-systems.js';
import { MARITAL_STATUS, SEX, YES_NO } from '../../tables/people.js';
import { codeFor } from '../../tables/table.js';
import { bareCode, coded } from '../datatypes/coded.js';
import { byStanding, homeAndWork, xadAll, xpn } from '../datatypes/contact.js';
import { cx, isKnownTo, isSocialSecurityNumber, sendable } from '../datatypes/identifier.js';
import { partyOf, xcn, xon } from '../datatypes/party.js';
import { CORE_EXTENSION, extensionOf, extensionsOf, ownExtensions } from '../extensions.js';
import { US_CORE_EXTENSION } from '../extensions.js';
import { hasType } from '../numbers.js';
import type { Writer } from '../writer.js';
import { accountNumber } from './visit.js';

/** PID-5 is required, and name type U says that there is none. */
const NO_NAME = ['', '', '', '', '', '', 'U'];

/** PID and PD1. */
export function writePatient(patient: Patient, w: Writer): void {
  const identifiers = identifiersOf(patient, w);
  const ownAccount = identifiers.slice(1).find((identifier) => hasType(identifier, 'AN'));
  const account = accountNumber(w) ?? ownAccount;
  const names = byStanding(patient.name, w);
  const [home, work] = homeAndWork(patient.telecom, w);
  const birthTime = extensionOf(patient._birthDate, `${CORE_EXTENSION}patient-birthTime`);
  const language =
    patient.communication?.find((one) => one.preferred) ?? patient.communication?.[0];
  const maidenName = extensionOf(
    patient,
    `${CORE_EXTENSION}patient-mothersMaidenName`,
  )?.valueString;
  const isDead = patient.deceasedDateTime ? true : patient.deceasedBoolean;
  const { birthDate, gender, multipleBirthInteger: birthOrder } = patient;

  w.add('PID', {
    1: 1,
    3: repeat(...identifiers.filter((one) => one !== ownAccount).map((one) => cx(one, w, 'PI'))),
    5:
      names.length === 0
        ? NO_NAME
        : w.repeatUpTo(w.since('2.3.1') && !w.isLoi ? Infinity : 1, names, (name) => xpn(name, w)),
    6: maidenName && [maidenName, '', '', '', '', '', 'M'],
    7: birthOf(birthDate, birthTime?.valueDateTime, w),
    8: w.code(
      'PID-8',
      gender,
      codeFor(SEX, gender) ?? /^[FM]$/.exec(birthSexOf(patient) ?? '')?.[0],
    ),
    10: descent(patient, 'race', 'PID-10', w),
    11: xadAll(patient.address, w),
    13: home,
    14: work,
    15: coded(language?.language, 'PID-15', w)?.slice(0, 2),
    16: maritalStatus(patient.maritalStatus, w),
    18: account && cx(account, w, 'AN'),
    22: descent(patient, 'ethnic-group', 'PID-22', w),
    24: codeFor(YES_NO, birthOrder === undefined ? patient.multipleBirthBoolean : true),
    25: birthOrder,
    29: w.time(patient.deceasedDateTime, 'Patient.deceasedDateTime'),
    30: codeFor(YES_NO, isDead),
    ...background(patient, w),
  });
  if (!w.since('2.7')) writePd1(patient, w);
}

/** US Core's code for the sex that was assigned at birth. */
export function birthSexOf(patient: Patient | undefined): string | undefined {
  return extensionOf(patient, `${US_CORE_EXTENSION}birthsex`)?.valueCode;
}

/** Many receivers read only the first repetition of PID-3, so the record number goes there. */
function identifiersOf(patient: Patient, w: Writer): Identifier[] {
  const rank = (identifier: Identifier): number => {
    const isOther = ['DL', 'AN', 'VN', 'MB', 'MA', 'MC'].some((type) => hasType(identifier, type));
    if (isOther) return 8;
    const standing = (hasType(identifier, 'MR') ? 0 : 2) + (identifier.use === 'secondary' ? 1 : 0);
    return standing + (isKnownTo(identifier, w) ? 0 : 4);
  };
  const all = sendable(patient.identifier);
  const kept = all.filter((one) => !isSocialSecurityNumber(one) && !w.hasEnded(one.period));
  if (kept.length === 0) {
    w.cannotSay(
      'Patient.identifier has no number for PID-3: a social security number, one that is no ' +
        "longer in use and the gateway's own keys are not sent",
    );
    // A cancel still names the patient as the order did.
    return all;
  }
  for (const one of patient.identifier ?? []) {
    if (isSocialSecurityNumber(one)) w.leaveOut(one, 'is a social security number');
    else if (one.use === 'old' || w.hasEnded(one.period)) w.leaveOut(one, 'is no longer in use');
  }
  return kept.sort((a, b) => rank(a) - rank(b));
}

/** Moved to the destination's zone, a time of birth could fall on another day. */
function birthOf(
  date: string | undefined,
  time: string | undefined,
  w: Writer,
): string | undefined {
  // An app that corrects the date may leave the time as it was.
  const isSameDay = !date || time?.startsWith(date);
  if (time && !isSameDay)
    w.warn('Patient.birthDate has a patient-birthTime of another day, which was left out');
  const value = isSameDay ? (time ?? date) : date;
  return w.time(value, 'Patient.birthDate') && fromFhirDateTime(value ?? '');
}

function maritalStatus(status: CodeableConcept | undefined, w: Writer): string | undefined {
  const fhir = status?.coding?.find(({ system }) => system === `${TERMINOLOGY}v3-MaritalStatus`);
  return w.code(
    'PID-16',
    fhir?.code,
    bareCode(status, '0002') ?? codeFor(MARITAL_STATUS, fhir?.code),
  );
}

/** Race or ethnic group: as a feed sent it, else from US Core's extension. */
function descent(patient: Patient, own: 'race' | 'ethnic-group', field: string, w: Writer): Field {
  const usCore = extensionOf(patient, US_CORE_EXTENSION + (own === 'race' ? 'race' : 'ethnicity'));
  const sent = ownExtensions(patient, own).flatMap((one) => one.valueCodeableConcept ?? []);
  const categories = ['ombCategory', 'detailed']
    .flatMap((name) => extensionsOf(usCore, name))
    .flatMap(({ valueCoding }) => (valueCoding ? [{ coding: [valueCoding] }] : []));
  if (usCore && sent.length > 0) w.covers(usCore);
  const limit = !w.since('2.3.1') || (w.isLoi && own !== 'race') ? 1 : Infinity;
  return w.repeatUpTo(limit, sent.length > 0 ? sent : categories, (one) =>
    codedFrom231(one, field, w),
  );
}

/** Several fields of PID were one bare code in 2.3. */
function codedFrom231(
  concept: CodeableConcept | undefined,
  field: string,
  w: Writer,
): ReturnType<typeof coded> {
  return coded(concept, field, w)?.slice(0, w.since('2.3.1') ? undefined : 1);
}

/** The fields that FHIR keeps in extensions. */
function background(patient: Patient, w: Writer): Fields {
  const core = (name: string): ReturnType<typeof extensionOf> =>
    extensionOf(patient, `${CORE_EXTENSION}patient-${name}`);
  const codeIn = (name: string, part: string): CodeableConcept | undefined =>
    extensionOf(core(name), part)?.valueCodeableConcept;
  const { text, city, state, country } = core('birthPlace')?.valueAddress ?? {};
  return {
    17: codedFrom231(core('religion')?.valueCodeableConcept, 'PID-17', w),
    23: text ?? [city, state, country].filter(Boolean).join(', '),
    26: codedFrom231(codeIn('citizenship', 'code'), 'PID-26', w),
    28: w.isLoi
      ? undefined
      : w.before('2.7', () => coded(codeIn('nationality', 'code'), 'PID-28', w)),
    35: w.from('2.4', () => coded(codeIn('animal', 'species'), 'PID-35', w)),
    36: w.isLoi ? undefined : w.from('2.4', () => coded(codeIn('animal', 'breed'), 'PID-36', w)),
  };
}

/** The patient's usual practice and doctor. */
function writePd1({ generalPractitioner = [] }: Patient, w: Writer): void {
  const parties = generalPractitioner.map((reference) => partyOf(reference, w));
  const practice = xon(parties.find(({ organization }) => organization)?.organization, w);
  const doctor = xcn(parties.find(({ person }) => person)?.person, w);
  if (practice || doctor) w.add('PD1', { 3: practice, 4: doctor });
}

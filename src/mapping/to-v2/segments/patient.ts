import type { CodeableConcept, Element, Extension, Identifier, Patient } from 'fhir/r4.js';
import { fromFhirDateTime } from '../../../v2/time.js';
import { repeat, type Field, type Repetition } from '../../../v2/write.js';
import { SSN_SYSTEM } from '../../authorities.js';
import { TERMINOLOGY } from '../../coding-systems.js';
import { MARITAL_STATUS, SEX, YES_NO } from '../../tables/people.js';
import { codeFor } from '../../tables/table.js';
import { coded, codedAll, tableCode } from '../datatypes/coded.js';
import { byStanding, xad, xpn, xtnAll } from '../datatypes/contact.js';
import { cx, sendable } from '../datatypes/identifier.js';
import { extensionsOf, ownExtensions } from '../extensions.js';
import { hasType } from '../numbers.js';
import type { Writer } from '../writer.js';

const CORE = 'http://hl7.org/fhir/StructureDefinition/';
const US_CORE = 'http://hl7.org/fhir/us/core/StructureDefinition/us-core-';

/** PID-5 is required, and name type U says that there is none. */
const NO_NAME = ['', '', '', '', '', '', 'U'];

export function writePid(patient: Patient, w: Writer): void {
  const identifiers = sendable(patient.identifier).sort((a, b) => rank(a) - rank(b));
  const account = identifiers.slice(1).find((identifier) => hasType(identifier, 'AN'));
  const names = byStanding(patient.name).map(xpn);
  const isWork = ({ use }: { use?: string }): boolean => use === 'work';
  const birthTime = extensionOf(patient._birthDate, `${CORE}patient-birthTime`)?.valueDateTime;
  const animal = extensionOf(patient, `${CORE}patient-animal`);
  const language =
    patient.communication?.find((one) => one.preferred) ?? patient.communication?.[0];
  const isDead = patient.deceasedDateTime ? true : patient.deceasedBoolean;
  if (animal && !w.since('2.4')) w.notCarried('the species of an animal');

  w.add('PID', {
    1: 1,
    3: repeat(...identifiers.filter((one) => one !== account).map((one) => cx(one, w, 'PI'))),
    5: names.length === 0 ? NO_NAME : repeatFrom('2.3.1', names, w),
    6: extensionOf(patient, `${CORE}patient-mothersMaidenName`)?.valueString,
    7: birthOf(birthTime ?? patient.birthDate, w),
    8: w.code('PID-8', patient.gender, codeFor(SEX, patient.gender)),
    10: descent(patient, 'race', 'PID-10', w),
    11: repeat(...(patient.address ?? []).map(xad)),
    13: repeat(
      ...xtnAll(
        patient.telecom?.filter((point) => !isWork(point)),
        w,
      ),
    ),
    14: repeat(...xtnAll(patient.telecom?.filter(isWork), w)),
    15: coded(language?.language, 'PID-15', w)?.slice(0, 2),
    16: maritalStatus(patient.maritalStatus, w),
    18: account && cx(account, w, 'AN'),
    22: descent(patient, 'ethnic-group', 'PID-22', w),
    29: w.time(patient.deceasedDateTime, 'Patient.deceasedDateTime'),
    30: codeFor(YES_NO, isDead),
    35: w.from('2.4', coded(extensionOf(animal, 'species')?.valueCodeableConcept, 'PID-35', w)),
    36: w.from('2.4', coded(extensionOf(animal, 'breed')?.valueCodeableConcept, 'PID-36', w)),
  });
}

/** All the repetitions from the version on in which the field repeats, and before it the first. */
export function repeatFrom(version: string, repetitions: Repetition[], w: Writer): Field {
  return w.since(version) ? repeat(...repetitions) : repetitions[0];
}

/** Many receivers read only the first repetition of PID-3, so the record number goes there. */
function rank(identifier: Identifier): number {
  if (hasType(identifier, 'MR')) return 0;
  const isNoRecordNumber = ['SS', 'DL', 'AN', 'VN'].some((type) => hasType(identifier, type));
  return isNoRecordNumber || identifier.system === SSN_SYSTEM ? 2 : 1;
}

/** Moved to the destination's zone, a time of birth could fall on another day. */
function birthOf(value: string | undefined, w: Writer): string | undefined {
  return w.time(value, 'Patient.birthDate') && fromFhirDateTime(value ?? '');
}

function maritalStatus(status: CodeableConcept | undefined, w: Writer): string | undefined {
  const fhir = status?.coding?.find(({ system }) => system === `${TERMINOLOGY}v3-MaritalStatus`);
  const standard = tableCode(status, '0002') ?? codeFor(MARITAL_STATUS, fhir?.code);
  return w.code('PID-16', fhir?.code, standard);
}

/** Race or ethnic group: as a feed sent it, else from US Core's extension. */
function descent(patient: Patient, own: 'race' | 'ethnic-group', field: string, w: Writer): Field {
  const usCore = extensionOf(patient, US_CORE + (own === 'race' ? 'race' : 'ethnicity'));
  const sent = ownExtensions(patient, own).flatMap((one) => one.valueCodeableConcept ?? []);
  const categories = extensionsOf(usCore, 'ombCategory').flatMap(({ valueCoding }) =>
    valueCoding ? [{ coding: [valueCoding] }] : [],
  );
  const all = codedAll(sent.length > 0 ? sent : categories, field, w);
  // These fields were one bare code in 2.3.
  return w.since('2.3.1') ? repeat(...all) : all[0]?.[0];
}

function extensionOf(element: Element | undefined, url: string): Extension | undefined {
  return extensionsOf(element, url)[0];
}

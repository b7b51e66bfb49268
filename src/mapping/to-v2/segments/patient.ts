import type { CodeableConcept, Element, Extension, Identifier, Patient } from 'fhir/r4.js';
import { fromFhirDateTime } from '../../../v2/time.js';
import { repeat, type Field, type Repetition } from '../../../v2/write.js';
import { SSN_SYSTEM } from '../../authorities.js';
import { TERMINOLOGY } from '../../coding-systems.js';
import { MARITAL_STATUS, SEX, YES_NO } from '../../tables/people.js';
import { codeFor } from '../../tables/table.js';
import { coded, codedAll, tableCode, type Coded } from '../datatypes/coded.js';
import { byStanding, xad, xpn, xtnAll } from '../datatypes/contact.js';
import { cx, sendable } from '../datatypes/identifier.js';
import { hasType } from '../numbers.js';
import type { Writer } from '../writer.js';

const CORE = 'http://hl7.org/fhir/StructureDefinition/';
const US_CORE = 'http://hl7.org/fhir/us/core/StructureDefinition/';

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
    10: repeatFrom('2.3.1', ombCategories(patient, 'us-core-race', 'PID-10', w), w),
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
    22: repeatFrom('2.3.1', ombCategories(patient, 'us-core-ethnicity', 'PID-22', w), w),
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

function ombCategories(patient: Patient, name: string, field: string, w: Writer): Coded[] {
  const codings = (extensionOf(patient, US_CORE + name)?.extension ?? []).flatMap(
    ({ url, valueCoding }) => (url === 'ombCategory' && valueCoding ? [valueCoding] : []),
  );
  const all = codedAll(
    codings.map((coding) => ({ coding: [coding] })),
    field,
    w,
  );
  // These fields were a bare code in 2.3.
  return w.since('2.3.1') ? all : all.map((components) => components.slice(0, 1));
}

function extensionOf(element: Element | undefined, url: string): Extension | undefined {
  // The shape of a primitive's `_element` is not checked when the order is gathered.
  const extensions: unknown = element?.extension;
  if (!Array.isArray(extensions)) return undefined;
  return (extensions as (Extension | null)[]).find((one) => one?.url === url) ?? undefined;
}

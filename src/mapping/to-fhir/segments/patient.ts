import type {
  Address,
  CodeableConcept,
  Extension,
  Patient,
  PatientCommunication,
} from 'fhir/r4.js';
import { EXTENSION_BASE } from '../../../fhir/model/names.js';
import type { SharedDraft } from '../../../fhir/model/order-message.js';
import type { Segment, Value } from '../../../v2/message.js';
import { TERMINOLOGY } from '../../coding-systems.js';
import { LANGUAGE, MARITAL_STATUS, SEX, YES_NO } from '../../tables/people.js';
import type { Context } from '../context.js';
import { addressesOf } from '../datatypes/address.js';
import { concept, fromTable, translated } from '../datatypes/coded.js';
import { displayName, personName } from '../datatypes/name.js';
import { organizationReference } from '../datatypes/organization.js';
import { practitioner } from '../datatypes/practitioner.js';
import { positiveInteger } from '../datatypes/quantity.js';
import { furtherEmail, homeTelecom, telecom, workTelecom } from '../datatypes/telecom.js';
import { dateTime, readTime } from '../datatypes/time.js';
import { clearedBy, concat, conceptExtension, each, HL7_EXTENSION } from '../elements.js';
import { ifAny, list, one, type Clearable } from '../elements.js';
import { patientIdentifiers } from './patient-identifiers.js';

const CLEARABLE: Clearable = [
  [5, 'name'],
  [7, 'birthDate'],
  [8, 'gender'],
  [11, 'address'],
  [13, 'telecom'],
  [14, 'telecom(work)'],
  [15, 'communication'],
  [16, 'maritalStatus'],
  [29, 'deceased[x]'],
];

const race = fromTable('0005');
const ethnicGroup = fromTable('0189');
const religion = fromTable('0006');

/** PID and PD1. Undefined if the PID has no identifier that a patient may be matched on. */
export function mapPatient(
  context: Context,
  pid: Segment,
  pd1: Segment | undefined,
): SharedDraft<Patient> | undefined {
  const { all, identity } = patientIdentifiers(context, pid);
  if (identity.length === 0) return undefined;

  const birth = one(context, pid, 7, readTime);
  const hasBirthTime = birth?.clock !== undefined && birth.clock !== '00:00:00';
  const deceasedDateTime = one(context, pid, 29, dateTime);
  const multipleBirthInteger = one(context, pid, 25, birthOrder);
  const { addresses, birthplace } = addressesOf(context, pid.repetitions(11));
  const resource: Patient = {
    resourceType: 'Patient',
    meta: context.meta,
    extension: extensions(context, pid, birthplace),
    identifier: all,
    name: concat(each(context, pid, 5, personName), each(context, pid, 9, personName)),
    telecom: concat(
      each(context, pid, 13, homeTelecom),
      each(context, pid, 14, workTelecom),
      each(context, pid, 40, telecom),
      each(context, pid, 13, furtherEmail),
      each(context, pid, 14, furtherEmail),
    ),
    gender: one(context, pid, 8, sex),
    birthDate: birth?.date,
    _birthDate: hasBirthTime ? birthTime(context, pid.field(7)) : undefined,
    deceasedBoolean: deceasedDateTime ? undefined : one(context, pid, 30, yesNo),
    deceasedDateTime,
    address: addresses,
    maritalStatus: one(context, pid, 16, maritalStatus),
    multipleBirthBoolean: multipleBirthInteger ? undefined : one(context, pid, 24, yesNo),
    multipleBirthInteger,
    communication: each(context, pid, 15, communication),
    generalPractitioner: concat(
      each(context, pd1, 3, organizationReference),
      each(context, pd1, 4, practitioner),
    ),
  };
  const home = resource.address?.[0];
  if (home) home.district ??= pid.text(12) || undefined;

  const fullUrl = context.newUrl();
  const display = displayName(resource.name?.[0]) ?? identity[0]?.value;
  context.subject = context.patient = { reference: fullUrl, display };
  return { fullUrl, resource, identity, cleared: clearedBy(pid, CLEARABLE) };
}

export function sex(context: Context, value: Value): Patient['gender'] {
  return context.lookUp(value, SEX, 'a sex of table 0001');
}

function yesNo(context: Context, value: Value): boolean | undefined {
  return context.lookUp(value, YES_NO, 'Y or N');
}

// Senders write 0 for a single birth.
function birthOrder(context: Context, nm: Value): number | undefined {
  return nm.text === '0' ? undefined : positiveInteger(context, nm);
}

function birthTime(context: Context, ts: Value): Patient['_birthDate'] {
  const url = `${HL7_EXTENSION}patient-birthTime`;
  return { extension: [{ url, valueDateTime: dateTime(context, ts) }] };
}

function maritalStatus(context: Context, cwe: Value): CodeableConcept | undefined {
  return translated(context, cwe, 'HL70002', MARITAL_STATUS, `${TERMINOLOGY}v3-MaritalStatus`);
}

/** FHIR takes only BCP 47 here, so a language in any other code is given as text. */
export function communication(context: Context, cwe: Value): PatientCommunication | undefined {
  const sent = context.code(cwe);
  const text = cwe.part(2) || sent;
  if (text === '') return undefined;
  const code = LANGUAGE.get(sent.toLowerCase());
  return { language: { coding: code ? [{ system: 'urn:ietf:bcp:47', code }] : undefined, text } };
}

function extensions(
  context: Context,
  pid: Segment,
  born: Address | undefined,
): Extension[] | undefined {
  const maidenName = pid.text(6);
  const birthPlace = ifAny({ ...born, text: pid.field(23).fullText.trim() || born?.text });
  const animal = list(
    conceptExtension('species', one(context, pid, 35, concept)),
    conceptExtension('breed', one(context, pid, 36, concept)),
  );
  const coded = (url: string, concepts?: CodeableConcept[]): Extension[] | undefined =>
    concepts?.map((valueCodeableConcept) => ({ url, valueCodeableConcept }));
  const nested = (name: string, field: number): Extension[] | undefined =>
    coded('code', each(context, pid, field, concept))?.map((code) => ({
      url: HL7_EXTENSION + name,
      extension: [code],
    }));
  return concat(
    list<Extension>(
      maidenName && { url: `${HL7_EXTENSION}patient-mothersMaidenName`, valueString: maidenName },
      birthPlace && {
        url: `${HL7_EXTENSION}patient-birthPlace`,
        valueAddress: birthPlace,
      },
      conceptExtension(`${HL7_EXTENSION}patient-religion`, one(context, pid, 17, religion)),
      animal?.[0]?.url === 'species'
        ? { url: `${HL7_EXTENSION}patient-animal`, extension: animal }
        : '',
    ),
    coded(`${EXTENSION_BASE}race`, each(context, pid, 10, race)),
    coded(`${EXTENSION_BASE}ethnic-group`, each(context, pid, 22, ethnicGroup)),
    nested('patient-citizenship', 26),
    nested('patient-nationality', 28),
  );
}

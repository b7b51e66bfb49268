import type { CodeableConcept, Reference, RelatedPerson } from 'fhir/r4.js';
import type { Segment, Value } from '../../../v2/message.js';
import { TERMINOLOGY } from '../../coding-systems.js';
import { RELATIONSHIP } from '../../tables/people.js';
import type { Context } from '../context.js';
import { address } from '../datatypes/address.js';
import { fromTable, keyOf, translated } from '../datatypes/coded.js';
import { extendedIdentifier } from '../datatypes/identifier.js';
import { displayName, personName } from '../datatypes/name.js';
import { homeTelecom, telecom, workTelecom } from '../datatypes/telecom.js';
import { date, period } from '../datatypes/time.js';
import { concat, each, list, one } from '../elements.js';
import { communication, sex } from './patient.js';

const contactRole = fromTable('0131');

/** NK1, as a RelatedPerson. For an organization, that is its contact person. */
export function mapNextOfKin(context: Context, nk1: Segment): Reference | undefined {
  const organization = nk1.field(13).whole(1);
  const name =
    each(context, nk1, 2, personName) ??
    each(context, nk1, 30, personName) ??
    list(organization && { text: organization });
  const resource: RelatedPerson = {
    resourceType: 'RelatedPerson',
    meta: context.meta,
    identifier: each(context, nk1, 33, extendedIdentifier),
    patient: context.patient as Reference,
    relationship: list(one(context, nk1, 3, relationship), one(context, nk1, 7, contactRole)),
    name,
    telecom: concat(
      each(context, nk1, 5, homeTelecom),
      each(context, nk1, 6, workTelecom),
      each(context, nk1, 31, telecom),
      each(context, nk1, 40, telecom),
    ),
    gender: one(context, nk1, 15, sex),
    birthDate: one(context, nk1, 16, date),
    address: concat(each(context, nk1, 4, address), each(context, nk1, 32, address)),
    period: period(context, nk1.field(8), nk1.field(9)),
    communication: each(context, nk1, 20, communication),
  };
  if (!name && !resource.telecom && !resource.address && !resource.identifier) return undefined;
  const who = displayName(name?.[0]) ?? organization;
  const key = `${keyOf(resource.relationship?.[0])}|${who.toUpperCase()}`;
  return { reference: context.addPatientPart(key, resource), display: who || undefined };
}

/** What somebody is to the patient, by table 0063. */
export function relationship(context: Context, cwe: Value): CodeableConcept | undefined {
  return translated(context, cwe, 'HL70063', RELATIONSHIP, `${TERMINOLOGY}v3-RoleCode`);
}

import type { Coverage, CoverageClass, Reference } from 'fhir/r4.js';
import type { Segment } from '../../../v2/message.js';
import { TERMINOLOGY } from '../../coding-systems.js';
import { INSURED_RELATIONSHIP } from '../../tables/people.js';
import type { Context } from '../context.js';
import { address, businessAddress } from '../datatypes/address.js';
import { concept, hl7Concept, translated } from '../datatypes/coded.js';
import { extendedIdentifier, setApart } from '../datatypes/identifier.js';
import { displayName, personName } from '../datatypes/name.js';
import {
  namedOrganization,
  organization,
  organizationId,
  type Party,
} from '../datatypes/organization.js';
import { isPlaceholder } from '../datatypes/placeholder.js';
import { businessTelecom } from '../datatypes/telecom.js';
import { date, period } from '../datatypes/time.js';
import { each, list, one, unknownValue } from '../elements.js';
import { sex } from './patient.js';

/** IN1, as a Coverage that is known by its insurer, plan and policy. */
export function mapInsurance(context: Context, in1: Segment): Reference | undefined {
  const insurer = insurerOf(context, in1);
  const plan = in1.text(2);
  const policy = in1.text(36);
  const member = in1.text(49);
  if (!insurer && !plan && !policy && !member && !in1.text(2, 2)) return undefined;

  const key = `${in1.text(3) || in1.text(4)}|${plan}|${policy || member}`;
  const system = `${TERMINOLOGY}subscriber-relationship`;
  const isSelf = /^SELF?$/i.test(context.code(in1.field(17)));
  const resource: Coverage = {
    resourceType: 'Coverage',
    meta: context.meta,
    identifier: each(context, in1, 49, (_, cx) => extendedIdentifier(context, cx, 'MB')),
    status: 'active',
    type: one(context, in1, 15, concept),
    policyHolder: organization(context, in1.field(11))?.reference,
    subscriber: isSelf ? context.patient : subscriber(context, in1, key),
    subscriberId: policy || member || undefined,
    beneficiary: context.patient as Reference,
    relationship: translated(context, in1.field(17), 'HL70063', INSURED_RELATIONSHIP, system),
    period: period(context, in1.field(12), in1.field(13)),
    payor: [insurer?.reference ?? unknownValue()],
    class: list(
      coverageClass('plan', plan, in1.field(2).whole(2)),
      coverageClass('group', in1.text(8), in1.field(9).whole(1)),
    ),
    order: /^[1-9]$/.test(in1.text(22)) ? Number(in1.text(22)) : undefined,
  };
  return { reference: context.addPatientPart(key, resource), display: insurer?.reference.display };
}

function insurerOf(context: Context, in1: Segment): Party | undefined {
  const contacts = {
    address: each(context, in1, 5, businessAddress),
    telecom: each(context, in1, 7, businessTelecom),
  };
  const id = isPlaceholder(in1.text(3))
    ? organizationId(context, in1.field(4))
    : extendedIdentifier(context, in1.field(3));
  // A site counts its insurers from 1, and its own clinics too.
  return namedOrganization(context, in1.field(4).whole(1), id && setApart(id, 'insurer'), contacts);
}

function subscriber(context: Context, in1: Segment, key: string): Reference | undefined {
  const name = each(context, in1, 16, personName);
  if (!name) return undefined;
  const display = displayName(name[0]);
  if (display === context.patient?.display && in1.text(17) === '') return { display };
  const reference = context.addPatientPart(`subscriber|${key}`, {
    resourceType: 'RelatedPerson',
    meta: context.meta,
    patient: context.patient as Reference,
    name,
    gender: one(context, in1, 43, sex),
    birthDate: one(context, in1, 18, date),
    address: each(context, in1, 19, address),
  });
  return { reference, display };
}

function coverageClass(type: string, id: string, name: string): CoverageClass | undefined {
  if (!id && !name) return undefined;
  return { type: hl7Concept('coverage-class', type), value: id || name, name: name || undefined };
}

import type { Reference, RelatedPerson } from 'fhir/r4.js';
import type { Segment } from '../../../v2/message.js';
import type { Context } from '../context.js';
import { address, businessAddress } from '../datatypes/address.js';
import { hl7Concept } from '../datatypes/coded.js';
import { extendedIdentifier, setApart } from '../datatypes/identifier.js';
import { displayName, personName } from '../datatypes/name.js';
import { organization } from '../datatypes/organization.js';
import { isPlaceholder } from '../datatypes/placeholder.js';
import { businessTelecom, homeTelecom, workTelecom } from '../datatypes/telecom.js';
import { date, period } from '../datatypes/time.js';
import { concat, each, list, one } from '../elements.js';
import { relationship } from './next-of-kin.js';
import { sex } from './patient.js';

/** GT1: the patient, an Organization, or a RelatedPerson who is known by name. */
export function mapGuarantor(context: Context, gt1: Segment): Reference | undefined {
  if (/^SELF?$/i.test(context.code(gt1.field(11)))) return context.patient;
  const name = each(context, gt1, 3, personName);
  const display = displayName(name?.[0]);
  if (!display) {
    return one(context, gt1, 21, (_, xon) =>
      organization(context, xon, {
        address: each(context, gt1, 5, businessAddress),
        telecom: concat(
          each(context, gt1, 6, businessTelecom),
          each(context, gt1, 7, businessTelecom),
        ),
      }),
    )?.reference;
  }
  const resource: RelatedPerson = {
    resourceType: 'RelatedPerson',
    meta: context.meta,
    identifier: each(context, gt1, 2, (_, cx) => {
      const id = isPlaceholder(cx.text) ? undefined : extendedIdentifier(context, cx);
      return id && setApart(id, 'guarantor');
    }),
    patient: context.patient as Reference,
    relationship: list(one(context, gt1, 11, relationship), hl7Concept('v3-RoleClass', 'GUAR')),
    name,
    telecom: concat(each(context, gt1, 6, homeTelecom), each(context, gt1, 7, workTelecom)),
    gender: one(context, gt1, 9, sex),
    birthDate: one(context, gt1, 8, date),
    address: each(context, gt1, 5, address),
    period: period(context, gt1.field(13), gt1.field(14)),
  };
  return {
    reference: context.addPatientPart(`guarantor|${display.toUpperCase()}`, resource),
    display,
  };
}

import type { Reference } from 'fhir/r4.js';
import type { Segment } from '../../../v2/message.js';
import { table } from '../../tables/table.js';
import type { Context } from '../context.js';
import { address, businessAddress } from '../datatypes/address.js';
import { location } from '../datatypes/location.js';
import { namedOrganization, organization, type Party } from '../datatypes/organization.js';
import { practitioner, providerIn, role, technician } from '../datatypes/practitioner.js';
import { businessTelecom } from '../datatypes/telecom.js';
import { concat, each, one } from '../elements.js';
import type { OrderGroup } from '../groups.js';

/** PRT-4, table 0912: the parts that an order has a place for. */
const PARTICIPATION = table<'requester' | 'performer' | 'copyTo'>({
  OP: 'requester',
  PO: 'performer',
  TN: 'performer',
  PI: 'performer',
  RT: 'performer',
  RCT: 'copyTo',
});

export interface Participants {
  requester: Reference | undefined;
  performer: Reference[] | undefined;
  location: Reference[] | undefined;
  copyTo: Reference[] | undefined;
}

/** ORC-12, OBR-16, ORC-21 to ORC-24, OBR-28, OBR-32, OBR-34 and PRT. */
export function mapParticipants(context: Context, group: OrderGroup): Participants {
  const { orc, obr } = group;
  const office = { address: each(context, orc, 24, address) };
  const orderer = providerIn(context, orc, 12, office) ?? providerIn(context, obr, 16, office);
  const facility = orc && orderingFacility(context, orc);
  const result: Participants = {
    requester: orderer && role(context, orderer, facility),
    performer: concat(each(context, obr, 34, technician), each(context, obr, 32, technician)),
    location: undefined,
    copyTo: each(context, obr, 28, practitioner),
  };

  let requesterIn: Segment | undefined;
  for (const prt of group.participants) {
    const part = PARTICIPATION.get(context.code(prt.field(4)));
    if (!part || prt.text(2) === 'DE') continue;
    if (part === 'requester' && requesterIn && prt.rawField(5) !== requesterIn.rawField(5)) {
      context.leaveOutFurther(prt, 'ordering provider');
    }
    if (part === 'requester') requesterIn ??= prt;
    if (part === 'requester' && result.requester) continue;
    const reference = participant(context, prt, part === 'requester' ? facility : undefined);
    if (part === 'requester') result.requester = reference;
    else result[part] = withReference(result[part], reference);
    if (part === 'performer') {
      result.location = withReference(result.location, one(context, prt, 9, location));
    }
  }
  result.requester ??= facility?.reference;
  return result;
}

function orderingFacility(context: Context, orc: Segment): Party | undefined {
  const facility = one(context, orc, 21, (_, xon) =>
    organization(context, xon, {
      address: each(context, orc, 22, businessAddress),
      telecom: each(context, orc, 23, businessTelecom),
    }),
  );
  return facility ?? namedOrganization(context, orc.field(17).whole(2), undefined);
}

function participant(context: Context, prt: Segment, facility?: Party): Reference | undefined {
  const contacts = {
    address: each(context, prt, 14, businessAddress),
    telecom: each(context, prt, 15, businessTelecom),
  };
  const person = providerIn(context, prt, 5, contacts);
  const employer = organization(context, prt.field(8), person ? undefined : contacts);
  return role(context, person, employer ?? facility);
}

// Senders of version 2.7 on name a person both in the OBR and in a PRT.
function withReference(all: Reference[] | undefined, added?: Reference): Reference[] | undefined {
  const isThere = ({ reference, display }: Reference): boolean =>
    reference === added?.reference && display === added?.display;
  return !added || all?.some(isThere) ? all : [...(all ?? []), added];
}

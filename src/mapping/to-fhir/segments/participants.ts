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

  const lists = {
    performer: referenceList(result.performer),
    location: referenceList(undefined),
    copyTo: referenceList(result.copyTo),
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
    else result[part] = lists[part](reference);
    if (part === 'performer') result.location = lists.location(one(context, prt, 9, location));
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

/** Gives the function that adds to a list, once: senders of 2.7 on name a person in the OBR and in a PRT. */
function referenceList(
  all: Reference[] | undefined,
): (added?: Reference) => Reference[] | undefined {
  const nameOf = ({ reference, display }: Reference): string => `${reference} ${display}`;
  let names: Set<string> | undefined;
  return (added) => {
    names ??= new Set(all?.map(nameOf));
    if (added && names.size < names.add(nameOf(added)).size) (all ??= []).push(added);
    return all;
  };
}

import type {
  HumanName,
  Identifier,
  Location,
  Organization,
  Practitioner,
  Reference,
} from 'fhir/r4.js';
import { follow } from '../../../fhir/model/order-graph.js';
import { repeat, type Component, type Field } from '../../../v2/write.js';
import { NPI_SYSTEM } from '../../authorities.js';
import type { Writer } from '../writer.js';
import { byStanding, nameParts, nameType, representation } from './contact.js';
import { hd, isKnownTo, isSocialSecurityNumber, sendable, typeOf } from './identifier.js';

/** Whom a reference names, with a PractitionerRole opened up. */
export interface Party {
  /** A reference to a Practitioner, or one that only names or numbers a person. */
  person?: Reference;
  organization?: Organization;
  /** The role, and then the person: what holds their numbers and addresses. */
  contacts: Pick<Practitioner, 'telecom' | 'address'>[];
}

/** The components of PL, by the physical type of a Location. */
const PL_COMPONENT: Readonly<Record<string, number>> = {
  wa: 1,
  ro: 2,
  bd: 3,
  si: 4,
  bu: 7,
  lvl: 8,
};

export function partyOf(reference: Reference | undefined, w: Writer): Party {
  const role = follow(w.graph, reference, 'PractitionerRole');
  const who = role ? role.practitioner : reference;
  const organization = organizationOf(role ? role.organization : reference, w, role !== undefined);
  const practitioner = follow(w.graph, who, 'Practitioner');
  const isPerson = practitioner || (who && !w.graph.targets.has(who) && (role || !organization));
  return {
    person: isPerson ? who : undefined,
    organization,
    contacts: [role, practitioner].filter((one) => one !== undefined),
  };
}

/** The Organization, or what the reference itself says of it if it `isOne` or says that it is. */
export function organizationOf(
  reference: Reference | undefined,
  w: Writer,
  isOne: boolean,
): Organization | undefined {
  if (!reference || w.graph.targets.has(reference)) {
    return follow(w.graph, reference, 'Organization');
  }
  const { type, reference: address = '', display, identifier } = reference;
  if (!isOne && type !== 'Organization' && !address.includes('Organization/')) return undefined;
  if (!display && !identifier) return undefined;
  return { resourceType: 'Organization', name: display, identifier: sendable([identifier]) };
}

/** XON. Its identifier had to be a number before 2.5. */
export function xon(organization: Organization | undefined, w: Writer): Component[] | undefined {
  if (!organization) return undefined;
  const { name } = organization;
  const id = bestKnown(sendable(organization.identifier), w);
  if (!id || !(w.since('2.5') || /^\d+$/.test(id.value ?? ''))) return [name];
  const assigned = ['', '', hd(id, w), typeOf(id)];
  return [
    name,
    '',
    w.before('2.5', () => id.value),
    ...assigned,
    '',
    '',
    w.from('2.5', () => id.value),
  ];
}

/** PL, from a Location and those that it is part of. */
export function pl(reference: Reference | undefined, w: Writer): Component[] | undefined {
  const chain = new Set<Location>();
  let place = follow(w.graph, reference, 'Location');
  for (; place && !chain.has(place); place = follow(w.graph, place.partOf, 'Location')) {
    chain.add(place);
  }
  if (chain.size === 0) return reference?.display ? [reference.display] : undefined;
  const sent = plAsSent([...chain][0]);
  if (sent) {
    for (const one of chain) w.covers(one);
    return sent;
  }

  const components: Component[] = Array.from({ length: 8 }, () => undefined);
  for (const { physicalType, name, identifier } of chain) {
    const type = physicalType?.coding?.[0]?.code ?? '';
    const component = Object.hasOwn(PL_COMPONENT, type) ? PL_COMPONENT[type]! : 1;
    components[component - 1] ??= name ?? sendable(identifier)[0]?.value;
  }
  return components;
}

/** A PL that came by a feed is one Location, whose identifier ends in its components. */
function plAsSent({ identifier, name }: Partial<Location> = {}): Component[] | undefined {
  const path = identifier?.find(({ system }) => system === 'urn:ordergate:location')?.value;
  const steps = path?.split('/').slice(-6) ?? [];
  // The name tells whether a slash in a component has shifted them.
  if (steps.length < 6 || steps.filter(Boolean).join(', ') !== name) return undefined;
  const [facility, building, floor, pointOfCare, room, bed] = steps;
  return [pointOfCare, room, bed, facility, '', '', building, floor];
}

/** XCN, for a field in which each repetition is another person. */
export function xcn(reference: Reference | undefined, w: Writer): Component[] | undefined {
  const { ids, names } = identityOf(partyOf(reference, w).person, w);
  return asXcn(bestKnown(ids, w), names[0], w);
}

/** For a field whose repetitions are one person: under each id, and in each script. */
export function xcnAll(person: Reference | undefined, w: Writer): Field {
  const { ids, names } = identityOf(person, w);
  const id = bestKnown(ids, w);
  const [name] = names;
  if (w.isLoi) return asXcn(id, name, w);
  const scripts = names.slice(1).filter((other) => representation(other) !== representation(name));
  return repeat(
    asXcn(id, name, w),
    ...ids.filter((other) => other !== id).map((other) => asXcn(other, name, w)),
    ...(w.since('2.3.1') ? scripts : []).filter(representation).map((other) => asXcn(id, other, w)),
  );
}

function identityOf(
  person: Reference | undefined,
  w: Writer,
): { ids: Identifier[]; names: HumanName[] } {
  const practitioner = follow(w.graph, person, 'Practitioner');
  const names = byStanding(practitioner?.name, w);
  const ids = sendable([...(practitioner?.identifier ?? []), person?.identifier]);
  return {
    ids: ids.filter((id) => !isSocialSecurityNumber(id)),
    names: names.length > 0 ? names : byStanding([{ text: person?.display }], w),
  };
}

/** The id under an authority that the destination knows, else for LOI the NPI, else the first. */
function bestKnown(ids: Identifier[], w: Writer): Identifier | undefined {
  const npi = w.isLoi ? ids.find(({ system }) => system === NPI_SYSTEM) : undefined;
  return ids.find((id) => isKnownTo(id, w)) ?? npi ?? ids[0];
}

function asXcn(
  id: Identifier | undefined,
  name: HumanName | undefined,
  w: Writer,
): Component[] | undefined {
  if (!id && !name) return undefined;
  const script = w.from('2.3.1', () => representation(name));
  const assigned = [id && hd(id, w), nameType(name, w), '', '', id && typeOf(id)];
  return [id?.value, ...nameParts(name), '', '', ...assigned, '', script];
}

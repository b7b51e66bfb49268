import type { ContactPoint, Location, Organization, Reference } from 'fhir/r4.js';
import { follow } from '../../../fhir/model/order-graph.js';
import type { Component } from '../../../v2/write.js';
import type { Writer } from '../writer.js';
import { byStanding, nameParts } from './contact.js';
import { hd, sendable, typeOf } from './identifier.js';

/** Whom a reference names, with a PractitionerRole opened up. */
export interface Party {
  /** XCN. */
  person?: Component[];
  organization?: Organization;
  telecom: ContactPoint[];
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

export function partyOf(reference: Reference | undefined, element: string, w: Writer): Party {
  w.expect(reference, element, 'Practitioner', 'PractitionerRole', 'Organization');
  const role = follow(w.graph, reference, 'PractitionerRole');
  const who = role ? role.practitioner : reference;
  const organization = organizationOf(role ? role.organization : reference, w, role !== undefined);
  const practitioner = follow(w.graph, who, 'Practitioner');
  const isPerson = practitioner || (who && !w.graph.targets.has(who) && (role || !organization));
  return {
    person: isPerson && who ? xcn(who, w) : undefined,
    organization,
    telecom: role?.telecom ?? practitioner?.telecom ?? [],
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
  const [id] = sendable(organization.identifier);
  if (!id || !(w.since('2.5') || /^\d+$/.test(id.value ?? ''))) return [name];
  const assigned = ['', '', hd(id, w), typeOf(id)];
  return [name, '', w.before('2.5', id.value), ...assigned, '', '', w.from('2.5', id.value)];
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
  if (sent) return sent;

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

function xcn(reference: Reference, w: Writer): Component[] | undefined {
  const practitioner = follow(w.graph, reference, 'Practitioner');
  const [id] = sendable([...(practitioner?.identifier ?? []), reference.identifier]);
  const [name] = byStanding([...(practitioner?.name ?? []), { text: reference.display }]);
  if (!id) return name && ['', ...nameParts(name)];
  return [id.value, ...nameParts(name), '', '', hd(id, w), '', '', '', typeOf(id)];
}

import type { Identifier, Organization, Reference } from 'fhir/r4.js';
import type { Value } from '../../../v2/message.js';
import type { Context } from '../context.js';
import { readAuthority } from '../sender.js';
import { derivedIdentifier, identifier } from './identifier.js';
import { isPlaceholder } from './placeholder.js';

/** A person or an organization. */
export interface Party {
  reference: Reference;
  /** Tells it from any other, in every message. */
  key: string;
}

export type Contacts = Pick<Organization, 'address' | 'telecom'>;

/** XON. */
export function organization(context: Context, xon: Value, contacts?: Contacts): Party | undefined {
  return namedOrganization(context, xon.whole(1), organizationId(context, xon), contacts);
}

/** XON.10, and before version 2.5 XON.3. */
export function organizationId(context: Context, xon: Value): Identifier | undefined {
  const value = xon.part(10) || xon.part(3);
  if (isPlaceholder(value)) return undefined;
  return identifier(context, value, readAuthority(xon.component(6)), xon.part(7));
}

export function organizationReference(context: Context, xon: Value): Reference | undefined {
  return organization(context, xon)?.reference;
}

/** One with no id is known by its name, among its sender's organizations. */
export function namedOrganization(
  context: Context,
  name: string,
  sentId: Identifier | undefined,
  contacts?: Contacts,
): Party | undefined {
  if (!sentId && !name) return undefined;
  const id = sentId ?? derivedIdentifier('organization', context.sender.system, name);
  const display = name || undefined;
  const reference = context.share('Organization', id, () => ({
    resourceType: 'Organization',
    meta: context.meta,
    identifier: [id],
    name: display,
    telecom: contacts?.telecom,
    address: contacts?.address,
  }));
  return { reference: { reference, display }, key: `${id.system}/${id.value}` };
}

import type { Identifier, Practitioner, Reference } from 'fhir/r4.js';
import type { Value } from '../../../v2/message.js';
import type { Authority } from '../../authorities.js';
import type { Context } from '../context.js';
import { list } from '../elements.js';
import { readAuthority } from '../sender.js';
import { derivedIdentifier, identifier } from './identifier.js';
import { displayName, providerName } from './name.js';
import type { Contacts, Party } from './organization.js';
import { isPlaceholder } from './placeholder.js';

const NPI: Authority = { namespace: 'NPI' };

/** XCN. Somebody with no id cannot be found again, and is only named. */
export function practitioner(context: Context, xcn: Value): Reference | undefined {
  return provider(context, xcn)?.reference;
}

/** As `practitioner`, with addresses and numbers, and with what a role needs to know. */
export function provider(context: Context, xcn: Value, contacts?: Contacts): Party | undefined {
  if (xcn.raw === '') return undefined;
  const value = xcn.text;
  if (isPlaceholder(value)) return person(context, xcn, undefined, contacts);
  const type = context.code(xcn.component(13));
  const sent = xcn.component(9);
  const authority = sent.isEmpty && type === 'NPI' ? NPI : readAuthority(sent);
  return person(context, xcn, identifier(context, value, authority, type), contacts);
}

/** NDL, whose first component is a CNN: an XCN with the authority in parts 9 to 11. */
export function technician(context: Context, ndl: Value): Reference | undefined {
  const cnn = ndl.component(1);
  // Many senders write the person in components, as in an XCN.
  const isXcn = cnn.peek(2) === '' && /^\p{L}/u.test(ndl.peek(2));
  if (isXcn) return practitioner(context, ndl);
  const value = cnn.text;
  const id = isPlaceholder(value)
    ? undefined
    : identifier(context, value, readAuthority(cnn, 9), '');
  return person(context, cnn, id, undefined)?.reference;
}

function person(
  context: Context,
  xcn: Value,
  id: Identifier | undefined,
  contacts: Contacts | undefined,
): Party | undefined {
  const name = providerName(context, xcn);
  const display = displayName(name);
  if (!id) return display ? { reference: { display }, key: display } : undefined;
  const reference = context.share('Practitioner', id, (): Practitioner => ({
    resourceType: 'Practitioner',
    meta: context.meta,
    identifier: [id],
    name: list(name),
    telecom: contacts?.telecom,
    address: contacts?.address,
  }));
  return { reference: { reference, display }, key: `${id.system}/${id.value}` };
}

/** A person at an organization, as a PractitionerRole; or whichever of the two there is. */
export function role(context: Context, who?: Party, where?: Party): Reference | undefined {
  if (!who || !where) return (who ?? where)?.reference;
  const id = derivedIdentifier('role', who.key, where.key);
  const reference = context.share('PractitionerRole', id, () => ({
    resourceType: 'PractitionerRole',
    meta: context.meta,
    identifier: [id],
    practitioner: who.reference,
    organization: where.reference,
  }));
  return { reference, display: who.reference.display ?? where.reference.display };
}

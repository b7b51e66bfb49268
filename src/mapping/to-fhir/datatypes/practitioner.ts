import type { HumanName, Identifier, Practitioner, Reference } from 'fhir/r4.js';
import { areWhollyOtherNames } from '../../../fhir/model/person-names.js';
import type { Segment, Value } from '../../../v2/message.js';
import type { Authority } from '../../authorities.js';
import type { Context } from '../context.js';
import { UNITED_STATES } from '../country.js';
import { list } from '../elements.js';
import { quote } from '../errors.js';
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
  // Other countries call their own providers' numbers NPI too.
  const isNpi =
    sent.isEmpty &&
    type === 'NPI' &&
    (/^\d{10}$/.test(value) || UNITED_STATES.hasSender(context) !== false);
  const authority = isNpi ? NPI : readAuthority(sent);
  return person(context, xcn, identifier(context, value, authority, type), contacts);
}

/** A field for one person. It repeats to give their name in another script. */
export function providerIn(
  context: Context,
  segment: Segment | undefined,
  field: number,
  contacts?: Contacts,
): Party | undefined {
  let party: Party | undefined;
  let id = '';
  for (const xcn of segment?.repetitions(field) ?? []) {
    if (!party) [party, id] = [provider(context, xcn, contacts), xcn.peek()];
    else if (id && xcn.peek() === id) provider(context, xcn);
  }
  return party;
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
  const known = context.sharedResource<Practitioner>('Practitioner', id);
  if (known && name && display) {
    const script = (one: HumanName): string | undefined => one.extension?.[0]?.valueCode;
    const inSameScript = known.name?.filter((other) => script(other) === script(name)) ?? [];
    if (areWhollyOtherNames(inSameScript, [name])) {
      const other = quote(displayName(inSameScript[0]) ?? '');
      const complaint = `gives ${quote(display)} the id ${quote(id.value ?? '')} that the message also gives ${other}`;
      context.advise(xcn.position, `${complaint}, so this person is only named, and not linked`);
      return { reference: { display }, key: display };
    }
    if (inSameScript.length === 0) (known.name ??= []).push(name);
  }
  const reference = context.share('Practitioner', id, (): Practitioner => ({
    resourceType: 'Practitioner',
    meta: context.meta,
    identifier: [id],
    name: list(name),
    telecom: contacts?.telecom,
    address: contacts?.address,
  }));
  // An OBR can only name a person, and the PRT that repeats them has the fax number.
  if (known) {
    known.telecom ??= contacts?.telecom;
    known.address ??= contacts?.address;
  }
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

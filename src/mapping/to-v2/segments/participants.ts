import type { Reference } from 'fhir/r4.js';
import type { Fields } from '../../../v2/write.js';
import { xadAll, xtnAll } from '../datatypes/contact.js';
import { partyOf, pl, xcnAll, xon, type Party } from '../datatypes/party.js';
import { ownExtensions } from '../extensions.js';
import type { Writer } from '../writer.js';

/** From this version on, only PRT names people and organisations. */
export const PRT_ONLY = '2.9';

/** Whom one of the gateway's extensions of the order names. */
export function namedBy(extension: 'entered-by' | 'copy-to', w: Writer): Reference[] {
  return ownExtensions(w.graph.order, extension).flatMap((one) => one.valueReference ?? []);
}

/** The order's PRTs, in the versions that have them. LOI has them only for those who get a copy. */
export function writeParticipants(requester: Party, w: Writer): void {
  if (!w.since('2.7') && !w.isLoi) return;
  let count = 0;
  const add = ({ person, organization }: Party, role: string, more?: Fields): void => {
    if (!person && !organization) return;
    w.add('PRT', {
      1: w.isLoi ? [String(++count), w.destination.name] : undefined,
      2: w.isLoi ? 'AD' : 'UC',
      4: [role, '', 'HL70912'],
      5: xcnAll(person, w),
      8: xon(organization, w),
      ...more,
    });
  };
  if (w.since('2.7')) {
    const { performer = [], locationReference } = w.graph.order;
    add(requester, 'OP');
    for (const [index, reference] of performer.entries()) {
      const party = partyOf(reference, w);
      const place = index === 0 ? pl(locationReference?.[0], w) : undefined;
      add(party, party.person ? 'TN' : 'PO', { 9: place });
    }
  }
  if (w.since(PRT_ONLY)) for (const one of namedBy('entered-by', w)) add(partyOf(one, w), 'EP');
  for (const party of namedBy('copy-to', w).map((one) => partyOf(one, w))) {
    const { contacts } = party;
    add(party, 'RCT', {
      14: xadAll(
        contacts.flatMap(({ address = [] }) => address),
        w,
        1,
      ),
      15: xtnAll(
        contacts.flatMap(({ telecom = [] }) => telecom),
        w,
        5,
      ),
    });
  }
}

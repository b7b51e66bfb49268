import type { Identifier } from 'fhir/r4.js';
import { isBare, isSameIdentifier } from '../../../fhir/model/identifiers.js';
import type { Segment } from '../../../v2/message.js';
import { SSN_SYSTEM } from '../../authorities.js';
import type { Context } from '../context.js';
import {
  extendedIdentifier,
  identifier,
  identifierType,
  setApart,
} from '../datatypes/identifier.js';
import { isPlaceholder } from '../datatypes/placeholder.js';

/** Table 0203: social security, account, visit, licence and insurance numbers name no one record. */
const NOT_RECORD_NUMBERS = new Set(
  'SS SSN SB AN ANC AND ANT BA VN DL DN LN SL MA MC MB SN TAX'.split(' '),
);
/** What senders call an account or a visit in place of table 0203's AN and VN. */
const ACCOUNT_OR_VISIT = /^(?:FIN|ACCT|ACCOUNT|HAR|CSN|ENC|VISIT)(?![A-Z])/;
/** The namespaces under which a social security number comes with no type. */
const SSN_AUTHORITY = /^(?:US)?SS[AN]$/i;

export interface PatientIdentifiers {
  all: Identifier[];
  /** Those that the patient is matched on. */
  identity: Identifier[];
}

/** PID-3, PID-2, PID-4, PID-19 and PID-20. */
export function patientIdentifiers(context: Context, pid: Segment): PatientIdentifiers {
  const { patientIdentifierTypes: listed } = context.feed;
  const all: Identifier[] = [];
  const identity: Identifier[] = [];
  const add = (id: Identifier): boolean =>
    !all.some((other) => isSameIdentifier(other, id)) && all.push(id) > 0;

  for (const field of [3, 2, 4]) {
    const mayIdentify = identity.length === 0;
    for (const cx of pid.repetitions(field)) {
      const id = isPlaceholder(cx.text, context.feed) ? undefined : extendedIdentifier(context, cx);
      if (!id) continue;
      const type = context.code(cx.component(5));
      const kind = type.toUpperCase();
      const isNational = SSN_AUTHORITY.test(cx.peek(4));
      const isSsn = kind === 'SS' || kind === 'SSN' || isNational || id.system === SSN_SYSTEM;
      const isRecord = !isSsn && !NOT_RECORD_NUMBERS.has(kind) && !ACCOUNT_OR_VISIT.test(kind);
      if (!isRecord) {
        add(isSsn && isBare(id) ? socialSecurityNumber(cx.text) : setApart(id, kind || 'SS'));
      } else if (!mayIdentify && isBare(id)) {
        // A bare PID-2 or PID-4 is another system's number, and may equal somebody's PID-3.
        if (!all.some(({ value }) => value === id.value)) add(setApart(id, `PID-${field}`));
        continue;
      } else if (!add(id)) {
        continue;
      }
      const matches = listed?.length ? listed.includes(type) : isRecord;
      if (mayIdentify && matches) identity.push(id);
    }
  }

  if (!isPlaceholder(pid.text(19), context.feed)) add(socialSecurityNumber(pid.text(19)));
  if (!isPlaceholder(pid.text(20))) {
    const state = { namespace: pid.text(20, 2) };
    add(setApart(identifier(context, pid.text(20), state, 'DL'), 'DL'));
  }
  return { all, identity };
}

function socialSecurityNumber(value: string): Identifier {
  return { type: identifierType('SS'), system: SSN_SYSTEM, value };
}

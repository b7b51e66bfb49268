import type { Identifier } from 'fhir/r4.js';
import { isBare, isSameIdentifier } from '../../../fhir/model/identifiers.js';
import type { Segment } from '../../../v2/message.js';
import { configuredSystem, SSN_SYSTEM } from '../../authorities.js';
import type { Context } from '../context.js';
import { UNITED_STATES } from '../country.js';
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
const SSN_FORM = /^\d{3}-\d\d-\d{4}$/;
const ZIP_CODE = /^\d{5}(?:-?\d{4})?$/;
const US_STATES = new Set(
  (
    'AK AL AR AZ CA CO CT DC DE FL GA HI IA ID IL IN KS KY LA MA MD ME MI MN MO MS MT NC ND NE ' +
    'NH NJ NM NV NY OH OK OR PA PR RI SC SD TN TX UT VA VT WA WI WV WY'
  ).split(' '),
);

export interface PatientIdentifiers {
  all: Identifier[];
  /** Those that the patient is matched on. */
  identity: Identifier[];
}

/** PID-3, PID-2, PID-4, PID-19 and PID-20. An MRG has its numbers in other `fields`. */
export function patientIdentifiers(
  context: Context,
  pid: Segment,
  fields = [3, 2, 4],
): PatientIdentifiers {
  const { patientIdentifierTypes: listed } = context.feed;
  const all: Identifier[] = [];
  const identity: Identifier[] = [];
  const add = (id: Identifier): boolean =>
    !all.some((other) => isSameIdentifier(other, id)) && all.push(id) > 0;

  for (const field of fields) {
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
        add(
          isSsn && isBare(id) ? nationalNumber(context, pid, cx.text) : setApart(id, kind || 'SS'),
        );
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

  if (!isPlaceholder(pid.text(19), context.feed)) add(nationalNumber(context, pid, pid.text(19)));
  if (!isPlaceholder(pid.text(20))) {
    const state = { namespace: pid.text(20, 2) };
    add(setApart(identifier(context, pid.text(20), state, 'DL'), 'DL'));
  }
  return { all, identity };
}

/** PID-19, or a bare number of type SS. Senders outside the US put their own country's number there. */
function nationalNumber(context: Context, pid: Segment, value: string): Identifier {
  const system =
    configuredSystem(context.feed.identifierSystems, 'PID-19') ??
    (isAmerican(context, pid, value) ? SSN_SYSTEM : undefined);
  if (system) return { type: identifierType('SS'), system, value };
  return setApart(identifier(context, value, undefined, 'SS'), 'SS');
}

function isAmerican(context: Context, pid: Segment, value: string): boolean {
  return (
    UNITED_STATES.hasSender(context) ??
    UNITED_STATES.has(pid.peek(11, 6)) ??
    ((US_STATES.has(pid.peek(11, 4)) && ZIP_CODE.test(pid.peek(11, 5))) || SSN_FORM.test(value))
  );
}

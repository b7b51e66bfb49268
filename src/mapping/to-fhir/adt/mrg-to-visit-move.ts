import type { Identifier } from 'fhir/r4.js';
import type { VisitMove } from '../../../fhir/model/adt-message.js';
import { isSameIdentifier } from '../../../fhir/model/identifiers.js';
import type { Segment } from '../../../v2/message.js';
import { ErrorCode, Hl7Error } from '../../../v2/problem.js';
import type { Context } from '../context.js';
import { one } from '../elements.js';
import { problemAt } from '../errors.js';
import { accountNumber, visitNumber } from '../segments/visit.js';
import { noPriorNumber, priorNumbers } from './mrg-to-prior-patient.js';

export interface MoveSegments {
  pid: Segment;
  mrg: Segment;
  /** The PV1 that follows the MRG. */
  pv1?: Segment;
}

/** A44: the account in MRG-3 goes from the patient in MRG-1 to the one in the PID. */
export function mapAccountMove(
  context: Context,
  { pid, mrg }: MoveSegments,
  patient: Identifier[],
): VisitMove {
  const from = priorNumbers(context, mrg, patient);
  if (from.length === 0) throw noPriorNumber(mrg);
  const newAccount = one(context, pid, 18, accountNumber);
  // An account that keeps its number is often given only in PID-18.
  const account = one(context, mrg, 3, accountNumber) ?? newAccount;
  if (!account) throw lacks(mrg, 3, 'names no account to move, nor does PID-18');
  return { from, account, newAccount };
}

/** A45: the visit in MRG-5 goes to the account in PID-18, and so to that account's patient. */
export function mapVisitMove(
  context: Context,
  { pid, mrg, pv1 }: MoveSegments,
  patient: Identifier[],
): VisitMove {
  const newNumber = one(context, pv1, 19, visitNumber);
  const visit = one(context, mrg, 5, visitNumber) ?? newNumber;
  if (!visit) throw lacks(mrg, 5, 'names no visit to move, nor does PV1-19');
  const from = priorNumbers(context, mrg, patient);
  return {
    from: from.length > 0 ? from : 'any',
    visit,
    account: one(context, mrg, 3, accountNumber),
    newAccount: one(context, pid, 18, accountNumber),
    newNumber,
  };
}

/** The account in MRG-3 becomes the one in PID-18. Undefined unless both are sent, and differ. */
export function accountChange(context: Context, { pid, mrg }: MoveSegments): VisitMove | undefined {
  const account = one(context, mrg, 3, accountNumber);
  const newAccount = one(context, pid, 18, accountNumber);
  if (!account || !newAccount || isSameIdentifier(account, newAccount)) return undefined;
  return { from: 'subject', account, newAccount };
}

/** A35, A41 and A49, which change an account and nothing else. */
export function mapAccountChange(context: Context, segments: MoveSegments): VisitMove {
  const change = accountChange(context, segments);
  if (change) return change;
  throw lacks(segments.mrg, 3, 'and PID-18 must name the former account and the new one');
}

/** A50: the visit number in MRG-5 becomes the one in PV1-19. */
export function mapVisitNumberChange(context: Context, { mrg, pv1 }: MoveSegments): VisitMove {
  const visit = one(context, mrg, 5, visitNumber);
  const newNumber = one(context, pv1, 19, visitNumber);
  if (visit && newNumber) return { from: 'subject', visit, newNumber };
  throw lacks(mrg, 5, 'and PV1-19 must name the former visit number and the new one');
}

function lacks({ position }: Segment, field: number, complaint: string): Hl7Error {
  return new Hl7Error(problemAt({ ...position, field }, ErrorCode.requiredField, complaint));
}

import type { Identifier, Patient } from 'fhir/r4.js';
import type { PriorPatient } from '../../../fhir/model/adt-message.js';
import { identifierType, isBare, isSameIdentifier } from '../../../fhir/model/identifiers.js';
import type { SharedDraft } from '../../../fhir/model/order-message.js';
import type { Segment } from '../../../v2/message.js';
import { ErrorCode, Hl7Error } from '../../../v2/problem.js';
import type { Context } from '../context.js';
import { personName } from '../datatypes/name.js';
import { each } from '../elements.js';
import { problemAt } from '../errors.js';
import { patientIdentifiers } from '../segments/patient-identifiers.js';

/** MRG-1, MRG-4 and MRG-2 are to the prior patient what PID-3, PID-2 and PID-4 are to the patient. */
const PRIOR_NUMBERS = [1, 4, 2];

/**
 * The record numbers in an MRG that pair with the PID's by type; all of them if none does. One that
 * is sent bare takes the authority of its counterpart.
 */
export function priorNumbers(context: Context, mrg: Segment, current: Identifier[]): Identifier[] {
  const { identity } = patientIdentifiers(context, mrg, PRIOR_NUMBERS);
  const paired = identity.flatMap((prior) => {
    const counterpart =
      current.find((one) => typeOf(one) === typeOf(prior)) ??
      current.find((one) => !typeOf(one) || !typeOf(prior));
    if (!counterpart) return [];
    if (!isBare(prior) || isBare(counterpart)) return prior;
    const { type, system, assigner } = counterpart;
    return { type, system, value: prior.value, assigner };
  });
  return paired.length > 0 ? paired : identity;
}

/**
 * The MRG of a merge or of a changed number. Undefined if it gives up no number of the PID's.
 * A number that is given up is taken out of `subject`, as some senders still list it in PID-3.
 */
export function mapPriorPatient(
  context: Context,
  mrg: Segment,
  subject: SharedDraft<Patient>,
): PriorPatient | undefined {
  const numbers = priorNumbers(context, mrg, subject.identity);
  if (numbers.length === 0) throw noPriorNumber(mrg);
  const isIn = (list: Identifier[], id: Identifier): boolean =>
    list.some((other) => isSameIdentifier(other, id));
  const hasSuccessor = (prior: Identifier): boolean =>
    subject.identity.some((one) => one.system === prior.system && !isIn(numbers, one));
  // An enterprise number that both records share stands in both segments, and stays.
  const identity = numbers.filter((prior) => !isIn(subject.identity, prior) || hasSuccessor(prior));
  if (identity.length === 0) return undefined;

  subject.identity = subject.identity.filter((id) => !isIn(identity, id));
  subject.resource.identifier = subject.resource.identifier?.filter((id) => !isIn(identity, id));
  return { identity, name: each(context, mrg, 7, personName) };
}

export function noPriorNumber(mrg: Segment): Hl7Error {
  const complaint = 'has no record number, so the prior patient is not known';
  return new Hl7Error(problemAt({ ...mrg.position, field: 1 }, ErrorCode.requiredField, complaint));
}

function typeOf(identifier: Identifier): string | undefined {
  return identifierType(identifier) ?? identifier.type?.text;
}

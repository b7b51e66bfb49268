import type { Reference } from 'fhir/r4.js';
import type { OrderMessage } from '../../model/order-message.js';
import { stampOf } from '../../patients/ledger.js';
import type { ResolveInput } from '../../patients/resolve.js';
import { MatchError } from '../../resources/errors.js';
import type { ApplyContext } from '../context.js';
import type { Assignment } from '../assignment.js';

/** What the rules for patients and visits need to know, once the message's orders are matched. */
export function partiesOf(
  message: OrderMessage,
  assignments: readonly Assignment[],
  context: ApplyContext,
): ResolveInput {
  const { loaded, identity, settings, patients, confirmPatient, warn } = context;
  const facts = {
    impliedSubject: subjectOfOrders(message, assignments, context),
    isRepeat: assignments.every(({ kind }) => kind === 'repeat'),
    isResult: message.orders.some(({ event }) => event.result),
    stamp: stampOf(message.source, context.receipt.sequence),
  };
  const { release } = settings;
  return {
    message,
    facts,
    loaded,
    patients: identity,
    release,
    settings: patients,
    confirmPatient,
    warn,
  };
}

/** The patient of the matched orders, unless that is the very patient whom the message names. */
function subjectOfOrders(
  message: OrderMessage,
  assignments: readonly Assignment[],
  { identity }: ApplyContext,
): Reference | undefined {
  const subjects = assignments.flatMap(({ order }) => (order.native ? order.resource.subject : []));
  if (message.subject && subjects.every((subject) => identity.compare(subject) === 'same')) {
    return undefined;
  }
  const distinct = new Set(subjects.map((subject) => identity.survivorOf(subject?.reference)));
  if (distinct.size <= 1) return subjects[0];
  const hasVisit = message.shared.some(({ resource }) => resource.resourceType === 'Encounter');
  if (!message.subject && !hasVisit && message.patientParts.length === 0) return undefined;
  const text = `the message's orders belong to different patients: ${[...distinct].join(' and ')}`;
  throw new MatchError('patient-mismatch', text);
}

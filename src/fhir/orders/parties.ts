import type { Reference } from 'fhir/r4.js';
import type { OrderMessage } from '../model/order-message.js';
import { stampOf } from '../patients/ledger.js';
import type { ResolveInput } from '../patients/resolve.js';
import { MatchError } from '../resources/errors.js';
import { actOn, derivedDraft, type Assignment } from './assignment.js';
import type { ApplyContext } from './context.js';
import { holds, stops } from './state/lifecycle.js';
import { ANY, isOvertaken } from './state/watermarks.js';
import { isSameSender, isStatus } from './state/roles.js';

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
    isPlacers: assignments.every(({ speaker }) => speaker.role === 'placer'),
    isStatus: assignments.every(({ draft, speaker }) => isStatus(draft.event, speaker)),
    senderIsPlacer: assignments.every(({ order }) =>
      isSameSender(order.ledger.placer, context.receipt),
    ),
    isLate: assignments.some(({ order, turn }) =>
      isOvertaken(order.ledger.marks, ANY, turn.sequence),
    ),
    isResult: message.orders.some(({ event }) => event.result),
    stamp: stampOf(message.source, context.receipt.sequence),
    isRetried: context.retried,
    onlyExistingOrders: assignments.every(
      ({ order }) => order.native ?? context.orders.parentOf(order)?.native,
    ),
    stopsByNumber: assignments.every(({ draft, order }) => {
      const act = actOn(draft, order, context);
      // A stop is safe on the wrong patient, but the results that come with it are not.
      const { result, resultStatus } = draft.event;
      if (result && resultStatus && resultStatus.state?.status !== 'revoked') return false;
      return order.native !== undefined && !draft.unnumbered && (stops(act) || holds(act));
    }),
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
  const subjects = assignments.flatMap(({ order }) =>
    (order.native ?? order.ledger.child) ? order.resource.subject : [],
  );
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

/** A stop that passed with another birth date may describe another person, so only its event counts. */
export function withoutPatientFacts(
  message: OrderMessage,
  assignments: readonly Assignment[],
): [OrderMessage, Assignment[]] {
  const bare = (assignment: Assignment): Assignment => {
    const { draft } = assignment;
    const terse = derivedDraft(draft, draft.event);
    const resource = { ...terse.resource, identifier: draft.resource.identifier };
    return {
      ...assignment,
      draft: { ...terse, fullUrl: draft.fullUrl, resource },
    };
  };
  return [{ ...message, patientParts: [] }, assignments.map(bare)];
}

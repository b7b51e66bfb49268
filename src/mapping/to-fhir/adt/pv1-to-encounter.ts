import type { Encounter } from 'fhir/r4.js';
import type { VisitChange } from '../../../fhir/model/adt-message.js';
import type { Value } from '../../../v2/message.js';
import { ErrorCode } from '../../../v2/problem.js';
import type { Context } from '../context.js';
import { period } from '../datatypes/time.js';
import { mapVisit, type VisitSegments } from '../segments/visit.js';

/**
 * The PV1 of an ADT message. It is mapped as an order's is, but for the status, which the event
 * tells. Gives that change, unless the message names no visit.
 */
export function mapAdtVisit(
  context: Context,
  { pv1, pv2, pid }: Partial<VisitSegments>,
  change: VisitChange | undefined,
): VisitChange | undefined {
  // Class N, "not applicable", is how a message about the person alone fills its required PV1.
  const isAboutPerson = !change && pv1 && context.code(pv1.field(2)) === 'N';
  context.encounter = undefined;
  if (pv1 && !isAboutPerson) mapVisit(context, { pv1, pv2, pid }, undefined);

  const visit = lastVisit(context);
  if (!visit) {
    const position = { segment: 'PV1', sequence: 1, ...pv1?.position, field: 19 };
    const complaint = 'has no visit number, nor PID-18 an account, so only the patient is written';
    if (change) context.warn(position, ErrorCode.requiredField, complaint);
    return undefined;
  }

  visit.status = change?.status ?? 'unknown';
  // An A13 often still carries the discharge that it takes back.
  if (change?.reopens && visit.period?.end) {
    const { start } = visit.period;
    visit.period = start ? { start } : undefined;
  }
  if (change?.status === 'finished' && !pv1?.text(45)) {
    visit.period = period(context, pv1?.field(44), timeOfEvent(context));
  }
  return change;
}

function lastVisit({ shared, encounter }: Context): Encounter | undefined {
  return shared.find(({ fullUrl }) => fullUrl === encounter?.reference)?.resource as Encounter;
}

/** EVN-6, when the event occurred; else EVN-2, when it was recorded; else MSH-7. */
function timeOfEvent({ message }: Context): Value {
  const evn = message.segment('EVN');
  const told = [evn?.field(6), evn?.field(2)].find((time) => time?.text);
  return told ?? message.header.field(7);
}

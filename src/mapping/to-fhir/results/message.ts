// ORU^R01 and OUL^R21 to R24.
import type { Location, Patient } from 'fhir/r4.js';
import type { SharedDraft } from '../../../fhir/model/order-message.js';
import type { ReportDraft, ResultMessage } from '../../../fhir/model/result-message.js';
import type { Message } from '../../../v2/message.js';
import { ErrorCode, Hl7Error, type Problem } from '../../../v2/problem.js';
import { Context } from '../context.js';
import { problemAt } from '../errors.js';
import { legalizeText } from '../legal-text.js';
import { mapSite } from '../messages/order.js';
import { screenSegments } from '../screening.js';
import { readHeader } from '../segments/header.js';
import type { OrderSetting } from '../segments/order.js';
import { mapPatient } from '../segments/patient.js';
import { mapVisit } from '../segments/visit.js';
import { readSender } from '../sender.js';
import type { FeedMapping } from '../settings.js';
import { refuseManySiblings } from '../siblings.js';
import { groupReports, type ReportGroup } from './grouping.js';
import { isNoReport, obrToDiagnosticReport } from './obr-to-diagnostic-report.js';
import { obrToOrder } from './obr-to-order.js';

export type MappedResults = ResultMessage & {
  /** Those of reading the message, then those of mapping it. */
  warnings: Problem[];
};

/** What a result message says, as FHIR R4. Throws `Hl7Error` for one that is refused. */
export function mapResults(message: Message, feed: FeedMapping): MappedResults {
  const context = new Context(message, feed, readSender(message.header, feed));
  const { type: messageType, source } = readHeader(context);
  screenSegments(message);
  const groups = groupReports(context, messageType);
  if (groups.length === 0) {
    const text = 'The message has no ORC and no OBR, so it holds no report';
    throw new Hl7Error({ code: ErrorCode.segmentSequence, text });
  }

  const subject = mapSubject(context, groups);
  const specimens: OrderSetting['specimens'] = new Map();
  const setting = { messageType, specimens, insurance: undefined, allergies: undefined };
  const orders: ResultMessage['orders'] = [];
  const reports: ReportDraft[] = [];
  for (const [index, group] of groups.entries()) {
    if (isNoReport(context, group)) continue;
    const order = obrToOrder(context, group, index + 1, setting);
    orders.push(context.expansion.add(order));
    if (feed.results === 'status') {
      order.parts = [];
      order.resource.specimen = undefined;
    } else if (group.obr ?? group.results[0]) {
      const { sentAt } = source;
      const report = obrToDiagnosticReport(context, group, order, { ...setting, sentAt });
      reports.push(context.expansion.add(report));
    }
  }

  refuseManySiblings(orders, feed);
  const { shared, patientParts, warnings } = context;
  context.expansion.add([shared, patientParts]);
  // A narrative is stored as an attachment, so its white space needs no mending.
  const legal = reports.map(({ resource, results, study }) => [resource, results, study]);
  legalizeText(context, { source, subject, shared, orders, legal });
  context.refuseIfStrict();
  return { source, subject, shared, patientParts, orders, reports, warnings };
}

/** PID and PV1. With no PID at all, a result is for the patient of the order that it names. */
function mapSubject(
  context: Context,
  groups: ReportGroup[],
): SharedDraft<Patient | Location> | undefined {
  const { message, feed } = context;
  const [pid, pv1] = [message.segment('PID'), message.segment('PV1')];
  const patient = pid && mapPatient(context, pid, message.segment('PD1'));
  if (patient) {
    if (pv1) mapVisit(context, { pv1, pv2: message.segment('PV2'), pid }, undefined);
    return patient;
  }
  if (feed.allowNoPatient && !pid?.peek(5)) return mapSite(context, pv1);
  const isNumbered = ({ orc, obr }: ReportGroup): boolean =>
    [orc, obr].some((segment) => segment?.peek(2) || segment?.peek(3));
  if (!pid && groups.every(isNumbered)) return undefined;

  const types = feed.patientIdentifierTypes;
  const wanted = types?.length ? `of type ${types.join(' or ')}` : 'that is a record number';
  const complaint = pid
    ? `has no patient identifier ${wanted}, so nothing shows whose result this is`
    : 'is missing, as there is no PID, and a result with no order number needs a patient identifier';
  const position = { segment: 'PID', sequence: 1, field: 3 };
  throw new Hl7Error(problemAt(position, ErrorCode.requiredField, complaint));
}

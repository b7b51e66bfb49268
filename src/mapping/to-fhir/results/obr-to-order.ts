// What a report does to its order: the order's numbers, its progress and its end.
import { CONTROL_REASON_EXTENSION } from '../../../fhir/model/names.js';
import type { OrderDraft, OrderEvent } from '../../../fhir/model/order-message.js';
import { numbersOfType } from '../../../fhir/model/order-numbers.js';
import type { Segment } from '../../../v2/message.js';
import { ErrorCode } from '../../../v2/problem.js';
import { isOrderControl, isOrderStatus, orderEvent } from '../../order-control.js';
import type { Context } from '../context.js';
import { concept, fromTable } from '../datatypes/coded.js';
import { one } from '../elements.js';
import type { OrderGroup } from '../groups.js';
import { addEventFacts } from '../segments/order-event.js';
import { mapOrderNumbers } from '../segments/order-numbers.js';
import { mapOrder, type OrderSetting } from '../segments/order.js';
import type { ReportGroup } from './grouping.js';
import { codeOf } from './obx-to-results.js';

const rejectReason = fromTable('0490');

/** OBX-11 O, and OBX-29 QST or SCI, mark what was given with the order, which is no result. */
export function isOrderInformation(context: Context, obx: Segment): boolean {
  const type = obx.rawField(29) && context.code(obx.field(29));
  return type === 'QST' || type === 'SCI' || context.code(obx.field(11)).toUpperCase() === 'O';
}

export function obrToOrder(
  context: Context,
  report: ReportGroup,
  position: number,
  setting: OrderSetting,
): OrderDraft {
  const keepsReports = context.feed.results === 'reports';
  // The notes are the report's. A specimen that only the OBR describes is added to `specimens`.
  const group: OrderGroup = {
    ...report,
    notes: [],
    observations: keepsReports
      ? report.results.filter(({ obx }) => isOrderInformation(context, obx))
      : [],
  };
  const event = resultEvent(context, report);
  const numbers = mapOrderNumbers(context, group, position);
  const order = mapOrder(context, { group, position, event, numbers }, setting);
  order.parent ??= impliedParent(context, report, order);
  addRejection(context, report, order);
  return order;
}

/** OBR-26 alone marks a child too. Its parent has its placer number, or else its filler number. */
function impliedParent(
  context: Context,
  { obr }: ReportGroup,
  { resource }: OrderDraft,
): OrderDraft['parent'] {
  if (!obr?.rawField(26) || codeOf(obr.field(26).component(1)) === '') return undefined;
  const [number] = [...numbersOfType(resource, 'PLAC'), ...numbersOfType(resource, 'FILL')];
  return number && { numbers: [number], service: one(context, obr, 50, concept) };
}

/** A result never places or changes an order, though many echo ORC-1 NW. It may stop or hold it. */
function resultEvent(context: Context, report: ReportGroup): OrderEvent {
  const { orc } = report;
  const sent = orc ? context.code(orc.field(1)) : '';
  const status = orc ? context.code(orc.field(5)) : '';
  if (orc && sent !== '' && !isOrderControl(sent)) {
    context.unusable(orc.field(1), 'an order control code', ErrorCode.tableValue);
  }
  const { action, reported } = orderEvent(sent, status);
  const acts = action === 'stop' || action === 'hold';
  const event: OrderEvent = {
    code: acts ? sent : 'RE',
    action: acts ? action : 'report',
    reported,
    result: isRetraction(context, report) ? 'retraction' : 'report',
  };
  addEventFacts(context, event, report);
  if (orc && status !== '' && !isOrderStatus(status) && !event.resultStatus?.state) {
    context.unusable(orc.field(5), 'an order status of table 0038', ErrorCode.tableValue);
  }
  return event;
}

function isRetraction(context: Context, { results }: ReportGroup): boolean {
  const own = results.filter(({ obx }) => !isOrderInformation(context, obx));
  return (
    own.length > 0 && own.every(({ obx }) => context.code(obx.field(11)).toUpperCase() === 'W')
  );
}

/** SPM-21 is why the work ended, unless ORC-16 says so itself. */
function addRejection(
  context: Context,
  report: ReportGroup,
  { resource, event }: OrderDraft,
): void {
  const hasEnded =
    event.action === 'stop' ||
    [event.reported, event.resultStatus?.state].some((state) => state?.status === 'revoked');
  if (!hasEnded || resource.extension?.some(({ url }) => url === CONTROL_REASON_EXTENSION)) return;
  const rejected = report.specimens.find(({ spm }) => spm?.rawField(21));
  const valueCodeableConcept = one(context, rejected?.spm, 21, rejectReason);
  if (!valueCodeableConcept) return;
  (resource.extension ??= []).push({ url: CONTROL_REASON_EXTENSION, valueCodeableConcept });
}

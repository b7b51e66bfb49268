import type { OrderEvent } from '../../../fhir/model/order-message.js';
import type { Segment } from '../../../v2/message.js';
import { ErrorCode, Hl7Error } from '../../../v2/problem.js';
import { toFhirInstant } from '../../../v2/time.js';
import {
  actsOnOrder,
  isOrderControl,
  isOrderStatus,
  orderEvent,
  resultStatus,
} from '../../order-control.js';
import type { Context } from '../context.js';
import { timeToCompare } from '../datatypes/time.js';
import { problemAt, quote } from '../errors.js';
import type { OrderGroup } from '../groups.js';

/** ORC-1, ORC-5, ORC-9 and OBR-25. */
export function mapOrderEvent(context: Context, group: OrderGroup, position: number): OrderEvent {
  const { orc, obr } = group;
  if (!orc) {
    const complaint = 'has no ORC before it, and was taken as a new order';
    context.warn((obr as Segment).position, ErrorCode.segmentSequence, complaint);
    return addEventFacts(context, orderEvent('NW', ''), group);
  }
  const field = orc.field(1);
  const control = context.code(field);
  if (control === '') {
    const complaint = `(order ${position}) is empty; it must hold an order control code, such as NW`;
    throw new Hl7Error(problemAt(field.position, ErrorCode.requiredField, complaint));
  }
  if (!isOrderControl(control)) {
    const complaint =
      `${quote(control)} (order ${position}) is not an order control code; ` +
      context.howToMap(field);
    throw new Hl7Error(problemAt(field.position, ErrorCode.tableValue, complaint));
  }
  if (!actsOnOrder(control)) {
    context.warn(field.position, ErrorCode.tableValue, `${quote(control)} changes no status`);
  }
  const status = context.code(orc.field(5));
  const event = addEventFacts(context, orderEvent(control, status), group);
  if (status !== '' && !isOrderStatus(status) && !event.resultStatus?.state) {
    context.unusable(orc.field(5), 'an order status of table 0038', ErrorCode.tableValue);
  }
  return event;
}

/** Gives an event its time (ORC-9) and its result status (OBR-25). */
export function addEventFacts(
  context: Context,
  event: OrderEvent,
  { orc, obr }: Pick<OrderGroup, 'orc' | 'obr'>,
): OrderEvent {
  const at = orc?.rawField(9) && timeToCompare(context, orc.field(9), toFhirInstant);
  if (at) event.at = at;
  const code = obr?.rawField(25) && context.code(obr.field(25));
  if (code) event.resultStatus = resultStatus(code);
  return event;
}

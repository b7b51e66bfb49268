import type { OrderEvent } from '../../../fhir/model/order-message.js';
import type { Segment } from '../../../v2/message.js';
import { ErrorCode, Hl7Error } from '../../../v2/problem.js';
import { actsOnOrder, isOrderControl, isOrderStatus, orderEvent } from '../../order-control.js';
import type { Context } from '../context.js';
import { problemAt, quote } from '../errors.js';
import type { OrderGroup } from '../groups.js';

/** ORC-1 and ORC-5. */
export function mapOrderEvent(
  context: Context,
  { orc, obr }: OrderGroup,
  position: number,
): OrderEvent {
  if (!orc) {
    const complaint = 'has no ORC before it, and was taken as a new order';
    context.warn((obr as Segment).position, ErrorCode.segmentSequence, complaint);
    return orderEvent('NW', '');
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
      `map it under ${context.feed.path}.codes.orderControl`;
    throw new Hl7Error(problemAt(field.position, ErrorCode.tableValue, complaint));
  }
  if (!actsOnOrder(control)) {
    context.warn(field.position, ErrorCode.tableValue, `${quote(control)} changes no status`);
  }
  const status = context.code(orc.field(5));
  if (status !== '' && !isOrderStatus(status)) {
    context.unusable(orc.field(5), 'an order status of table 0038', ErrorCode.tableValue);
  }
  return orderEvent(control, status);
}

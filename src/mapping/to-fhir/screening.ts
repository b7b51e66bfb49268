import type { Message, Segment } from '../../v2/message.js';
import { ErrorCode, Hl7Error } from '../../v2/problem.js';
import { isOrderControl } from '../order-control.js';
import { table } from '../tables/table.js';
import { OtherTrafficError, problemAt } from './errors.js';

/** The segments that make an ORC something other than a service order. */
const OTHER_ORDERS = table<string>({
  RXO: 'pharmacy',
  RXE: 'pharmacy',
  ODS: 'diet',
  ODT: 'diet',
  RQD: 'supply',
  RQ1: 'supply',
});

/** Refuses a message that holds an order which mapping would pass over. */
export function screenSegments(message: Message): void {
  const separator = message.delimiters.field;
  const orc = `ORC${separator}`;
  const obr = `OBR${separator}`;
  for (const segment of message.segments) {
    const other = OTHER_ORDERS.get(segment.name);
    if (other) throw otherOrder(message, segment, other);
    const line = segment.toString();
    if (line.includes(orc, 3) || line.includes(obr, 3)) refuseHiddenOrder(segment);
  }
}

function otherOrder(message: Message, segment: Segment, kind: string): Hl7Error {
  const complaint = `makes this a ${kind} order, and ordergate takes only service orders`;
  const problem = problemAt(segment.position, ErrorCode.messageType, complaint);
  // A feed may ignore other traffic, which must not take a service order with it.
  return message.segment('OBR') ? new Hl7Error(problem) : new OtherTrafficError(problem);
}

function refuseHiddenOrder(segment: Segment): void {
  for (let field = 1; field < segment.fieldCount; field++) {
    const name = segment.rawField(field).slice(-3);
    const next = segment.rawField(field + 1);
    const isOrc = name === 'ORC' && isOrderControl(next) && next.length === 2;
    const isObr = name === 'OBR' && looksLikeRequest(segment, field);
    if (!isOrc && !isObr) continue;
    const complaint = `runs on into an ${name} segment: the segment break before it is missing`;
    const position = { ...segment.position, field };
    throw new Hl7Error(problemAt(position, ErrorCode.segmentSequence, complaint));
  }
}

/** Whether the fields after this one read as an OBR: a set id or a number, and then a service. */
function looksLikeRequest(segment: Segment, field: number): boolean {
  const [setId, placer, filler, service] = [1, 2, 3, 4].map((n) => segment.rawField(field + n));
  if (!service) return false;
  return setId ? /^\d+$/.test(setId) : Boolean(placer || filler);
}

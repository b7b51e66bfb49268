import type { MessageSource } from '../../fhir/model/order-message.js';
import type { Message } from '../../v2/message.js';
import { Context } from './context.js';
import { groupSegments } from './grouping.js';
import type { OrderGroup } from './groups.js';
import { mayHoldPriorResults } from './segments/header.js';
import { readSender } from './sender.js';
import type { FeedMapping } from './settings.js';

// What can be told of a message without mapping it, and so also of one that is refused.

const NO_FEED: FeedMapping = { name: 'default', path: 'feeds[0]' };

/** Who sent a message, and what it calls itself. */
export function describeSource({ header }: Message, feed: FeedMapping): MessageSource {
  const event = header.peek(9, 2);
  return {
    sender: readSender(header, feed).name,
    controlId: header.peek(10),
    type: event ? `${header.peek(9)}^${event}` : header.peek(9),
  };
}

/** The ORC and OBR of each order, in the positions that mapping gives them. Throws `Hl7Error`. */
export function orderSegments(message: Message): Pick<OrderGroup, 'orc' | 'obr'>[] {
  const context = new Context(message, NO_FEED, readSender(message.header, NO_FEED));
  return groupSegments(context, mayHoldPriorResults(message.header.peek(9))).orders;
}

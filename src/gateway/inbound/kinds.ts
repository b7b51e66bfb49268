// The kinds of inbound message. Mapping, ordering keys, delivery and ACKs each switch on the kind.
import type { MappedAdt, MappedMessage, MappedResults } from '../../mapping/to-fhir/index.js';
import type { Message } from '../../v2/message.js';

/** An order message, or a filler's response to one. */
export interface InboundOrders {
  kind: 'orders';
  /** As the feed's rules and hook left it. */
  message: Message;
  mapped: MappedMessage;
}

/** An ORU or OUL. */
export interface InboundResults {
  kind: 'results';
  message: Message;
  mapped: MappedResults;
}

export interface InboundAdt {
  kind: 'adt';
  message: Message;
  mapped: MappedAdt;
}

/** A message that is mapped to FHIR drafts. */
export type Inbound = InboundOrders | InboundResults | InboundAdt;

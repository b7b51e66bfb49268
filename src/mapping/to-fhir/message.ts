// Sends a message to the mapping of its kind.
import type { Message } from '../../v2/message.js';
import { mapAdt, type MappedAdt } from './adt/message.js';
import { kindOf } from './message-types.js';
import { mapToFhir, type MappedMessage } from './messages/order.js';
import { mapResults, type MappedResults } from './results/message.js';
import type { FeedMapping } from './settings.js';

export type Mapped =
  | { kind: 'orders'; mapped: MappedMessage }
  | { kind: 'results'; mapped: MappedResults }
  | { kind: 'adt'; mapped: MappedAdt };

/** Throws `Hl7Error` for a message that is refused. */
export function mapByKind(message: Message, feed: FeedMapping): Mapped {
  switch (kindOf(message, feed)) {
    case 'results':
      return { kind: 'results', mapped: mapResults(message, feed) };
    case 'adt':
      return { kind: 'adt', mapped: mapAdt(message, feed) };
    default:
      return { kind: 'orders', mapped: mapToFhir(message, feed) };
  }
}

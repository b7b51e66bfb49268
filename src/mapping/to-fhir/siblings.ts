import type { OrderDraft } from '../../fhir/model/order-message.js';
import { numbersOf } from '../../fhir/model/order-numbers.js';
import { ErrorCode, Hl7Error } from '../../v2/problem.js';
import { quote } from './errors.js';
import type { FeedMapping } from './settings.js';

/** Each update is compared with every order that shares its number, so their count is limited. */
export function refuseManySiblings(
  orders: readonly OrderDraft[],
  { maxSiblings = Infinity }: FeedMapping,
): void {
  if (orders.length <= maxSiblings) return;
  const counts = new Map<string, number>();
  for (const { resource } of orders.filter(({ event }) => event.action !== 'place')) {
    for (const value of new Set(numbersOf(resource.identifier).map(({ value = '' }) => value))) {
      const count = (counts.get(value) ?? 0) + 1;
      counts.set(value, count);
      if (count <= maxSiblings) continue;
      const text = `The message has more than ${maxSiblings} updates or results under the number ${quote(value)} (limits.siblings); send them in several messages`;
      throw new Hl7Error({ code: ErrorCode.segmentSequence, text });
    }
  }
}

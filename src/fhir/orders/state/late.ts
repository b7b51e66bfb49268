import { isSame } from '../../model/json.js';
import type { OrderEvent } from '../../model/order-message.js';
import { digest } from '../../resources/keys.js';
import { union } from '../../resources/merge.js';
import type { ApplyContext } from '../context.js';
import type { KnownOrder } from './known-orders.js';
import type { Heard, Ledger, Role } from './ledger.js';
import { ANY } from './watermarks.js';

// Messages count in the order of their arrival, except for a backlog that a sender sends after its
// live traffic. docs/life-cycle.md has the rule under "Late messages".

/** A message's place among those that reached one order. */
export interface Turn {
  /** What the order's watermarks are compared with. */
  sequence: number;
  /** The message arrived after its sender's newer one, and so counts as if it came before that. */
  isBacklog: boolean;
  /** Absent if the message has no MSH-7. */
  heard?: Heard;
}

const MINUTE = 60_000;
export const DAY = 24 * 60 * MINUTE;
const TOLERANCE = 5 * MINUTE;
const MAX_HEARD = 12;

export function turnOf(
  { marks, heard: earlier = [] }: Ledger,
  event: OrderEvent,
  role: Role,
  { receipt, source, retried, woken }: ApplyContext,
): Turn {
  // A sequence number is Redis's time. That clock may step back, yet a first delivery is the newest.
  const newest = marks[ANY] ?? 0;
  const arrival = retried || woken || newest <= receipt.sequence ? receipt.sequence : newest + 1;
  const sentAt = millisecondsOf(source.sentAt);
  if (sentAt === undefined) return { sequence: arrival, isBacklog: false };

  const from = digest([role, receipt.feed, ...receipt.sender].join('\n'), 6);
  const eventAt = millisecondsOf(event.at);
  const margin = TOLERANCE + (source.inRepeatedHour ? 60 * MINUTE : 0);
  const isNewer = (other: Heard): boolean =>
    other.from === from &&
    other.sentAt > sentAt + margin &&
    (other.eventAt === undefined || eventAt === undefined || other.eventAt > eventAt + margin);
  const sequence = Math.min(arrival, ...earlier.filter(isNewer).map((other) => other.sequence - 1));
  return { sequence, isBacklog: sequence < arrival, heard: { from, sequence, sentAt, eventAt } };
}

/** The last few messages, and the newest of each sender however long ago that was. */
export function withHeard(earlier: readonly Heard[] = [], added: readonly Heard[]): Heard[] {
  const all = union([...earlier], [...added], isSame).sort((a, b) => a.sequence - b.sequence);
  return all.filter(
    ({ from }, index) =>
      index >= all.length - MAX_HEARD || all.findLastIndex((one) => one.from === from) === index,
  );
}

/** When the order's newest message was sent; for one stored without that, its last write. */
export function lastEventOf(order: KnownOrder): number | undefined {
  const times = order.ledger.heard?.map(({ sentAt }) => sentAt) ?? [];
  return times.length > 0 ? Math.max(...times) : lastWriteOf(order);
}

/** When a finished order ended, by the same measure. */
export function endOf(order: KnownOrder): number | undefined {
  return order.ledger.endedAt ?? lastWriteOf(order);
}

/** How long after that time the message in hand was sent. It is 0 if the time is not known. */
export function timeSince(time: number | undefined, { source, at }: ApplyContext): number {
  return time === undefined ? 0 : Date.parse(source.sentAt ?? at) - time;
}

function lastWriteOf({ native }: KnownOrder): number | undefined {
  return millisecondsOf(native?.meta?.lastUpdated);
}

export function millisecondsOf(time: string | undefined): number | undefined {
  return time === undefined ? undefined : Date.parse(time);
}

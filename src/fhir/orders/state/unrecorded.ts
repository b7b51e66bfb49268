import type { KnownOrder } from './known-orders.js';
import { withHeard } from './late.js';
import { readLedger, type Ledger } from './ledger.js';
import { newestMarks } from './watermarks.js';

/**
 * A message that changes nothing makes no new version of its order, so the stored ledger lacks it.
 * An older message must still not undo what it said. Redis therefore keeps this much of it, until
 * the order's next write takes it into the ledger.
 */
export type Unrecorded = Pick<Ledger, 'applied' | 'marks' | 'heard'>;

const MAX_UNRECORDED = 100;

/** What `ledger` has beyond the one that is stored on the order. */
export function unrecordedOf({ resource }: KnownOrder, ledger: Ledger): Unrecorded {
  const recorded = readLedger(resource)?.applied ?? [];
  const applied = ledger.applied.filter((key) => !recorded.includes(key)).slice(-MAX_UNRECORDED);
  return { applied, marks: ledger.marks, heard: ledger.heard };
}

export function addUnrecorded(order: KnownOrder, unrecorded: Unrecorded): void {
  const { applied, marks } = order.ledger;
  order.unrecorded = unrecorded.applied.filter((key) => !applied.includes(key));
  order.ledger.applied = [...applied, ...order.unrecorded];
  order.ledger.count += order.unrecorded.length;
  if (unrecorded.heard) order.ledger.heard = withHeard(order.ledger.heard, unrecorded.heard);
  order.ledger.marks = newestMarks(marks, unrecorded.marks);
}

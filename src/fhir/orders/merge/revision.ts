import type { ServiceRequest } from 'fhir/r4.js';
import type { Permission } from '../../resources/merge.js';
import type { Assignment } from '../assignment.js';
import type { KnownOrder } from '../state/known-orders.js';
import type { Ledger } from '../state/ledger.js';

/** The next version of one order, as the message in hand builds it up. */
export interface Revision {
  order: KnownOrder;
  /** The assignments that were applied to it, in order. */
  assignments: Assignment[];
  resource: ServiceRequest;
  ledger: Ledger;
  /** What the message may do to the order's specimens, answers and documents. */
  parts: Permission;
  /** The keys of the parts that the message has linked so far, and the `fullUrl` of each. */
  links: { key: string; url?: string }[];
  /** A newer message was applied to the order before this one. */
  late: boolean;
}

export function startRevision(order: KnownOrder): Revision {
  const { resource, ledger } = order;
  return {
    order,
    assignments: [],
    resource,
    ledger: { ...ledger, marks: { ...ledger.marks }, applied: [...ledger.applied] },
    parts: 'keep',
    links: [],
    late: false,
  };
}

const MAX_DROPPED = 40;

/** Notes the keys of the notes or links that the placer has taken off, and forgets those it gave again. */
export function noteDropped(
  ledger: Ledger,
  former: readonly string[],
  given: readonly string[],
): void {
  const dropped = [...new Set([...(ledger.dropped ?? []), ...former])].filter(
    (key) => !given.includes(key),
  );
  ledger.dropped = dropped.length > 0 ? dropped.slice(-MAX_DROPPED) : undefined;
}

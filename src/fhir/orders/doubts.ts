import { numbersOf } from '../model/order-numbers.js';
import type { Warning } from '../resources/errors.js';
import type { Assignment } from './assignment.js';
import type { Revision } from './merge/revision.js';
import { isFinished, isStoppedByPlacer } from './state/lifecycle.js';

/** A decision about an order that a person should check. It becomes an attention item. */
export interface Doubt {
  cause: string;
  /** The order's key, unless the doubt is about something wider, such as two identifier systems. */
  subject: string;
  numbers: string[];
  text: string;
  /** Absent while the order is new, and not yet written. */
  order?: string;
  once?: boolean;
}

/** Ties each doubt among the warnings to its orders: by key, else by position, else to all. */
export function doubtsOf(
  warnings: readonly Warning[],
  revisions: readonly Revision[],
  locate: (revision: Revision) => string | undefined,
): Doubt[] {
  return warnings.flatMap(({ text, position, doubt }): Doubt[] => {
    if (!doubt) return [];
    const keyed = revisions.filter(({ order }) => order.key === doubt.subject);
    const isMeant = ({ draft, isDerived }: Assignment): boolean =>
      !isDerived && (position === undefined || draft.position === position);
    const meant = keyed[0] ? keyed : revisions.filter((one) => one.assignments.some(isMeant));
    const about = (some: Revision[], subject: string): Doubt => ({
      ...doubt,
      subject,
      text,
      numbers: [...new Set(some.flatMap(numbersIn))],
      order: some[0] && locate(some[0]),
    });
    if (doubt.subject !== undefined) return [about(meant, doubt.subject)];
    return meant.map((revision) => about([revision], revision.order.key));
  });
}

/** The doubts whose cause the message took away: a cancel that the filler has now refused. */
export function endedDoubts(revisions: readonly Revision[]): Pick<Doubt, 'cause' | 'subject'>[] {
  return revisions
    .filter(
      ({ order, resource }) => isStoppedByPlacer(order.ledger.life) && !isFinished(resource.status),
    )
    .map(({ order }) => ({ cause: 'work-after-stop', subject: order.key }));
}

function numbersIn({ resource, assignments }: Revision): string[] {
  return [resource, ...assignments.map(({ draft }) => draft.resource)]
    .flatMap(({ identifier }) => numbersOf(identifier))
    .flatMap(({ value }) => value ?? []);
}

import type { ServiceRequest } from 'fhir/r4.js';
import { isNamed } from '../../model/concepts.js';
import type { OrderDraft } from '../../model/order-message.js';
import { contradicts, isSameValue, numbersOfType } from '../../model/order-numbers.js';
import { actOn } from '../assignment.js';
import type { ApplyContext } from '../context.js';
import type { KnownOrder } from '../state/known-orders.js';
import { isFinished, stops } from '../state/lifecycle.js';
import { speakerOf } from '../state/roles.js';
import { withoutSucceeded } from './replacements.js';
import { hasOtherModifiers, isSameService } from './siblings.js';

// A specimen that is drawn again gets a new filler number, and is still for the same order.

/** SNOMED CT's Imaging, as an order's category. */
const IMAGING = '363679005';

/** The order that a filler's draft renumbers. `orders` are those under its placer number. */
export function recollectedOrder(
  draft: OrderDraft,
  orders: readonly KnownOrder[],
  context: ApplyContext,
): KnownOrder | undefined {
  const possible = withoutSucceeded(orders).filter(
    (one) => one.ledger.child !== 'occurrence' && !hasOtherModifiers(draft, one),
  );
  const named = possible.filter((order) => isSameService(draft, order));
  const [order, ...others] = named.length > 0 ? named : possible;
  if (!order || others.length > 0) return undefined;
  if (named.length === 0 && !isRebookedExam(draft, order)) return undefined;

  const { life } = order.ledger;
  const isOver = isFinished(life.status) && life.stoppedBy !== 'filler';
  const isRenumbered = contradicts(
    order.resource.identifier,
    numbersOfType(draft.resource, 'FILL'),
  );
  const isFillers = speakerOf(draft, order, context).role === 'filler';
  if (isOver || !isRenumbered || !isFillers) return undefined;
  return stops(actOn(draft, order, context)) ? undefined : order;
}

/** Radiology changes an exam by cancelling it, and booking another under a new number. */
function isRebookedExam({ resource }: OrderDraft, order: KnownOrder): boolean {
  const isImaging = [...(order.resource.category ?? []), ...(resource.category ?? [])].some(
    ({ coding }) => coding?.some(({ code }) => code === IMAGING),
  );
  return (
    isImaging &&
    isNamed(resource.code) &&
    (order.ledger.life.stoppedBy === 'filler' || order.isBeingStopped === true)
  );
}

/** Whether the draft names the order only by a filler number that a recollection has replaced. */
export function isUnderOldNumber({ resource }: OrderDraft, order: ServiceRequest): boolean {
  const own = numbersOfType(order, 'FILL').filter((number) =>
    numbersOfType(resource, 'FILL').some((given) => isSameValue(number, given)),
  );
  return own.length > 0 && own.every(({ use }) => use === 'old');
}

import type { ServiceRequest } from 'fhir/r4.js';
import { isSameConcept, type Agreement } from '../../model/concepts.js';
import { isSameTime, startOf } from '../../model/occurrence.js';
import type { OrderDraft } from '../../model/order-message.js';
import type { KnownOrder } from '../state/known-orders.js';

// Siblings are orders that share a number. Their service and these details tell them apart.

interface Details {
  resource: ServiceRequest;
  specimen?: OrderDraft['specimen'];
}

export function isSameService(draft: OrderDraft, order: KnownOrder): boolean {
  return isSameConcept(draft.resource.code, order.resource.code) === true;
}

/** How a draft and an order compare in start time, specimen and body site. */
export function agreement(draft: OrderDraft, order: KnownOrder): Agreement[] {
  return compareDetails(draft, detailsOf(order));
}

/** Whether the draft and the order agree in service and details, as far as both tell them. */
export function fits(draft: OrderDraft, order: KnownOrder): boolean {
  return !differ(draft, detailsOf(order));
}

/** Whether two orders differ in service or in a detail. */
export function differ(a: Details, b: Details): boolean {
  return (
    isSameConcept(a.resource.code, b.resource.code) === false ||
    compareDetails(a, b).includes(false)
  );
}

function detailsOf({ resource, ledger }: KnownOrder): Details {
  return { resource, specimen: ledger.specimen };
}

function compareDetails(a: Details, b: Details): Agreement[] {
  return [
    isSameTime(startOf(a.resource), startOf(b.resource)),
    isSameSpecimen(a.specimen, b.specimen),
    isSameConcept(a.resource.bodySite?.[0], b.resource.bodySite?.[0]),
  ];
}

function isSameSpecimen(a: Details['specimen'], b: Details['specimen']): Agreement {
  if (!a || !b) return undefined;
  if (a.ids.length > 0 && b.ids.length > 0) return a.ids.some((id) => b.ids.includes(id));
  return a.type && b.type ? a.type === b.type : undefined;
}

/** Whether the draft's service is that of some of `all`, but of none of `some`. */
export function namesOnlyOthers(draft: OrderDraft, some: KnownOrder[], all: KnownOrder[]): boolean {
  const isMeant = (order: KnownOrder): boolean => isSameService(draft, order);
  return !some.some(isMeant) && all.some(isMeant);
}

import type { CodeableConcept, ServiceRequest } from 'fhir/r4.js';
import { isSameConcept, isSameText, sharesSystem, type Agreement } from '../../model/concepts.js';
import { isSameTime, startOf } from '../../model/occurrence.js';
import type { OrderDraft } from '../../model/order-message.js';
import type { KnownOrder } from '../state/known-orders.js';
import { isUnlisted } from '../state/ledger.js';

// Siblings are orders that share a number. Their service and these details tell them apart.

type Details = Pick<OrderDraft, 'resource' | 'specimen' | 'modifiers' | 'steps'>;

/** Whether the draft names the order's service, by the order's code or by the filler's own. */
export function isSameService({ resource }: OrderDraft, order: KnownOrder): boolean {
  const names = [order.resource.code, order.ledger.fillerCode];
  return names.some((name) => isSameConcept(resource.code, name) === true);
}

/** Whether both name a service, and the draft's is neither the order's code nor the filler's. */
export function isOtherService(draft: OrderDraft, order: KnownOrder): boolean {
  const { code } = draft.resource;
  return isSameConcept(code, order.resource.code) === false && !isSameService(draft, order);
}

/** How a draft and an order compare in time, specimen, body site, modifiers and imaging steps. */
export function agreement(draft: OrderDraft, order: KnownOrder): Agreement[] {
  return [timeAgreement(draft, order), ...compareBesidesTime(draft, detailsOf(order, draft))];
}

/** Whether the draft and the order agree in service and details, as far as both tell them. */
export function fits(draft: OrderDraft, order: KnownOrder): boolean {
  return timeAgreement(draft, order) !== false && fitsBesidesTime(draft, order);
}

export function fitsBesidesTime(draft: OrderDraft, order: KnownOrder): boolean {
  // The filler's name for one test may be the placer's code for another.
  const isOther =
    draft.event.action === 'place'
      ? isSameConcept(draft.resource.code, order.resource.code) === false
      : isOtherService(draft, order);
  return !isOther && !compareBesidesTime(draft, detailsOf(order, draft)).includes(false);
}

/** Whether two orders of one message differ in service or in a detail. */
export function differ(a: OrderDraft, b: OrderDraft): boolean {
  return [
    isSameConcept(a.resource.code, b.resource.code),
    isSameTime(startOf(a.resource), startOf(b.resource)),
    ...compareBesidesTime(a, b),
  ].includes(false);
}

/** The orders that have the draft's service: by code, or else by their text. */
export function withServiceOf(draft: OrderDraft, orders: readonly KnownOrder[]): KnownOrder[] {
  const byCode = orders.filter((order) => isSameService(draft, order));
  if (byCode.length > 0) return byCode;
  return orders.filter(({ resource }) => isSameText(draft.resource.code, resource.code));
}

/** Whether the draft's service and details point to some of `all`, but to none of `some`. */
export function namesOnlyOthers(draft: OrderDraft, some: KnownOrder[], all: KnownOrder[]): boolean {
  const named = withServiceOf(draft, all);
  const possible = named.filter((order) => !agreement(draft, order).includes(false));
  const meant = possible.some((order) => agreement(draft, order).includes(true)) ? possible : named;
  return meant.length > 0 && !some.some((order) => meant.includes(order));
}

/** A lab may report one test under its own code and send its result under LOINC's. That is no other. */
export function isAnotherTestThan(draft: OrderDraft, order: KnownOrder): boolean {
  const { fillerCode } = order.ledger;
  const isComparable = !order.native || sharesSystem(draft.resource.code, fillerCode);
  return fillerCode !== undefined && isComparable && isOtherService(draft, order);
}

/** Whether the draft's modifiers contradict the order's, as right does left. */
export function hasOtherModifiers(draft: OrderDraft, order: KnownOrder): boolean {
  return isSameSet(draft.modifiers, detailsOf(order, draft).modifiers) === false;
}

function timeAgreement({ resource, collection }: OrderDraft, order: KnownOrder): Agreement {
  const { formerStarts = [], collectedAt } = order.ledger;
  const [given, own] = [startOf(resource), startOf(order.resource)];
  const isSameStart = isSameTime(given, own);
  if (isSameStart) return true;
  // A cancel or a status gives the time in OBR-7, where a draw is often a little off its plan.
  const isAt = (time: string | undefined): boolean => isSameTime(collection?.at, time) === true;
  if (!given && (isAt(own) || isAt(collectedAt))) return true;
  return formerStarts.some((former) => isSameTime(given, former)) ? undefined : isSameStart;
}

function detailsOf({ resource, ledger }: KnownOrder, draft: OrderDraft): Details {
  const { steps, fillerSpecimen } = ledger;
  // Each side has its own id for the tube, and only an update can know the filler's.
  const isByFillers =
    draft.event.action !== 'place' && isSameSpecimen(draft.specimen, ledger.specimen) !== true;
  const specimen = isByFillers ? (fillerSpecimen ?? ledger.specimen) : ledger.specimen;
  const modifiers =
    ledger.modifiers ?? (isUnlisted(ledger) ? modifiersIn(resource, draft) : undefined);
  return { resource, specimen, steps, modifiers };
}

/** An order's `orderDetail` also holds modalities and procedures, which the draft's then has too. */
function modifiersIn({ orderDetail }: ServiceRequest, draft: OrderDraft): string[] {
  const codesOf = (details: CodeableConcept[] = []): string[] =>
    details.flatMap(({ coding, text }) => coding?.[0]?.code ?? text ?? []);
  const others = codesOf(draft.resource.orderDetail).filter(
    (code) => !draft.modifiers?.includes(code),
  );
  return codesOf(orderDetail).filter((code) => !others.includes(code));
}

function compareBesidesTime(a: Details, b: Details): Agreement[] {
  return [
    isSameSpecimen(a.specimen, b.specimen),
    isSameConcept(a.resource.bodySite?.[0], b.resource.bodySite?.[0]),
    isSameSet(a.modifiers, b.modifiers),
    isSameSet(a.steps, b.steps),
  ];
}

function isSameSpecimen(a: Details['specimen'], b: Details['specimen']): Agreement {
  if (!a || !b) return undefined;
  if (a.ids.length > 0 && b.ids.length > 0) return a.ids.some((id) => b.ids.includes(id));
  return a.type && b.type ? a.type === b.type : undefined;
}

/** One side may say more: `LT` agrees with `LT` and `26`, but not with `RT` and `26`. */
function isSameSet(a: string[] = [], b: string[] = []): Agreement {
  if (a.length === 0 || b.length === 0) return undefined;
  return a.every((code) => b.includes(code)) || b.every((code) => a.includes(code));
}

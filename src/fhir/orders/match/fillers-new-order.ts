import type { ServiceRequest } from 'fhir/r4.js';
import { isSameText } from '../../model/concepts.js';
import { EXTENSION_BASE } from '../../model/names.js';
import type { OrderDraft } from '../../model/order-message.js';
import { numbersOf } from '../../model/order-numbers.js';
import type { ApplyContext } from '../context.js';
import { describeDraft, describeOrders } from '../errors.js';
import type { KnownOrder } from '../state/known-orders.js';
import { hasPlacer, isSameSender, speakerOf } from '../state/roles.js';
import {
  carrying,
  hasOtherPlacerNumber,
  underOtherAuthority,
  underPlacerNumber,
} from './by-number.js';
import { withoutSucceeded } from './replacements.js';
import { mayBeSamePatient } from './same-patient.js';
import { isSameService } from './siblings.js';

/** OBR-11, as the order's `specimen-action` extension has it: add this test to an existing specimen. */
function isAddOnTest({ extension }: ServiceRequest): boolean {
  const action = extension?.find(({ url }) => url === `${EXTENSION_BASE}specimen-action`);
  return action?.valueCodeableConcept?.coding?.[0]?.code === 'A';
}

/**
 * A filler's NW for an order that another placed, as in IHE's "procedure scheduled", is a status.
 * Gives the draft as that status, if it is one.
 */
export function asStatus(
  draft: OrderDraft,
  nearby: readonly KnownOrder[],
  context: ApplyContext,
): OrderDraft | undefined {
  const { event, resource } = draft;
  if ((event.code !== 'NW' && event.code !== 'PA') || nearby.length === 0) return undefined;
  const reached = new Set([
    ...carrying(nearby, numbersOf(resource.identifier)),
    ...underPlacerNumber(draft, nearby, context),
    ...underOtherAuthority(draft, nearby, context),
  ]);
  const isPlacedByAnother = (order: KnownOrder): boolean =>
    hasPlacer(order) &&
    !isSameSender(order.ledger.placer, context.receipt) &&
    mayBeSamePatient(order, context) &&
    !hasOtherPlacerNumber(order.resource, numbersOf(resource.identifier)) &&
    speakerOf(draft, order, context).role === 'filler';
  const placed = withoutSucceeded([...reached]).filter(isPlacedByAnother);
  const isNamedAmong = placed.some(
    (order) => isSameService(draft, order) || isSameText(resource.code, order.resource.code),
  );
  // Under another code it is the filler's name for the only order, or else a test that it adds.
  const isOnly = placed.filter(({ parent }) => !parent).length === 1 && !isAddOnTest(resource);
  if (!isNamedAmong && !isOnly) {
    const unreported = placed.filter(({ ledger }) => !ledger.fillerCode);
    if (unreported.length > 0 && !isAddOnTest(resource))
      doubtAddedOrder(draft, unreported, context);
    return undefined;
  }
  return { ...draft, event: { ...event, action: 'accept', byFiller: true } };
}

function doubtAddedOrder(draft: OrderDraft, placed: KnownOrder[], { warn }: ApplyContext): void {
  const text =
    `${describeDraft(draft)} was taken as an order that the filler adds, but may be its name for ` +
    `${describeOrders(placed)}; if so, cancel it, and map the filler's code`;
  warn({ text, position: draft.position, doubt: { cause: 'stand-in' } });
}

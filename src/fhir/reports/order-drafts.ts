// What the stored reports change about a message's effect on its orders.
import type { Identifier, ServiceRequest } from 'fhir/r4.js';
import { identifierType } from '../model/identifiers.js';
import { IDENTIFIER_TYPE_SYSTEM } from '../model/names.js';
import type { OrderDraft } from '../model/order-message.js';
import { describeIdentifiers, numbersOfType } from '../model/order-numbers.js';
import type { Warn } from '../resources/errors.js';
import { differsIn, type ReportMatch } from './match.js';
import type { Standing } from './versions.js';

/** The orders on the server that have this placer number, by their references. */
export type OrdersPlacedAs = (number: Identifier) => Map<string, ServiceRequest>;

/** ORC-4 as a placer number, for an OBR that has none. Some laboratories send it there. */
export function groupAsPlacer({ resource, parent }: OrderDraft): Identifier | undefined {
  const { requisition } = resource;
  if (!requisition || parent || numbersOfType(resource, 'PLAC').length > 0) return undefined;
  return { ...requisition, type: { coding: [{ system: IDENTIFIER_TYPE_SYSTEM, code: 'PLAC' }] } };
}

/** The placer number that a correction brings in place of the one that its report was stored with. */
export function changedPlacer({ draft, stored }: ReportMatch): Identifier | undefined {
  if (!stored?.resource.basedOn || !differsIn('PLAC', draft, stored.resource)) return undefined;
  return numbersOfType(draft.resource, 'PLAC')[0];
}

export function aimOrderDraft(
  order: OrderDraft,
  report: (ReportMatch & { standing: Standing }) | undefined,
  placedAs: OrdersPlacedAs,
  warn: Warn,
): OrderDraft {
  let aimed = withPlacerFromGroup(order, placedAs);
  if (!report) return aimed;
  const placer = changedPlacer(report);
  const target = report.stored?.resource.basedOn?.[0]?.reference;
  if (placer && target) {
    const other = [...placedAs(placer).keys()].find((reference) => reference !== target);
    const text =
      `the correction has ${describeIdentifiers([placer])}, but its report stays with ${target}` +
      (other ? `; that number is ${other}, so check which order the result is for` : '');
    const doubt = other ? { cause: 'result-renumbered' } : undefined;
    if (report.standing === 'current') warn({ text, position: order.position, doubt });
    const identifier = aimed.resource.identifier?.filter((one) => identifierType(one) !== 'PLAC');
    aimed = { ...aimed, target, resource: { ...aimed.resource, identifier } };
  }
  if (report.standing !== 'late' && report.standing !== 'superseded') return aimed;
  // The report has left this version behind, so it tells nothing of where the order stands.
  return { ...aimed, event: { code: 'RE', action: 'report', result: 'report' } };
}

function withPlacerFromGroup(order: OrderDraft, placedAs: OrdersPlacedAs): OrderDraft {
  const placer = groupAsPlacer(order);
  if (!placer || placedAs(placer).size === 0) return order;
  const others = order.resource.identifier?.filter((one) => identifierType(one) !== 'PGN') ?? [];
  const resource = { ...order.resource, identifier: [placer, ...others], requisition: undefined };
  return { ...order, unnumbered: undefined, resource };
}

import type { ServiceRequest } from 'fhir/r4.js';
import { spell } from '../../../fhir/model/identifiers.js';
import type { OrderGraph } from '../../../fhir/model/order-graph.js';
import { contentDigest } from './content.js';
import { isOpen, stateOf } from './order-control.js';
import { passesFilter } from './filter.js';
import { fillerNumbers } from '../../../mapping/to-v2/numbers.js';
import type { DestinationFilter } from '../../../mapping/to-v2/settings.js';
import type { ExportState, Snapshot } from '../../../fhir/model/export-plan.js';

/** Enough of one version of an order to tell what the next one changed. */
export interface Outline {
  state: ExportState;
  /** A digest of what was ordered, as far as the order resource itself holds that. */
  fields: string;
  /** Changes with each v2 message that states the order's specimens or answers. */
  parts?: number;
  fillers: string[];
}

/** The step from one version of an order to the next. */
export interface Edit {
  before: Outline & { order?: ServiceRequest };
  after: Outline & { order: ServiceRequest };
  /** `unsure`: it stands for several steps, and a message of the destination's is among them. */
  by: 'destination' | 'other' | 'unsure';
}

export function outlineOf(order: ServiceRequest, parts: number | undefined): Outline {
  return {
    state: stateOf(order),
    fields: contentDigest(alone(order)),
    parts,
    fillers: fillerNumbers(order).map(spell),
  };
}

/**
 * What a destination knows, given what it was told and what it has said since. Whatever the order
 * then differs in is somebody else's doing, also where that only put back an earlier value.
 * `contentBefore` is the order's digest before the first of the edits.
 */
export function withOwnEdits(
  told: Snapshot,
  { edits, contentBefore }: { edits: readonly Edit[]; contentBefore: string | undefined },
  graph: OrderGraph,
  filter: DestinationFilter | undefined,
): Snapshot {
  const known = { ...told };
  let isRestated = false;
  for (const { before, after, by } of edits) {
    if (by === 'other') continue;
    const added = fillerNumbers(after.order).find((one) => !before.fillers.includes(spell(one)));
    if (added) Object.assign(known, { filler: added, ownFiller: true });
    if (by === 'unsure') continue;

    if (after.state !== before.state) known.state = after.state;
    isRestated ||= after.fields !== before.fields || after.parts !== before.parts;
    // A filler that puts its own code on an order has not thereby lost the order.
    const wasWanted = !before.order || passesByCode(before.order, filter);
    if (isOpen(known) && wasWanted && !passesByCode(after.order, filter)) known.unfiltered = true;
  }
  if (!isRestated) return known;
  // If the lab and the placer both changed the order, a digest cannot say whose change is whose.
  // The content is then unknown, so the whole order goes out as XO.
  const isSoleWriter =
    told.content === contentBefore && edits.every(({ by }) => by === 'destination');
  return { ...known, content: isSoleWriter ? contentDigest(graph) : '' };
}

function passesByCode(order: ServiceRequest, filter: DestinationFilter | undefined): boolean {
  return passesFilter(alone(order), { ...filter, performer: undefined });
}

function alone(order: ServiceRequest): OrderGraph {
  return { key: '', order, specimens: [], targets: new Map() };
}

import type { ServiceRequest } from 'fhir/r4.js';
import { spell } from '../../../fhir/model/identifiers.js';
import type { FeedTrail, OrderGraph } from '../../../fhir/model/order-graph.js';
import { contentDigest, isSameContent, termsOf } from './content.js';
import { ownPlacerNumber } from './identity.js';
import { effectiveState, isOpen, stateOf } from './order-state.js';
import { standingOf } from './placer/standing.js';
import { passesFilter } from './filter.js';
import { fillerNumbers } from '../../../mapping/to-v2/numbers.js';
import type { DestinationFilter } from '../../../mapping/to-v2/settings.js';
import type { ExportState, Snapshot, Standing } from '../../../fhir/model/export-plan.js';

/** Enough of one version of an order to tell what the next one changed. */
export interface Outline {
  state: ExportState;
  /** A digest of what was ordered, as far as the order resource itself holds that. */
  fields: string;
  /** Changes with each v2 message that states the order's specimens or answers. */
  parts?: number;
  fillers: string[];
  /** Absent in a record of format 1. */
  standing?: Standing;
}

/** The step from one version of an order to the next. */
export interface Edit {
  before: Outline & { order?: ServiceRequest };
  after: Outline & { order: ServiceRequest; standing: Standing };
  /** `unsure`: it stands for several steps, and a message of the destination's is among them. */
  by: 'destination' | 'other' | 'unsure';
}

/** Who wrote the specimens, answers and other parts that changed since the last look. */
export type PartsAuthor = 'nobody' | 'destination' | 'other';

/** What happened to an order since the destination's record of it was stored. */
export interface History {
  edits: readonly Edit[];
  /** The order's digest before the first of the edits. */
  contentBefore: string | undefined;
  partsBy?: PartsAuthor;
}

export function outlineOf(
  order: ServiceRequest,
  parts?: number,
  feeds?: FeedTrail,
): Outline & { standing: Standing } {
  return {
    state: stateOf(order),
    fields: contentDigest(alone(order)),
    parts,
    fillers: fillerNumbers(order).map(spell),
    standing: standingOf({ ...alone(order), feeds }),
  };
}

export function changesContent({ before, after }: Edit): boolean {
  return !isSameContent(after.fields, before.fields) || after.parts !== before.parts;
}

/**
 * What a filler knows, given what it was told and what it has said since. Whatever the order then
 * differs in is somebody else's doing, also where that only put back an earlier value.
 */
export function withOwnEdits(
  told: Snapshot,
  { edits, contentBefore, partsBy = 'nobody' }: History,
  graph: OrderGraph,
  filter: DestinationFilter | undefined,
): Snapshot {
  const known = { ...told };
  for (const { before, after, by } of edits) {
    // Once the order is stopped, its Task no longer shows that work began.
    if (after.standing.work === 'IP' || before.standing?.work === 'IP') known.begun = true;
    // The filler went on despite the first stop, so to it the order is open, and this stop is news.
    if (by === 'other' && stopsAgain({ before, after, by })) known.state = 'active';
    if (by === 'other') continue;
    known.answered = true;
    const added = fillerNumbers(after.order).find((one) => !before.fillers.includes(spell(one)));
    if (added) Object.assign(known, { filler: added, ownFiller: true });
    if (by === 'unsure') continue;

    if (after.state !== before.state) known.state = after.state;
    // The filler reported progress on a cancelled Task, so it still has the order.
    else if (known.byTask && effectiveState(graph, told) !== 'stopped') known.state = after.state;
    // A filler that puts its own code on an order has not thereby lost the order.
    const wasWanted = !before.order || passesByCode(before.order, filter);
    if (isOpen(known) && wasWanted && !passesByCode(after.order, filter)) known.unfiltered = true;
  }
  const isAllOwn = edits.length > 0 && edits.every(({ by }) => by === 'destination');
  if (isAllOwn && known.unnumbered && ownPlacerNumber(graph)) {
    Object.assign(known, { placer: ownPlacerNumber(graph), unnumbered: undefined });
  }

  const changes = edits.filter(changesContent);
  if (partsBy !== 'destination' && !changes.some(({ by }) => by === 'destination')) return known;
  // If the lab and the placer both changed the order, a digest cannot say whose change is whose.
  // The content is then unknown, so the whole order goes out as XO.
  const isSoleWriter =
    isSameContent(told.content, contentBefore) &&
    partsBy !== 'other' &&
    changes.every(({ by }) => by === 'destination');
  if (!isSoleWriter) return { ...known, content: '' };
  return { ...known, content: contentDigest(graph), terms: termsOf(graph.order) };
}

/** Whether the step stops an order that was stopped before, and that its filler took up after all. */
function stopsAgain({ before, after }: Edit): boolean {
  const wasTakenUp = before.state === 'stopped' && before.standing?.state === 'active';
  return wasTakenUp && after.standing.state === 'stopped';
}

function passesByCode(order: ServiceRequest, filter: DestinationFilter | undefined): boolean {
  return passesFilter(alone(order), { ...filter, performer: undefined });
}

function alone(order: ServiceRequest): OrderGraph {
  return { key: '', order, specimens: [], targets: new Map() };
}

// What a placer knows without being told, as it did it itself.
import type { Ask, Snapshot, Standing } from '../../../../fhir/model/export-plan.js';
import type { OrderGraph } from '../../../../fhir/model/order-graph.js';
import { numberOf } from '../../../../mapping/to-v2/numbers.js';
import { isOwnFeed } from '../../../../mapping/to-v2/own-feed.js';
import type { DestinationMapping } from '../../../../mapping/to-v2/settings.js';
import { changedTerms } from '../content.js';
import { ownPlacerNumber } from '../identity.js';
import { changesContent, type Edit } from '../own-changes.js';
import { snapshotOf } from '../snapshot.js';
import { standingOf } from './standing.js';

export function isPlacedBy(graph: OrderGraph, destination: DestinationMapping): boolean {
  const { child, placerFeed, origin } = graph.feeds ?? {};
  if (child && (child !== 'reflex' || !ownPlacerNumber(graph))) return false;
  return isOwnFeed(placerFeed ?? origin?.feed, destination);
}

/** What a placer knows of an order that it has only just placed. */
export function asPlaced({ terms, reason }: Standing): Standing {
  return { state: 'active', terms, reason };
}

/** The record of an order that the placer placed. `isOwnWord`: it gave the order's state itself. */
export function placerSnapshot(graph: OrderGraph, isOwnWord: boolean): Snapshot {
  // What a Task says is the performer's doing, and so news to the placer.
  const standing = standingOf({ ...graph, tasks: [], task: undefined, progress: undefined });
  const told = isOwnWord ? standing : asPlaced(standing);
  const unnumbered = numberOf(graph.order, 'PLAC') ? undefined : true;
  return { ...snapshotOf(graph, told.state), unnumbered, told };
}

/** What it was told, with each fact that its own messages have set since. */
export function withOwnActs(told: Standing, edits: readonly Edit[]): Standing {
  const known = { ...told };
  const asked = new Set(told.asked);
  for (const edit of edits) {
    const {
      by,
      after: { standing: after },
    } = edit;
    const before = edit.before.standing ?? told;
    for (const ask of asksOf(edit, before)) asked[by === 'other' ? 'delete' : 'add'](ask);
    // Work that began and was stopped since the last look is told with the stop, as OD.
    const isCutShort = before.work === 'IP' && after.state === 'stopped' && edit === edits.at(-1);
    if (isCutShort && by === 'other') known.work = 'IP';
    if (by === 'other') continue;

    // Among steps that cannot be told apart, only a filler completes an order.
    const isOwn = by === 'destination';
    if (after.state !== before.state && (isOwn || after.state !== 'completed')) {
      known.state = after.state;
    }
    const terms = changedTerms(before.terms, after.terms).map((term) => [term, after.terms[term]]);
    known.terms = { ...known.terms, ...(Object.fromEntries(terms) as object) };
    if (after.reason?.digest !== before.reason?.digest) known.reason = after.reason;
    if (isOwn && after.work && after.work !== before.work) known.work = after.work;
    if (isOwn && after.filler !== before.filler) known.filler = after.filler;
    // A system that is both placer and filler is not told its own refusal.
    if (isOwn && after.refusal !== before.refusal)
      known.refusal = known.refusalTold = after.refusal;
  }
  return { ...known, asked: [...asked] };
}

function asksOf(edit: Edit, before: Standing): Ask[] {
  const { state, refusal } = edit.after.standing;
  // The step in which the filler refuses a request undoes it, and asks for nothing.
  if (refusal !== before.refusal) return [];
  const asks: Ask[] = [];
  if (state !== before.state && state === 'stopped') asks.push('stop');
  if (state !== before.state && state === 'on-hold') asks.push('hold');
  if (before.state === 'on-hold' && state === 'active') asks.push('release');
  // A filler's status may fill a gap while the placer's change still awaits its answer.
  const isChange =
    edit.by === 'other'
      ? changedTerms(before.terms, edit.after.standing.terms).length > 0
      : changesContent(edit);
  return isChange ? [...asks, 'change'] : asks;
}

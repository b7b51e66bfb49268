import type { OrderDraft, OrderEvent, PartDraft } from '../../fhir/model/order-message.js';
import type { Segment } from '../../v2/message.js';
import type { Context } from './context.js';
import { concept, keyOf } from './datatypes/coded.js';
import { timeToCompare } from './datatypes/time.js';
import { concat, each, ifAny, list, one } from './elements.js';
import type { OrderGroup } from './groups.js';
import { sourceSide, tellsCollection } from './segments/specimen.js';

// What tells an order from its siblings, and one draw from the next, and has no element of its own.

/** The codes in OBR-45 to OBR-47, and the side of the body site in OBR-15.5 or SPM-9. */
export function modifiersOf(
  context: Context,
  { obr, specimens }: OrderGroup,
): string[] | undefined {
  const modifiers = concat(
    each(context, obr, 45, concept),
    each(context, obr, 46, concept),
    each(context, obr, 47, concept),
    list(one(context, obr, 15, sourceSide)),
    ...specimens.map(({ spm }) => list(one(context, spm, 9, concept))),
  );
  return modifiers && sorted(modifiers.map(keyOf));
}

/** IPC-4. */
export function stepsOf({ imaging }: OrderGroup): string[] | undefined {
  return sorted(imaging.map((segment) => (segment.name === 'IPC' ? segment.text(4) : '')));
}

/** The collection as the order's specimens tell it; else as OBR-7, unless that is when it is due. */
export function collectionOf(
  context: Context,
  obr: Segment | undefined,
  event: OrderEvent,
  parts: PartDraft[],
): OrderDraft['collection'] {
  let at: string | undefined;
  for (const { resource } of parts) {
    if (resource.resourceType !== 'Specimen') continue;
    at ??= resource.collection?.collectedDateTime ?? resource.collection?.collectedPeriod?.start;
  }
  if (obr && reportsCollection(obr, event)) at ??= timeToCompare(context, obr.field(7));
  const hasCollector = Boolean(obr?.text(10) || obr?.text(10, 2));
  return ifAny({ at, hasCollector: hasCollector || undefined });
}

// A filler echoes OBR-11 L, "the lab is to obtain the specimen", long after it has done so.
function reportsCollection(obr: Segment, event: OrderEvent): boolean {
  if (event.action === 'place' || event.action === 'change') return false;
  const progress = (event.reported ?? event.resultStatus?.state)?.progress;
  return tellsCollection(obr) || progress === 'in-progress' || progress === 'completed';
}

function sorted(codes: string[]): string[] | undefined {
  return list(...new Set(codes))?.sort();
}

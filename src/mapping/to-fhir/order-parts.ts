import type { Identifier, Reference, Specimen } from 'fhir/r4.js';
import type { OrderDraft, OrderEvent, PartDraft } from '../../fhir/model/order-message.js';
import type { Segment } from '../../v2/message.js';
import { ErrorCode } from '../../v2/problem.js';
import type { Context } from './context.js';
import { keyOf } from './datatypes/coded.js';
import { isPlaceholder } from './datatypes/placeholder.js';
import { dateTime, isBefore } from './datatypes/time.js';
import { concat, ifAny, list, one } from './elements.js';
import type { OrderGroup, PriorResult, SpecimenGroup } from './groups.js';
import { mapObservations } from './segments/observation.js';
import { isCollected, mapSpecimen, tellsCollection } from './segments/specimen.js';

/** The resources that belong to one order, and how the order refers to them. */
export interface OrderParts {
  parts: PartDraft[];
  deleted: PartDraft[];
  supportingInfo: Reference[];
  /** The specimens that exist. */
  specimens: Reference[];
  summary: OrderDraft['specimen'];
}

export interface MappedSpecimen {
  draft: PartDraft & { resource: Specimen };
  exists: boolean;
  observations: PartDraft[];
  deleted: PartDraft[];
}

/** The specimens of a message. One that several orders are for is mapped once. */
export type Specimens = Map<SpecimenGroup, MappedSpecimen>;

/** Whether an order with no SPM describes a specimen in its OBR. */
export function describesSpecimen(
  context: Context,
  { group: { orc, obr }, event }: { group: OrderGroup; event: OrderEvent },
  category: string | undefined,
): boolean {
  if (!obr || (category !== undefined && category !== 'laboratory')) return false;
  if (obr.peek(15) !== '' || obr.peek(15, 1, 2) !== '') return true;
  if (obr.peek(14) !== '') return true;
  if (!tellsCollection(obr)) return false;
  if (category === 'laboratory' || obr.peek(10) !== '' || obr.peek(10, 2) !== '') return true;
  // What happened before the order was placed is no plan. Only then is ORC-9 the time of placing.
  return (
    event.action === 'place' && orc !== undefined && isBefore(context, obr.field(7), orc.field(9))
  );
}

export function mapOrderParts(
  context: Context,
  group: OrderGroup,
  orderUrl: string,
  known: Specimens,
): OrderParts {
  const result: OrderParts = {
    parts: [],
    deleted: [],
    supportingInfo: [],
    specimens: [],
    summary: undefined,
  };
  const support = (drafts: PartDraft[]): void => {
    for (const draft of drafts) {
      result.parts.push(draft);
      result.supportingInfo.push({ reference: draft.fullUrl });
    }
  };
  if (group.observations.length > 0) {
    support(
      mapObservations(context, group.observations, { keyPrefix: '', deleted: result.deleted }),
    );
  }

  const keys = new Set<string>();
  for (const specimenGroup of group.specimens) {
    const mapped =
      known.get(specimenGroup) ?? specimenPart(context, specimenGroup, group.obr, keys);
    known.set(specimenGroup, mapped);
    const { draft, exists, observations } = mapped;
    keys.add(draft.key);
    result.parts.push(draft);
    support(observations);
    for (const part of mapped.deleted) result.deleted.push(part);
    if (exists) result.specimens.push({ reference: draft.fullUrl });
    else (draft.resource.request ??= []).push({ reference: orderUrl });
    summarize(draft.resource, result);
  }

  for (const prior of group.priorResults)
    support(priorObservations(context, prior, result.deleted));
  return result;
}

function specimenPart(
  context: Context,
  group: SpecimenGroup,
  obr: Segment | undefined,
  takenKeys: ReadonlySet<string>,
): MappedSpecimen {
  const resource = mapSpecimen(context, group, obr);
  const name = idsOf(resource)[0] ?? keyOf(resource.type);
  const key = takenKeys.has(name) ? `${name}|${takenKeys.size + 1}` : name;
  dropPlaceholders(context, resource);
  const fullUrl = context.newUrl();
  const exists = isCollected(resource, group);
  // One that points to its order cannot be pointed to by that order's answers: it would be a cycle.
  const specimen = exists ? { reference: fullUrl } : undefined;
  const deleted: PartDraft[] = [];
  const observations = mapObservations(context, group.observations, {
    keyPrefix: `specimen ${key}|`,
    specimen,
    deleted,
  });
  return { draft: { fullUrl, resource, key }, exists, observations, deleted };
}

/** Two tubes that are both called `UNKNOWN` are not one specimen. */
function dropPlaceholders(context: Context, specimen: Specimen): void {
  const real = (ids?: Identifier[]): Identifier[] | undefined =>
    concat(ids?.filter(({ value = '' }) => !isPlaceholder(value, context.feed)));
  specimen.identifier = real(specimen.identifier);
  const containers = specimen.container?.map((container) =>
    ifAny({ ...container, identifier: real(container.identifier) }),
  );
  specimen.container = containers && list(...containers);
}

function idsOf({ identifier, container }: Specimen): string[] {
  return (identifier ?? container?.[0]?.identifier ?? []).map(({ value }) => value as string);
}

function summarize(specimen: Specimen, result: OrderParts): void {
  const ids = idsOf(specimen);
  const type = keyOf(specimen.type) || undefined;
  if (result.summary) result.summary.ids.push(...ids);
  else if (type ?? ids[0]) result.summary = { ids, type };
}

function priorObservations(
  context: Context,
  { pid, obr, observations }: PriorResult,
  deleted: PartDraft[],
): PartDraft[] {
  const own = context.message.segment('PID');
  if (pid && pid.peek(3) !== '' && pid.peek(3) !== own?.peek(3)) {
    const complaint = 'names another patient, so the prior results after it were left out';
    context.warn(pid.position, ErrorCode.segmentSequence, complaint);
    return [];
  }
  const report = obr && [obr.text(3) || obr.text(2), obr.text(4), obr.text(7)].join('|');
  return mapObservations(context, observations, {
    keyPrefix: `prior ${report ?? ''}|`,
    effective: one(context, obr, 7, dateTime),
    deleted,
  });
}

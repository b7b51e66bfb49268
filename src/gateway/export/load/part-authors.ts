// Tells whether a filler's own message changed an order's parts. When the lab reports the collection
// of a tube that two orders share, the second order's message changes too, and is no news to it.
import type { Snapshot } from '../../../fhir/model/export-plan.js';
import type { OrderGraph, Target } from '../../../fhir/model/order-graph.js';
import type { Written } from '../../../fhir/resources/transaction.js';
import { ownFeed } from '../../../mapping/to-v2/own-feed.js';
import type { MessageFilter, MessageStore } from '../../../queue/index.js';
import type { Destination } from '../../channels/settings.js';
import type { Store, Version } from '../records.js';
import { differInDemographics, isSameContent, partsOf, updatedAt } from '../rules/content.js';
import { changesContent, type Edit, type PartsAuthor } from '../rules/own-changes.js';
import { snapshotOf } from '../rules/snapshot.js';
import { SAME_WRITE } from './order-history.js';

const SEARCHED = 20;
/** A message has written to the FHIR server a moment before its outcome is stored. */
const OUTCOME_PATIENCE = 2000;

export async function authorOfParts(
  graph: OrderGraph,
  { told, seen, edits }: { told: Snapshot; seen?: Version; edits: readonly Edit[] },
  destination: Destination,
  { messages }: Store,
): Promise<{ partsBy: PartsAuthor; wrotePatient?: boolean }> {
  const since = seen?.partsAt ?? (seen?.writtenAt ?? Infinity) + SAME_WRITE;
  const changed = partsOf(graph).filter(({ resource }) => updatedAt(resource) > since);
  const changes = edits.filter(changesContent);
  if (changed.length === 0 || changes.some(({ by }) => by !== 'destination'))
    return { partsBy: 'nobody' };
  const now = snapshotOf(graph, told.state);
  if (
    isSameContent(now.content, told.content) &&
    !differInDemographics(now.patient, told.patient)
  ) {
    return { partsBy: 'nobody' };
  }

  const patients = now.patient?.identifier?.flatMap(({ value }) => value ?? []) ?? [];
  const filters = [{ number: told.placer.value }, ...patients.map((patient) => ({ patient }))];
  const written = await writtenBy(ownFeed(destination), filters, messages);
  const isOwn = ({ key, resource }: Target): boolean =>
    written.some((one) => one.reference === key && one.versionId === resource.meta?.versionId) ||
    // Its status of this very order has told of the specimen.
    (changes.length > 0 && resource.resourceType === 'Specimen');
  const parts = changed.filter(({ resource }) => resource.resourceType !== 'Patient');
  return {
    partsBy: parts.length === 0 ? 'nobody' : parts.every(isOwn) ? 'destination' : 'other',
    wrotePatient: changed.some((one) => !parts.includes(one) && isOwn(one)),
  };
}

async function writtenBy(
  channel: string,
  filters: MessageFilter[],
  messages: MessageStore,
): Promise<Written[]> {
  const written: Written[] = [];
  const read = new Set<string>();
  for (const filter of filters) {
    const query = { ...filter, channel, direction: 'in', limit: SEARCHED } as const;
    for (const { id, state, attempts, error } of (await messages.search(query)).items) {
      const isInHand = state === 'queued' && attempts > 0 && !error;
      if (read.has(id) || (state !== 'delivered' && !isInHand)) continue;
      read.add(id);
      const stored = await (isInHand
        ? messages.waitForOutcome(id, OUTCOME_PATIENCE)
        : messages.get(id));
      written.push(...((stored?.result as { written?: Written[] } | undefined)?.written ?? []));
    }
  }
  return written;
}

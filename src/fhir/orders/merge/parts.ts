import type { Identifier } from 'fhir/r4.js';
import type { OrderMessage, PartDraft } from '../../model/order-message.js';
import { referenceTo } from '../../model/references.js';
import type { NativeResource } from '../../releases/release.js';
import { keyIdentifier, partKey } from '../../resources/keys.js';
import type { LoadedResources } from '../../resources/loaded.js';
import type { Assignment } from '../assignment.js';
import type { KnownOrder } from '../state/known-orders.js';

/** A resource that belongs to the patient or to some of the message's orders. */
export interface OwnedPart {
  draft: PartDraft;
  /** Empty for one of the patient's. */
  orders: KnownOrder[];
  /** One for each owner, so that a message about any one of them finds it. */
  identifiers: Identifier[];
}

export function ownedParts(
  message: OrderMessage,
  assignments: readonly Assignment[],
  patient: string | undefined,
): OwnedPart[] {
  const parts = new Map<string, OwnedPart>();
  const own = (draft: PartDraft, owner: string, order?: KnownOrder): void => {
    const part = parts.get(draft.fullUrl) ?? { draft, orders: [], identifiers: [] };
    parts.set(draft.fullUrl, part);
    if (order && part.orders.includes(order)) return;
    if (order) part.orders.push(order);
    part.identifiers.push(keyIdentifier(partKey(owner, draft)));
  };
  if (patient) for (const draft of message.patientParts) own(draft, patient);
  for (const { draft, order, kind } of assignments) {
    // The filler's "unable to change" echoes the very change that it refuses.
    if (draft.event.action === 'refuse-change' && kind !== 'create') continue;
    for (const part of draft.parts) own(part, order.key, order);
  }
  return [...parts.values()];
}

/** The parts that are one resource, and that resource if the server has it. */
export interface PartGroup {
  parts: [OwnedPart, ...OwnedPart[]];
  stored?: NativeResource;
}

/** A message can tell of one specimen or answer twice, but a transaction may write it only once. */
export function groupParts(
  parts: readonly OwnedPart[],
  loaded: LoadedResources,
): PartGroup[] {
  const groups: PartGroup[] = [];
  const byName = new Map<string | undefined, PartGroup>();
  for (const part of parts) {
    const [stored] = loaded.found(part.draft.resource.resourceType, part.identifiers);
    const names = stored ? [referenceTo(stored)] : part.identifiers.map(({ value }) => value);
    let group = names.map((name) => byName.get(name)).find(Boolean);
    if (group) group.parts.push(part);
    else groups.push((group = { parts: [part], stored }));
    for (const name of names) byName.set(name, group);
  }
  return groups;
}


import type { Identifier, Specimen } from 'fhir/r4.js';
import { spell } from '../../model/identifiers.js';
import type { OrderMessage, PartDraft } from '../../model/order-message.js';
import { referenceTo } from '../../model/references.js';
import type { Resolution } from '../../patients/resolve.js';
import type { NativeResource } from '../../releases/release.js';
import { keyIdentifier, partKey } from '../../resources/keys.js';
import type { Assignment } from '../assignment.js';
import type { ApplyContext } from '../context.js';
import { isSameTubeAs, isSpecimen, laterDrawOf, specimenIds, storedSpecimen } from './specimens.js';

// Parts are the resources that belong to an order (specimens, answers, documents) or to its patient
// (diagnoses, insurance, allergies). Each is found by a key made from its owner.

/** A resource that belongs to the patient or to some of the message's orders. */
export interface OwnedPart {
  draft: PartDraft;
  /** Empty for one of the patient's. */
  owners: Assignment[];
  /** One for each owner, so that a message about any one of them finds it. */
  identifiers: Identifier[];
  /** Those that it may have under a record that was merged into the patient. */
  formerIdentifiers: Identifier[];
}

/** The patient's reference, and those of the records that were merged into it. */
export type PartOwners = Pick<Resolution, 'patient' | 'formerPatients'>;

export function ownedParts(
  message: OrderMessage,
  assignments: readonly Assignment[],
  { patient, formerPatients = [] }: PartOwners,
): OwnedPart[] {
  const parts = new Map<string, OwnedPart>();
  const own = (draft: PartDraft, key: string, owner?: Assignment): void => {
    const formerIdentifiers = owner
      ? []
      : formerPatients.map((former) => keyIdentifier(partKey(former, draft)));
    const part = parts.get(draft.fullUrl) ?? {
      draft,
      owners: [],
      identifiers: [],
      formerIdentifiers,
    };
    parts.set(draft.fullUrl, part);
    if (owner && part.owners.some(({ order }) => order === owner.order)) return;
    if (owner) part.owners.push(owner);
    part.identifiers.push(keyIdentifier(key));
  };
  if (patient) for (const draft of message.patientParts) own(draft, partKey(patient, draft));
  for (const assignment of assignments) {
    const { draft, kind } = assignment;
    // The filler's "unable to change" echoes the very change that it refuses.
    if (draft.event.action === 'refuse-change' && kind !== 'create') continue;
    for (const part of draft.parts) own(part, orderPartKey(assignment, part), assignment);
  }
  return [...parts.values()];
}

/** A recollection's specimen may have the first one's type and label, so its key has its number too. */
export function orderPartKey(assignment: Assignment, part: PartDraft): string {
  const { order } = assignment;
  const draw = isSpecimen(part) ? laterDrawOf(assignment) : undefined;
  return partKey(draw ? `${order.key} ${draw}` : order.key, part);
}

/** The parts that are one resource, and that resource if the server has it. */
export interface PartGroup {
  parts: [OwnedPart, ...OwnedPart[]];
  stored?: NativeResource;
}

/** A message can tell of one specimen or answer twice, but a transaction may write it only once. */
export function groupParts(
  parts: readonly OwnedPart[],
  patient: string | undefined,
  context: ApplyContext,
): PartGroup[] {
  const groups: PartGroup[] = [];
  const byName = new Map<string | undefined, PartGroup>();
  for (const part of parts) {
    const { draft, identifiers, formerIdentifiers, owners } = part;
    const stored =
      context.loaded.found(draft.resource.resourceType, [
        ...identifiers,
        ...formerIdentifiers,
      ])[0] ?? (isSpecimen(draft) ? storedSpecimen(draft, owners, patient, context) : undefined);
    const names = stored ? [referenceTo(stored)] : identifiers.map(({ value }) => value);
    const tubes = isSpecimen(draft) && !stored ? specimenIds(draft.resource).map(spell) : [];
    const isSameTube = (other: PartGroup | undefined): boolean =>
      !!other &&
      isSpecimen(draft) &&
      isSameTubeAs(draft.resource, other.parts[0].draft.resource as Specimen);
    let group =
      names.map((name) => byName.get(name)).find(Boolean) ??
      tubes.map((name) => byName.get(name)).find(isSameTube);
    if (group) group.parts.push(part);
    else groups.push((group = { parts: [part], stored }));
    for (const name of [...names, ...tubes]) byName.set(name, group);
  }
  return groups;
}

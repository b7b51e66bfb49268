import type { Coding, Identifier, Reference } from 'fhir/r4.js';
import type { Draft, OrderMessage, SharedDraft } from '../model/order-message.js';
import type { NativeResource, Release } from '../releases/release.js';
import { encounterKey, keyIdentifier } from '../orders/state/keys.js';
import { completed } from '../orders/write/dependents.js';

/** Marks a shared resource that the gateway created, and may therefore update. */
const OWN_TAG: Coding = { system: 'urn:ordergate:origin', code: 'created' };

export function isOwn({ meta }: NativeResource): boolean {
  const { tag = [] } = (meta ?? {}) as { tag?: Coding[] };
  return tag.some(({ system, code }) => system === OWN_TAG.system && code === OWN_TAG.code);
}

/** The shared drafts, but for the subject, whose types the release holds. */
export function heldDrafts({ shared }: OrderMessage, release: Release): SharedDraft[] {
  return shared.filter(({ resource }) => release.holds(resource.resourceType));
}

/**
 * A shared draft as it is created, and the identifier that guards against a second copy.
 * `patient` is anything that stands for the patient, and `subject` fills in for a missing PID.
 */
export function forCreation(
  draft: SharedDraft,
  patient: string,
  subject?: Reference,
): { draft: Draft; condition: Identifier } {
  const isVisit = draft.resource.resourceType === 'Encounter';
  const condition = isVisit ? keyIdentifier(encounterKey(patient, draft)) : draft.identity[0];
  if (!condition) throw new Error(`a ${draft.resource.resourceType} draft has no identity`);
  const whole = isVisit ? completed(draft, [condition], subject) : draft;
  const { meta } = whole.resource;
  const resource = { ...whole.resource };
  resource.meta = meta ? { ...meta, tag: [...(meta.tag ?? []), OWN_TAG] } : { tag: [OWN_TAG] };
  return { draft: { fullUrl: draft.fullUrl, resource }, condition };
}

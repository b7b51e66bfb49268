import type { Coding, Reference } from 'fhir/r4.js';
import { spell } from '../model/identifiers.js';
import type { Draft, OrderMessage, SharedDraft } from '../model/order-message.js';
import type { NativeResource, Release } from '../releases/release.js';
import { completed, type DraftWriter } from '../resources/drafts.js';
import type { Write } from '../resources/entries.js';
import { digest, keyIdentifier } from '../resources/keys.js';

/** The patient of a message, and its visit, practitioners, organizations and places. */
export type Parties = Pick<OrderMessage, 'subject' | 'shared'>;

/** Marks a shared resource that the gateway created, and may therefore update. */
const OWN_TAG: Coding = { system: 'urn:ordergate:origin', code: 'created' };

export function isOwn({ meta }: NativeResource): boolean {
  const { tag = [] } = (meta ?? {}) as { tag?: Coding[] };
  return tag.some(({ system, code }) => system === OWN_TAG.system && code === OWN_TAG.code);
}

/** The subject's draft, then the other shared drafts whose types the release holds. */
export function heldDrafts({ subject, shared }: Parties, release: Release): SharedDraft[] {
  const held = shared.filter(({ resource }) => release.holds(resource.resourceType));
  return subject ? [subject, ...held] : held;
}

/** The entry that creates a shared resource. `impliedSubject` fills in for a missing PID. */
export function creationOf(
  draft: SharedDraft,
  { subject }: Parties,
  writer: DraftWriter,
  impliedSubject?: Reference,
): Write {
  const isVisit = draft.resource.resourceType === 'Encounter';
  const identity = subject?.identity[0];
  const patient = identity ? spell(identity) : (impliedSubject?.reference ?? '');
  const condition = isVisit ? keyIdentifier(encounterKey(patient, draft)) : draft.identity[0];
  if (!condition) throw new Error(`a ${draft.resource.resourceType} draft has no identity`);
  const whole: Draft = isVisit ? completed(draft, [condition], impliedSubject) : draft;
  const { meta } = whole.resource;
  const resource = { ...whole.resource };
  resource.meta = meta ? { ...meta, tag: [...(meta.tag ?? []), OWN_TAG] } : { tag: [OWN_TAG] };
  return writer.create({ fullUrl: draft.fullUrl, resource }, condition);
}

/** Visit numbers get reused, so a visit's key includes its patient. This must never change. */
function encounterKey(patient: string, encounter: SharedDraft): string {
  return digest(`${patient}\n${encounter.identity.map(spell)[0]}`);
}

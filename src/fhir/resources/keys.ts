import { hash } from 'node:crypto';
import type { Identifier } from 'fhir/r4.js';
import { KEY_SYSTEM } from '../model/names.js';
import type { PartDraft } from '../model/order-message.js';

// A key is the gateway's own identifier of a resource. Stored resources are found again by their
// keys, so what goes into each must never change.

export function digest(text: string, length = 32): string {
  return hash('sha256', text).slice(0, length);
}

export function keyIdentifier(key: string): Identifier {
  return { system: KEY_SYSTEM, value: key };
}

export function keyOf(identifiers: readonly Identifier[] | undefined): string | undefined {
  return identifiers?.find(({ system }) => system === KEY_SYSTEM)?.value;
}

/** The key of a part, such as a Specimen. `owner` is its order's key, or its patient's reference. */
export function partKey(owner: string, part: PartDraft): string {
  return digest(`${owner}\n${part.resource.resourceType}\n${part.key}`);
}

import { isJsonObject, type JsonObject } from './json.js';

/** Such as `Patient/7`. */
export function referenceTo({ resourceType, id }: { resourceType: string; id?: string }): string {
  return `${resourceType}/${id}`;
}

/** As a replacement, it takes a Reference's link away and leaves its text. */
export const UNLINKED = '';

/** A copy in which each reference that is in `replacements` is replaced. */
export function replaceReferences<T>(value: T, replacements: ReadonlyMap<string, string>): T {
  if (replacements.size === 0) return value;
  if (Array.isArray(value)) {
    return value.map((item: unknown) => replaceReferences(item, replacements)) as T;
  }
  if (!isJsonObject(value)) return value;
  const copy: JsonObject = {};
  for (const key in value) {
    const child = value[key];
    if (typeof child === 'string') {
      const replacement = key === 'reference' ? replacements.get(child) : undefined;
      if (replacement !== UNLINKED) copy[key] = replacement ?? child;
    } else if (child !== undefined) {
      copy[key] = replaceReferences(child, replacements);
    }
  }
  return copy as T;
}

/** Every reference in a resource. */
export function* referencesIn(value: unknown): Generator<string> {
  if (!Array.isArray(value) && !isJsonObject(value)) return;
  for (const [key, child] of Object.entries(value)) {
    if (key === 'reference' && typeof child === 'string') yield child;
    else yield* referencesIn(child);
  }
}

const TYPE_AND_ID = /(?:^|\/)([A-Z][A-Za-z]+\/[A-Za-z0-9.-]+)(?:\/_history\/[^/]+)?$/;

/** `Type/id`, from a relative or versioned reference, or an absolute one on this server. */
export function localReference(reference: string | undefined, base: string): string | undefined {
  if (!reference || (reference.includes(':') && !reference.startsWith(`${base}/`)))
    return undefined;
  return TYPE_AND_ID.exec(reference)?.[1];
}

import type { Identifier } from 'fhir/r4.js';
import { BARE_EXTENSION, PLACEHOLDER_EXTENSION } from './names.js';

/** The identifier's type code, such as `PLAC`, `FILL` or `MR`. */
export function identifierType(identifier: Identifier): string | undefined {
  return identifier.type?.coding?.[0]?.code;
}

/** Whether the identifier was sent with no assigning authority. */
export function isBare(identifier: Identifier): boolean {
  return identifier.extension?.some(({ url }) => url === BARE_EXTENSION) ?? false;
}

/** Whether the identifier is what a sender writes when it has no number, such as `0`. */
export function isPlaceholderNumber(identifier: Identifier): boolean {
  return identifier.extension?.some(({ url }) => url === PLACEHOLDER_EXTENSION) ?? false;
}

export function isSameIdentifier(a: Identifier, b: Identifier): boolean {
  return a.value === b.value && a.system === b.system;
}

/** An identifier as one text. Stored keys are made from it, so it must never change. */
export function spell({ system, value }: Identifier): string {
  return `${system ?? ''}|${value ?? ''}`;
}

import type { Identifier } from 'fhir/r4.js';
import { identifierType, isBare, isPlaceholderNumber, isSameIdentifier } from './identifiers.js';
import { KEY_SYSTEM } from './names.js';

export function isOrderNumber(identifier: Identifier): boolean {
  const type = identifierType(identifier);
  return type === 'PLAC' || type === 'FILL';
}

/**
 * What an order is known by: its placer and filler numbers, else whatever identifiers it has.
 * A placeholder is neither.
 */
export function numbersOf(identifiers: readonly Identifier[] = []): Identifier[] {
  const real = identifiers.filter((identifier) => !isPlaceholderNumber(identifier));
  const numbers = real.filter(isOrderNumber);
  return numbers.length > 0 ? numbers : real.filter(({ system }) => system !== KEY_SYSTEM);
}

/** Placer and filler numbers are separate spaces. Other writers often give no type at all. */
export function isSameKind(a: Identifier, b: Identifier): boolean {
  const typeA = identifierType(a);
  const typeB = identifierType(b);
  return typeA === typeB || typeA === undefined || typeB === undefined;
}

export function carries(identifiers: readonly Identifier[] = [], number: Identifier): boolean {
  return identifiers.some(
    (own) => isSameIdentifier(own, number) && isSameKind(own, number) && !isPlaceholderNumber(own),
  );
}

/** Whether an order has another number where the message has one, of the same kind and system. */
export function contradicts(identifiers: readonly Identifier[] = [], given: Identifier[]): boolean {
  return given.some((number) => {
    const isSameSpace = (other: Identifier): boolean =>
      other.system === number.system &&
      identifierType(other) === identifierType(number) &&
      !isPlaceholderNumber(other);
    const own = identifiers.filter(isSameSpace);
    const alternatives = given.filter(isSameSpace);
    return own.length > 0 && !alternatives.some((other) => carries(own, other));
  });
}

/** Whether two numbers have one value, in the same system or with one of the two bare. */
export function isSameValue(own: Identifier, number: Identifier): boolean {
  return (
    own.value === number.value &&
    isSameKind(own, number) &&
    !isPlaceholderNumber(own) &&
    (own.system === number.system || !own.system || isBare(own) || isBare(number))
  );
}

const KINDS: Readonly<Record<string, string>> = { PLAC: 'placer number', FILL: 'filler number' };

export function describeIdentifiers(identifiers: readonly Identifier[]): string {
  const describe = (identifier: Identifier): string => {
    const kind = KINDS[identifierType(identifier) ?? ''] ?? 'identifier';
    return `${kind} "${identifier.value}" (${identifier.system ?? 'no system'})`;
  };
  return identifiers.map(describe).join(', ');
}

/** An order's placer numbers, or its filler numbers. */
export function numbersOfType(
  { identifier }: { identifier?: Identifier[] },
  type: 'PLAC' | 'FILL',
): Identifier[] {
  return numbersOf(identifier).filter((number) => identifierType(number) === type);
}

/** Its placer numbers, but for one that only copies the filler number, as labs without one send. */
export function realPlacerNumbers(order: { identifier?: Identifier[] }): Identifier[] {
  const fillers = numbersOfType(order, 'FILL').map(({ value }) => value);
  return numbersOfType(order, 'PLAC').filter(({ value }) => !fillers.includes(value));
}

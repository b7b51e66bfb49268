import { hash } from 'node:crypto';
import type { Identifier, ServiceRequest } from 'fhir/r4.js';

/** The gateway's own keys, and the identifiers that it derives for what v2 gives none. */
const INTERNAL_SYSTEM = /^urn:ordergate:(?!authority:)/;

export function isInternal({ system }: Identifier): boolean {
  return INTERNAL_SYSTEM.test(system ?? '');
}

/** The identifier of an order with this type code, such as `FILL`. */
export function numberOf(order: ServiceRequest, type: string): Identifier | undefined {
  return order.identifier?.find((identifier) => isUsable(identifier) && hasType(identifier, type));
}

export function fillerNumbers({ identifier = [] }: ServiceRequest): Identifier[] {
  return identifier.filter((one) => isUsable(one) && hasType(one, 'FILL'));
}

/** The DICOM UID of the order's study. */
export function studyOf({ identifier }: ServiceRequest): string | undefined {
  return identifier
    ?.find(({ system }) => system === 'urn:dicom:uid')
    ?.value?.replace('urn:oid:', '');
}

export function hasType({ type }: Identifier, code: string): boolean {
  return type?.coding?.some((coding) => coding.code === code) ?? false;
}

export function isUsable({ value, use }: Identifier): boolean {
  return Boolean(value?.trim()) && use !== 'old';
}

/** The order's own placer number, or else one that is made from its key. */
export function placerOf(order: ServiceRequest, key: string): Identifier {
  return numberOf(order, 'PLAC') ?? { value: shortNumber(key) };
}

/**
 * Fifteen digits and capitals, which fit ORC-2 in every version and a DICOM accession number too.
 * Receivers know orders by these, so how they are made must never change.
 */
export function shortNumber(name: string): string {
  const bits = BigInt(`0x${hash('sha256', name).slice(0, 18)}`);
  return `G${bits.toString(36).toUpperCase().padStart(14, '0')}`;
}

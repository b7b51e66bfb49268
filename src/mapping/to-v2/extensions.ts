import type { CodeableConcept, Element, Extension } from 'fhir/r4.js';
import { EXTENSION_BASE } from '../../fhir/model/names.js';

export const CORE_EXTENSION = 'http://hl7.org/fhir/StructureDefinition/';
export const US_CORE_EXTENSION = 'http://hl7.org/fhir/us/core/StructureDefinition/us-core-';

export function extensionsOf(element: Element | undefined, url: string): Extension[] {
  return element?.extension?.filter((extension) => extension.url === url) ?? [];
}

export function extensionOf(element: Element | undefined, url: string): Extension | undefined {
  return element?.extension?.find((extension) => extension.url === url);
}

/** The extensions in which mapping to FHIR keeps what no element holds. */
export function ownExtensions(element: Element | undefined, name: string): Extension[] {
  return extensionsOf(element, EXTENSION_BASE + name);
}

/** The concept in the first of the gateway's own extensions of this name. */
export function ownConcept(
  element: Element | undefined,
  name: string,
): CodeableConcept | undefined {
  return extensionOf(element, EXTENSION_BASE + name)?.valueCodeableConcept;
}

import type { Element, Extension } from 'fhir/r4.js';
import { EXTENSION_BASE } from '../../fhir/model/names.js';

/** The gateway's own extensions of an order that hold a field of ORC or OBR. */
export const ORDER_EXTENSIONS = [
  'callback',
  'copy-to',
  'entered-by',
  'specimen-action',
  'danger',
  'transport',
] as const;

export function extensionsOf(element: Element | undefined, url: string): Extension[] {
  return element?.extension?.filter((extension) => extension.url === url) ?? [];
}

/** The extensions in which mapping to FHIR keeps what no element holds. */
export function ownExtensions(
  element: Element,
  name: (typeof ORDER_EXTENSIONS)[number] | 'race' | 'ethnic-group',
): Extension[] {
  return extensionsOf(element, EXTENSION_BASE + name);
}

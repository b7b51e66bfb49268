import type { FhirResource } from 'fhir/r4.js';
import { isJsonObject, isSame, type JsonObject } from '../../../src/fhir/model/json.js';
import { KEY_SYSTEM } from '../../../src/fhir/model/names.js';
import type { WriteContext } from '../../../src/fhir/releases/release.js';

type Resolve = WriteContext['resolve'];

const ORDER_TYPE = /^(DiagnosticOrder|ProcedureRequest)\//;

/**
 * The paths at which a resource that went to a release and back differs from the original. A role
 * may have come back contained, an order under its type in the release, and a Reference with its
 * stand-in beside it.
 */
export function differences(
  original: FhirResource,
  back: FhirResource,
  resolve: Resolve,
): string[] {
  const containedIn = (resource: FhirResource, reference: unknown) =>
    (resource as { contained?: FhirResource[] }).contained?.find(
      ({ id }) => `#${id}` === reference,
    );
  const isMade = (resource: unknown) =>
    (resource as FhirResource).id?.startsWith('ordergate-role-');
  const isStandIn = (extension: unknown) =>
    (extension as { url: string }).url.endsWith('/alternate-reference');

  function compare(a: unknown, b: unknown, path: string): string[] {
    if (Array.isArray(a) && Array.isArray(b) && a.length === b.length) {
      return a.flatMap((item, index) => compare(item, b[index], `${path}[${index}]`));
    }
    if (!isJsonObject(a) || !isJsonObject(b)) {
      const same = isSame(a, typeof b === 'string' ? b.replace(ORDER_TYPE, 'ServiceRequest/') : b);
      return same ? [] : [path];
    }
    const made = containedIn(back, b.reference);
    if (made && isMade(made)) {
      const role = containedIn(original, a.reference) ?? resolve(String(a.reference));
      return compare(roleFacts(role), roleFacts(made), `${path}.resolve()`);
    }
    const rest = {
      ...b,
      extension: without(b.extension, isStandIn),
      contained: without(b.contained, isMade),
    };
    return [...new Set([...Object.keys(a), ...Object.keys(rest)])].flatMap((key) =>
      compare(present(a[key]), (rest as JsonObject)[key], `${path}.${key}`),
    );
  }
  return compare(original, back, original.resourceType);
}

/** A folded role has no record of its own, and shares its display with the Reference to it. */
function roleFacts(role: FhirResource | undefined): unknown {
  if (role?.resourceType !== 'PractitionerRole') return undefined;
  const { id, meta, text, identifier, practitioner, ...facts } = role;
  return {
    ...facts,
    practitioner: practitioner && (practitioner.reference ?? practitioner.display),
    identifier: without(identifier, (item) => (item as JsonObject).system === KEY_SYSTEM),
  };
}

function without(list: unknown, isLeftOut: (item: unknown) => unknown): unknown {
  return Array.isArray(list) ? present(list.filter((item) => !isLeftOut(item))) : list;
}

function present(value: unknown): unknown {
  const isEmpty = typeof value === 'object' && JSON.stringify(value).match(/^(\{\}|\[\])$/);
  return isEmpty ? undefined : value;
}

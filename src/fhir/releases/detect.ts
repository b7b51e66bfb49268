import { isJsonObject, type JsonObject } from '../model/json.js';
import { lookUp, object, objects } from './engine/loose-json.js';
import type { NativeResource, ReleaseName } from './release.js';

const VERSIONS: Readonly<Record<string, ReleaseName>> = {
  '1.0': 'dstu2',
  '3.0': 'stu3',
  '4.0': 'r4',
  '4.3': 'r4b',
  '5.0': 'r5',
};

/** The release of a CapabilityStatement's `fhirVersion`; undefined for an unpublished one. */
export function releaseOfVersion(fhirVersion: string): ReleaseName | undefined {
  return lookUp(VERSIONS, /^\d+\.\d+/.exec(fhirVersion.trim())?.[0]);
}

type Sign = (resource: JsonObject) => ReleaseName | undefined;

const hasAny = (node: JsonObject, ...keys: string[]): boolean =>
  keys.some((key) => node[key] !== undefined);

const byIntent: Sign = (order) =>
  hasAny(order, 'intent', 'context', 'authoredOn') ? 'stu3' : 'dstu2';

const ORDER_SIGNS: Readonly<Record<string, Sign>> = {
  DiagnosticOrder: () => 'dstu2',
  ProcedureRequest: byIntent,
  ReferralRequest: byIntent,
  ServiceRequest(order) {
    if (hasAny(object(order.code), 'coding', 'text')) return 'r4';
    const isR5 =
      hasAny(object(order.code), 'concept', 'reference') ||
      hasAny(order, 'reason', 'location', 'focus', 'bodyStructure', 'asNeeded', 'asNeededFor') ||
      Array.isArray(order.patientInstruction) ||
      hasAny(object(order.orderDetail), 'parameter') ||
      objects(order.supportingInfo).some((info) => info.concept ?? isJsonObject(info.reference));
    return isR5 ? 'r5' : undefined;
  },
};

/** What tells R5 from R4 where no order does. */
const OTHER_SIGNS: Readonly<Record<string, Sign>> = {
  Encounter: (visit) =>
    Array.isArray(visit.class) || hasAny(visit, 'actualPeriod', 'admission') ? 'r5' : undefined,
  Coverage: (coverage) => (hasAny(coverage, 'kind') ? 'r5' : undefined),
};

/** The release that resources from a file are in, by their shape. R4B has none of its own. */
export function guessRelease(resources: readonly NativeResource[]): ReleaseName {
  const all = resources.flatMap(unbundled);
  for (const signs of [ORDER_SIGNS, OTHER_SIGNS]) {
    for (const resource of all) {
      const release = lookUp(signs, resource.resourceType)?.(resource);
      if (release) return release;
    }
  }
  return 'r4';
}

function unbundled(resource: JsonObject): JsonObject[] {
  if (resource.resourceType !== 'Bundle') return [resource];
  return objects(resource.entry).flatMap((entry) => unbundled(object(entry.resource)));
}

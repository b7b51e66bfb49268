import type { FhirResource, ServiceRequest } from 'fhir/r4.js';
import type { JsonObject } from '../model/json.js';
import { splitItems } from './dstu2/orders.js';
import { progressOf, recordEvent } from './dstu2/status.js';
import { DSTU2 } from './dstu2/index.js';
import { isR4Draft, R4_DRAFT } from './r4-draft.js';
import { R5 } from './r5/index.js';
import type { NativeResource, Release, ReleaseName } from './release.js';
import { STU3 } from './stu3.js';
import { readResource, writeResource, type Dialect } from './engine/translate.js';

export { guessRelease, releaseOfVersion } from './detect.js';

const RELEASES: Readonly<Record<ReleaseName, Release>> = {
  dstu2: { ...translated('dstu2', DSTU2), progressOf, recordEvent },
  stu3: translated('stu3', STU3),
  r4: untranslated('r4'),
  r4b: untranslated('r4b'),
  r5: translated('r5', R5),
};

export function getRelease(name: ReleaseName): Release {
  return RELEASES[name];
}

function translated(name: ReleaseName, dialect: Dialect): Release {
  const read = (resource: JsonObject): unknown => readResource(dialect, resource);
  return {
    name,
    orderTypes: dialect.orderTypes,
    holds: (type) => !dialect.missing?.includes(type),
    write: (resource, context) =>
      writeResource(dialect, resource as unknown as JsonObject, context) as
        NativeResource | undefined,
    read: (resource) => read(splitItems(resource)[0] ?? resource) as FhirResource,
    readOrders: (resource) =>
      Object.hasOwn(dialect.orders, resource.resourceType)
        ? (splitItems(resource).map(read) as ServiceRequest[])
        : [],
  };
}

/** R4 and R4B agree on every resource that the gateway writes. */
function untranslated(name: ReleaseName): Release {
  const read = (resource: JsonObject): unknown =>
    isR4Draft(resource) ? readResource(R4_DRAFT, resource) : resource;
  return {
    name,
    orderTypes: ['ServiceRequest'],
    holds: () => true,
    write: (resource) => resource as unknown as NativeResource,
    read: (resource) => read(resource) as FhirResource,
    readOrders: (resource) =>
      resource.resourceType === 'ServiceRequest' ? [read(resource) as ServiceRequest] : [],
  };
}

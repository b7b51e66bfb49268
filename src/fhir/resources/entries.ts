import type { FhirResource, Identifier } from 'fhir/r4.js';
import { isSame } from '../model/json.js';
import { referenceTo } from '../model/references.js';
import type { NativeResource, Release, WriteContext } from '../releases/release.js';
import { token } from '../rest/query.js';
import { mergeThreeWay } from './three-way-merge.js';

/** The server's release, and what is written beside the orders. */
export interface WriteSettings {
  release: Release;
  tasks?: boolean;
  provenance?: boolean;
  /** False where the server cannot take an order and a Provenance that name each other. */
  linksProvenance?: boolean;
  profile?: 'us-core';
  procedureCategories?: readonly string[];
}

/** One entry of a transaction. */
export interface Write {
  fullUrl?: string;
  resource: NativeResource;
  request: { method: 'POST' | 'PUT'; url: string; ifNoneExist?: string; ifMatch?: string };
}

/** Writes that must succeed or fail together, even where a transaction has to be split. */
export type Unit = Write[];

export function create(fullUrl: string, resource: NativeResource, ifNoneExist: string): Write {
  return {
    fullUrl,
    resource,
    request: { method: 'POST', url: resource.resourceType, ifNoneExist },
  };
}

export function update(resource: NativeResource): Write {
  const version = resource.meta?.versionId;
  const ifMatch = version === undefined ? undefined : `W/"${version}"`;
  return { resource, request: { method: 'PUT', url: referenceTo(resource), ifMatch } };
}

export function byIdentifier({ system, value = '' }: Identifier): string {
  return `identifier=${token(system, value)}`;
}

/** An R4 resource in the shape of a release that is known to hold its type. */
export function toRelease(
  release: Release,
  resource: FhirResource,
  context: WriteContext,
): NativeResource {
  const native = release.write(resource, context);
  if (!native) throw new Error(`${release.name} has no ${resource.resourceType}`);
  return native;
}

/** The update that makes a change, given in R4, to a stored resource; none if nothing changes. */
export function updateWith(
  stored: NativeResource,
  change: (resource: FhirResource) => FhirResource,
  release: Release,
  context: WriteContext,
): Write | undefined {
  const resource = release.read(stored);
  const before = toRelease(release, resource, { ...context, warn: () => {} });
  const after = mergeThreeWay(before, toRelease(release, change(resource), context), stored);
  return isSame(after, stored) ? undefined : update(after);
}

import type { ServiceRequest } from 'fhir/r4.js';
import { isJsonObject, isSame, type JsonObject } from '../../model/json.js';
import { localReference, referenceTo } from '../../model/references.js';
import { narrate, readLedger } from '../../orders/index.js';
import type { NativeResource, Release } from '../../releases/release.js';
import { update, type Unit } from '../../resources/entries.js';
import type { MovedOrder } from '../context.js';

/** One patient's resources pass to another. Both are given as `Patient/id`. */
export interface Handover {
  from: string;
  to: string;
  /** The new patient's name, for the references that show one. */
  display?: string;
  serverUrl: string;
}

/** The update of each resource that refers to the old patient. */
export function repointAll(
  resources: readonly NativeResource[],
  handover: Handover,
  release: Release,
): Unit[] {
  return resources.flatMap((resource) => {
    const changed = repointed(resource, handover, release);
    return isSame(changed, resource) ? [] : [[update(changed)]];
  });
}

/** The resource with each reference to the old patient replaced, in whatever element it stands. */
export function repointed(
  resource: NativeResource,
  handover: Handover,
  release: Release,
): NativeResource {
  const changed = repoint(resource, handover);
  if (!release.orderTypes.includes(resource.resourceType) || !resource.text) return changed;
  // The narrative that the gateway gives an order names its patient.
  const order = release.read(changed) as ServiceRequest;
  return readLedger(order)?.origin ? { ...changed, text: narrate(order) } : changed;
}

export function movedOrders(
  resources: readonly NativeResource[],
  { to, display }: Handover,
  release: Release,
): MovedOrder[] {
  return resources
    .filter(({ resourceType }) => release.orderTypes.includes(resourceType))
    .map((native) => ({
      reference: referenceTo(native),
      order: release.read(native) as ServiceRequest,
      to: display ? `${display} (${to})` : to,
    }));
}

function repoint<T>(value: T, handover: Handover): T {
  if (Array.isArray(value)) return value.map((item: unknown) => repoint(item, handover)) as T;
  if (!isJsonObject(value)) return value;
  const { from, to, display, serverUrl } = handover;
  if (typeof value.reference === 'string' && localReference(value.reference, serverUrl) === from) {
    // An identifier beside the reference would still name the old patient.
    return { ...value, reference: to, identifier: undefined, display: value.display && display };
  }
  const copy: JsonObject = {};
  for (const key in value) copy[key] = repoint(value[key], handover);
  return copy as T;
}

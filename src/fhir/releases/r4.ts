import type { FhirResource, ServiceRequest } from 'fhir/r4.js';
import type { NativeResource, Release } from './release.js';

export const r4: Release = {
  name: 'r4',
  orderTypes: ['ServiceRequest'],
  holds: () => true,
  write: (resource) => resource as unknown as NativeResource,
  read: (resource) => resource as unknown as FhirResource,
  readOrders: (resource) =>
    resource.resourceType === 'ServiceRequest' ? [resource as unknown as ServiceRequest] : [],
};

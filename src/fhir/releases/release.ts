import type { FhirResource, ServiceRequest } from 'fhir/r4.js';
import type { Progress } from '../model/order-message.js';

export const RELEASE_NAMES = ['dstu2', 'stu3', 'r4', 'r4b', 'r5'] as const;

export type ReleaseName = (typeof RELEASE_NAMES)[number];

/** A resource in the shape of some release. */
export interface NativeResource {
  resourceType: string;
  id?: string;
  meta?: { versionId?: string; lastUpdated?: string; profile?: string[] };
  [element: string]: unknown;
}

export interface WriteContext {
  /** The R4 resource behind a reference, where it is at hand. */
  resolve: (reference: string) => FhirResource | undefined;
  /** Told of each fact that the release cannot hold. The text names the element, not its value. */
  warn: (text: string) => void;
  /** The performer's progress, for a release that keeps it in the order's status. */
  progress?: Progress;
  /** The type that the order already has on the server, which it must keep. */
  orderType?: string;
  /** Category codes of the orders that DSTU2 writes as ProcedureRequest. */
  procedureCategories?: readonly string[];
}

/** Translates between R4 and one release. No function changes its input, but for `recordEvent`. */
export interface Release {
  readonly name: ReleaseName;
  /** The resource types that are orders, the usual one first. */
  readonly orderTypes: readonly string[];
  /** Whether `write` gives a resource for this R4 type. */
  holds(resourceType: string): boolean;
  /** R4 to this release; undefined for a type that it does not hold. */
  write(resource: FhirResource, context: WriteContext): NativeResource | undefined;
  /** This release to R4. Of a DiagnosticOrder with several items it gives the first order. */
  read(resource: NativeResource): FhirResource;
  /** Each order in an order resource, as R4. */
  readOrders(resource: NativeResource): ServiceRequest[];
  /** The performer's progress, where the release keeps it in the order's status. */
  progressOf?(order: NativeResource): Progress | undefined;
  /** Adds the order's present status to its history, where the release has that in place of Task. */
  recordEvent?(order: NativeResource, event: { at: string; description: string }): void;
}

import type { OrderMessage } from '../fhir/model/order-message.js';
import { planForEmptyServer, type FirstDelivery } from '../fhir/orders/empty-server.js';
import { getRelease } from '../fhir/releases/index.js';
import type { ReleaseName } from '../fhir/releases/release.js';

export interface BundleOptions {
  release?: ReleaseName;
  procedureCategories?: readonly string[];
  tasks?: boolean;
  provenance?: boolean;
  /** Of the message's bytes, as intake would take it. */
  fingerprint?: string;
  feed?: string;
  sender?: readonly string[];
}

/** The transaction that an empty server would get for a mapped message. */
export function convertToBundle(mapped: OrderMessage, options: BundleOptions = {}): FirstDelivery {
  const { release = 'r4', procedureCategories, tasks, provenance } = options;
  const { fingerprint = mapped.source.controlId, feed = 'default', sender = [] } = options;
  return planForEmptyServer(
    mapped,
    { fingerprint, feed, sender, sequence: 0 },
    { release: getRelease(release), procedureCategories, tasks, provenance },
  );
}

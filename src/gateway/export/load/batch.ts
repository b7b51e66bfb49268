// Reads orders from the FHIR server, with all that their messages are made of.
import { gatherFromServer } from '../../../fhir/graph/from-server.js';
import type { Gathered } from '../../../fhir/graph/gathering.js';
import { isOnServer, resourceOfKey, type OrderGraph } from '../../../fhir/model/order-graph.js';
import { referenceTo } from '../../../fhir/model/references.js';
import type { NativeResource } from '../../../fhir/releases/release.js';
import { getAllThatFits } from '../../../fhir/watch/oversized.js';
import { writtenAt } from '../../../fhir/watch/changes.js';
import type { Runtime } from '../../runtime/runtime.js';
import type { Version } from '../records.js';
import type { SeenOrder } from '../rules/order-control.js';
import { cancelledTask, isOpen, progressOf, stateOf } from '../rules/order-state.js';
import { SAME_WRITE, versionOf } from './order-history.js';

type Parts = Pick<Runtime, 'fhir'>;

/** Orders, and for those that are on the server, the versions that were read. */
export interface Batch extends Gathered {
  versions: ReadonlyMap<string, Version>;
  request?: SeenOrder['request'];
}

/** The orders with these keys as they are now, but for those that are not on the server. */
export async function readOrders(keys: readonly string[], services: Parts): Promise<Batch> {
  const references = [...new Set(keys.map(resourceOfKey))].filter(isOnServer);
  return readBatch((await getAllThatFits(references, services.fhir.client)).flat(), services);
}

/**
 * The orders with what is around them. An order is read before its Task, so a message may cancel both
 * in between. That would pass for an app's cancel of the Task alone, and go back to its sender. So an
 * order whose Task or parts are ahead of it is read again.
 */
export async function readBatch(natives: NativeResource[], services: Parts): Promise<Batch> {
  for (let current = natives; ;) {
    const batch = await batchOf(current, services);
    const doubted = batch.graphs.filter((graph) =>
      mayBeStale(graph, batch.versions.get(graph.key)),
    );
    const references = [...new Set(doubted.map(({ key }) => resourceOfKey(key)))];
    const reread = (
      await getAllThatFits(references.filter(isOnServer), services.fhir.client)
    ).flat();
    const newer = current.map((native) => {
      const now = reread.find((one) => referenceTo(one) === referenceTo(native));
      return now && writtenAt(now) > writtenAt(native) ? now : native;
    });
    if (newer.every((native, index) => native === current[index])) return batch;
    current = newer;
  }
}

function mayBeStale(graph: OrderGraph, version: Version | undefined): boolean {
  const state = stateOf(graph.order);
  if (!version?.writtenAt) return false;
  if (isOpen({ state }) && (cancelledTask(graph) || progressOf(graph) === 'completed')) return true;
  // A new order's parts are written with it, and may be stamped a moment later.
  return (version.partsAt ?? 0) > version.writtenAt + (version.id === '1' ? SAME_WRITE : 0);
}

/** As `readBatch`, for orders that were posted, and so are to be taken as they are. */
export async function batchOf(natives: NativeResource[], { fhir }: Parts): Promise<Batch> {
  const gathered = await gatherFromServer(natives, fhir.client, await fhir.release());
  const byReference = new Map(natives.map((native) => [referenceTo(native), native]));
  const versions = new Map<string, Version>();
  for (const [key, native] of byReference) {
    versions.set(key, { id: native.meta?.versionId, writtenAt: writtenAt(native), messages: 0 });
  }
  for (const graph of gathered.graphs) {
    const native = byReference.get(resourceOfKey(graph.key));
    if (native) versions.set(graph.key, versionOf(native, graph));
  }
  return { ...gathered, versions };
}

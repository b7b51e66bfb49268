import { resourceOfKey } from '../../fhir/model/order-graph.js';
import type { Control, PlannedOrder, Snapshot } from '../../fhir/model/export-plan.js';
import { isOpen, isSamePatient } from './rules/order-control.js';
import { whyNotSendable } from './rules/eligibility.js';
import { graphFromSnapshot } from './rules/snapshot.js';
import type { Outcome, StoredMessage } from '../../queue/message.js';
import type { Services } from '../services.js';
import { exportChanges, exportOnRequest, readBatch, withOutbox } from './exporter.js';
import { places, sentAfter, type Batch, type Destination, type SendingNotes } from './outbox.js';
import { openPosition } from './checkpoint.js';
import { Records } from './records.js';
import { isOnServer } from '../responses/correlate.js';

// What an operator's retry of an outgoing message does.

/** What is still to be said of an order; `asStored` if the old message says just that. */
type Due = Control[] | 'asStored';

const STOPS: readonly Control[] = ['CA', 'DC', 'RP'];

/** The retry of an order that gave no message: it is read and written again, with today's config. */
export async function exportAgain(
  { orders: [key = ''], context }: StoredMessage,
  destination: Destination,
  services: Services,
): Promise<Outcome> {
  const batch = await readOrders([key], services);
  if (batch.versions.size === 0) {
    return { status: 'skipped', note: `${key} is not on the FHIR server.` };
  }
  const { request } = context as SendingNotes;
  const start = (await openPosition(services, Date.now())).starts[destination.name] ?? 0;
  const exported = request
    ? await exportOnRequest(batch, destination, { filtered: request === 'filtered' }, services)
    : await exportChanges(batch, destination, { start, again: true }, services);
  const { id, withheld } = exported.find(({ order }) => order === key) ?? {};
  if (id && withheld) return { status: 'failed', error: withheld };
  const note = id
    ? `Exported as ${id}.`
    : `Nothing to send: ${withheld?.text ?? 'it has changed'}.`;
  return { status: 'skipped', note };
}

/**
 * An old message must not take the destination back to an old state, so what is still due of it is
 * written anew. Undefined if the message may go as it is.
 */
export async function replaceIfOutdated(
  stored: StoredMessage,
  destination: Destination,
  services: Services,
): Promise<Outcome | undefined> {
  const { orders = [] } = stored.context as SendingNotes;
  const keys = orders.map(({ key }) => key);
  const duesOf = (records: Records): Promise<Due[]> =>
    Promise.all(
      orders.map(async ({ key, control }) => {
        const later = await sentAfter(stored, key, services);
        return dueOf(control, records.all.get(key), later);
      }),
    );
  const dues = await duesOf(await new Records(services.queue.state, destination.name).load(keys));
  if (dues.every((due) => due === 'asStored')) return undefined;

  const needed = keys.filter((_, index) => dues[index]?.length);
  // No version is counted as seen, as its other changes are still for the next poll to send.
  const batch: Batch = { ...(await readOrders(needed, services)), versions: new Map() };
  const exported = await withOutbox(services, destination, keys, batch, async (outbox, records) => {
    for (const [index, due] of (await duesOf(records)).entries()) {
      const { key, control } = orders[index]!;
      const controls = due === 'asStored' ? [unpaired(control)] : due;
      const planned = controls.map((one) => restate(key, one, batch, records.all.get(key)));
      if (planned.every((one) => one !== undefined)) {
        await outbox.store({ messages: planned.map((one) => ({ orders: [one] })), withheld: [] });
      } else {
        const text = `${key} (${control}) is not sent again: it is gone, or cannot be exported now`;
        await outbox.fail(key, { code: 'unwritable', text });
      }
    }
  });
  const ids = exported.flatMap(({ id }) => id ?? []);
  const rest = ids.length > 0 ? ` What is still due is in ${ids.join(', ')}.` : '';
  return {
    status: 'skipped',
    note: `Not sent: it would undo a newer message for its order.${rest}`,
  };
}

/** `later` has the codes of the order's newer messages that are delivered or on their way. */
function dueOf(control: Control, record: Snapshot | undefined, later: Control[]): Due {
  if (!record) return 'asStored';
  if (control === 'HD') return record.state === 'on-hold' ? 'asStored' : [];
  if (control === 'RL') return record.state === 'active' ? 'asStored' : [];
  if (control === 'SC' || STOPS.includes(control)) return isOpen(record) ? [] : 'asStored';
  if (!isOpen(record) || later.some(places)) return [];
  if (control === 'XO') return later.includes('XO') ? [] : 'asStored';
  // What followed came to a destination that did not have the order.
  if (record.state === 'on-hold') return ['NW', 'HD'];
  return later.includes('XO') ? ['NW'] : 'asStored';
}

function unpaired(control: Control): Control {
  return control === 'RP' ? 'CA' : control === 'RO' ? 'NW' : control;
}

function restate(
  key: string,
  control: Control,
  { graphs }: Batch,
  snapshot: Snapshot | undefined,
): PlannedOrder | undefined {
  if (!snapshot) return undefined;
  if (STOPS.includes(control))
    return { key, control, graph: graphFromSnapshot(key, snapshot), snapshot };
  const graph = graphs.find((one) => one.key === key);
  if (!graph || whyNotSendable(graph) || !isSamePatient(graph, snapshot)) return undefined;
  return { key, control, graph, snapshot };
}

async function readOrders(keys: string[], services: Services): Promise<Batch> {
  const references = [...new Set(keys.map(resourceOfKey))].filter(isOnServer);
  const natives = await Promise.all(references.map((one) => services.fhir.client.read(one)));
  return readBatch(
    natives.filter((native) => native !== undefined),
    services,
  );
}

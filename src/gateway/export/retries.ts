// What an operator's retry of an outgoing message does.
import { resourceOfKey } from '../../fhir/model/order-graph.js';
import type { Outcome, StoredMessage } from '../../queue/message.js';
import type { Destination } from '../channels/settings.js';
import type { Services } from '../services.js';
import { openCheckpoint } from './checkpoint.js';
import { readOrders, type Batch } from './load/batch.js';
import { commit, exportChanges, exportOnRequest, withOutbox } from './exporter.js';
import { Records } from './records.js';
import { dueOf, restate, unpaired, type Due } from './rules/resend.js';
import type { SendingNotes } from './rules/sent-orders.js';
import { SentLog } from './load/sent-log.js';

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
  const start = (await openCheckpoint(services, Date.now())).starts[destination.name] ?? 0;
  const exported = request
    ? await exportOnRequest(batch, destination, { filtered: request === 'filtered' }, services)
    : await exportChanges(
        batch,
        destination,
        { start, again: new Set([resourceOfKey(key)]) },
        services,
      );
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
  const sentLog = new SentLog(services.queue.messages, destination.name);
  const duesOf = (records: Records): Promise<Due[]> =>
    Promise.all(
      orders.map(async (sent) => {
        const record = records.all.get(sent.key);
        return dueOf(sent, record, await sentLog.after(stored, sent.key, record?.lastSent));
      }),
    );
  const dues = await duesOf(await new Records(services.queue, destination.name).load(keys));
  if (dues.every((due) => due === 'asStored')) return undefined;

  const needed = keys.filter((_, index) => dues[index]?.length);
  // No version is counted as seen, as its other changes are still for the next poll to send.
  const batch: Batch = { ...(await readOrders(needed, services)), versions: new Map() };
  const exported = await withOutbox(services, destination, keys, batch, async (outbox, records) => {
    for (const [index, due] of (await duesOf(records)).entries()) {
      const { key, control } = orders[index]!;
      const controls = due === 'asStored' ? [unpaired(control)] : due;
      const planned = controls.map((one) => restate(key, one, batch.graphs, records.all.get(key)));
      if (planned.every((one) => one !== undefined)) {
        const messages = planned.map((one) => ({ orders: [one] }));
        await commit({ messages, withheld: [] }, outbox, services);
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

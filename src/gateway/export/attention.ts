// Raises and closes export's attention items. Each is safe to repeat, and comes before the commit.
import type { OrderGraph } from '../../fhir/model/order-graph.js';
import type { Queue } from '../../queue/index.js';
import type { StoredMessage } from '../../queue/message.js';
import type { Destination } from '../channels/settings.js';
import type { Runtime } from '../runtime/runtime.js';
import { findGroups } from './load/new-orders.js';
import { SentLog } from './load/sent-log.js';
import { readRecord, Records, type ExportRecord } from './records.js';
import {
  noticesOfRefusal,
  routeOf,
  unansweredItem,
  unrouted,
  type Notices,
} from './rules/attention.js';
import { isOpen } from './rules/order-state.js';
import { ordersIn, places } from './rules/sent-orders.js';

type Parts = Pick<Runtime, 'queue' | 'fhir' | 'config' | 'settings' | 'events'>;

export const UNANSWERED = 'unanswered ';
const NOTED_FOR = 30 * 24 * 60 * 60 * 1000;

export async function notify({ attention }: Queue, { raise, close }: Notices): Promise<void> {
  await attention.close(close);
  await attention.raise(raise);
}

/** What only all destinations together can tell: that nobody heard a refusal, or takes an order. */
export async function reviewOrders(graphs: readonly OrderGraph[], services: Parts): Promise<void> {
  const { queue, fhir, config, events } = services;
  const destinations = [...services.settings().destinations.values()];
  const fillers = destinations.filter(({ role }) => role !== 'placer');
  const keys = graphs.map(({ key }) => key);
  const loaded = await Promise.all(
    destinations.map(({ name }) => new Records(queue, name).load(keys)),
  );
  const recordsOf = (key: string): ExportRecord[] =>
    loaded.flatMap(({ all }) => all.get(key) ?? []).filter(({ displaced }) => !displaced);
  const notices: Notices = { raise: [], close: [] };
  const noted: [string, string][] = [];

  for (const graph of graphs) {
    const count = graph.feeds?.refusal?.count;
    if (count === undefined) continue;
    // The ledger keeps a refusal for good, and it must not come back when the order is next reopened.
    const name = `refusal ${graph.key} ${count}`;
    const isNew = (await queue.cache.get(name)) === undefined;
    const isTold = recordsOf(graph.key).some(({ told }) => told?.refusalTold === count);
    const { raise, close } = noticesOfRefusal(graph, isNew, isTold);
    notices.raise.push(...raise);
    notices.close.push(...close);
    noted.push([name, '1']);
  }

  const routes = (fillers.length > 0 ? graphs : []).map((graph) => {
    const isHeld = recordsOf(graph.key).some((record) => !record.told && isOpen(record));
    return { key: graph.key, ...routeOf(graph, fillers, isHeld) };
  });
  const lacking = routes.filter(({ route }) => route === 'unrouted').map(({ key }) => key);
  const groups = await findGroups(lacking, graphs, {
    client: fhir.client,
    release: await fhir.release(),
  });
  for (const routed of routes) {
    const { key, route } = routed;
    const isReported = config.export.unrouted === 'report' && !groups.has(key);
    if (routed.route === 'unrouted' && isReported) notices.raise.push(routed.item);
    else notices.close.push(unrouted(key));
    if (route === 'taken' || groups.has(key) || (await queue.cache.get(`untaken ${key}`))) continue;
    events.emit('untaken');
    noted.push([`untaken ${key}`, '1']);
  }
  await notify(queue, notices);
  await queue.cache.setMany(noted, NOTED_FOR);
}

/** A deleted order needs nobody to route it, or to answer for it. */
export async function closeDeleted({ attention }: Queue, subject: string): Promise<void> {
  await attention.close([unrouted(subject), { kind: 'unanswered', subject }]);
}

/** Starts `acceptWithin` for the orders that a destination has just acknowledged. */
export async function awaitAnswers(
  { reminders }: Queue,
  { name, acceptWithin }: Destination,
  message: StoredMessage,
): Promise<void> {
  if (acceptWithin === undefined) return;
  const placed = ordersIn(message).filter(({ control }) => places(control));
  await reminders.set(
    placed.map(({ key }) => `${UNANSWERED}${name} ${key}`),
    Date.now() + acceptWithin,
  );
}

/** For a reminder that `awaitAnswers` set. The poll that has just ended brought the record up to date. */
export async function raiseIfUnanswered(
  reminder: string,
  { queue, settings }: Parts,
): Promise<void> {
  const [name = '', ...rest] = reminder.slice(UNANSWERED.length).split(' ');
  const key = rest.join(' ');
  if (settings().destinations.get(name)?.acceptWithin === undefined) return;
  const record = await readRecord(queue, name, key);
  if (!record || record.answered || !isOpen(record)) return;
  // A message that was refused late is among the failures already.
  const failed = await new SentLog(queue.messages, name).failedPlacings(key, record.lastSent);
  if (failed.length === 0) await queue.attention.raise([unansweredItem(key, name, record)]);
}

// Reads what the gateway sent that an inbound message may answer.
import type { Control } from '../../fhir/model/export-plan.js';
import type { MessageStore } from '../../queue/index.js';
import type { MessageSummary, StoredMessage } from '../../queue/message.js';
import { isOwnFeed } from '../../mapping/to-v2/own-feed.js';
import { linkedOrders, numberLink } from '../export/links.js';
import { orderOfPlacer, Records, type ExportRecord } from '../export/records.js';
import { ordersIn, places, sentAfter } from '../export/rules/sent-orders.js';
import { SentLog } from '../export/load/sent-log.js';
import type { Attempt } from '../inbound/attempt.js';
import type { InboundOrders } from '../inbound/kinds.js';
import { orderNumbers } from '../inbound/ordering-keys.js';
import {
  needsSentLog,
  placerIn,
  type NumberFacts,
  type ResponseFacts,
  type Sent,
} from './correlate.js';
import type { Told } from './echo.js';

/** Enough for the message that is answered, which came just before, to be delivered. */
const ANSWERED_PATIENCE = 10_000;
const SAME_CONTROL_ID = 20;

export interface Loaded extends ResponseFacts {
  /** The message that MSA-2 names: an outgoing one, or a placer's that an engine relayed. */
  answered?: MessageSummary;
  /** The name of the destination whose feed the message came on. */
  sender?: string;
  /** Its records of the orders under the message's numbers. */
  told: Told[];
}

export async function loadResponseFacts(
  inbound: InboundOrders,
  { stored, settings: { destinations }, runtime: { queue } }: Attempt,
): Promise<Loaded> {
  const { source, orders } = inbound.mapped;
  const mayMatter = source.refusal !== undefined || destinations.size > 0;
  const answered = mayMatter ? await findAnswered(stored, inbound, queue.messages) : undefined;
  const request = answered?.direction === 'out' ? answered : undefined;
  const owners = [...destinations.values()].filter((one) => isOwnFeed(stored.channel, one));
  const own = owners.find(({ name }) => name === request?.channel) ?? owners[0];

  const made = new Map<string, string | undefined>();
  for (const draft of destinations.size > 0 ? orders : []) {
    const number = placerIn(draft)?.value;
    if (number && !made.has(number)) made.set(number, await orderOfPlacer(queue.state, number));
  }
  const numbers = own ? [...new Set(orders.flatMap(orderNumbers))] : [];
  const linked = await linkedOrders(queue.state, numbers.map(numberLink));
  const records = new Records(queue, own?.name ?? request?.channel ?? '');
  await records.load([...linked, ...(request?.orders ?? [])]);
  const sentLog = new SentLog(queue.messages, own?.name ?? '');

  const byNumber = new Map<string, NumberFacts>();
  for (const [number, key] of made) {
    const isNeeded =
      own && orders.some((one) => placerIn(one)?.value === number && needsSentLog(one, key));
    const messages = isNeeded ? await sentLog.underNumber(number) : [];
    const keys = [key ?? [], ordersIn(...messages).map((order) => order.key)].flat();
    if (own) await records.load(keys.filter((one) => !records.all.has(one)));
    const expired = isNeeded
      ? expiredMessages(number, records.all, keys.slice(key ? 1 : 0), own.name)
      : [];
    byNumber.set(number, { made: key, messages: [...messages, ...expired] });
  }

  const told: Told[] = [];
  for (const [key, record] of own ? records.all : []) {
    if (record.displaced) continue;
    const mayBeEchoed = Object.keys(record.lastSent).some((control) => !places(control as Control));
    const lastSent = mayBeEchoed ? await sentLog.arrived(key, record.lastSent) : {};
    told.push({ ...record, key, lastSent });
  }
  const sender = own?.name;
  return {
    answered,
    request,
    sender,
    told,
    isFromDestination: !!own,
    byNumber,
    records: records.all,
  };
}

/** What the records tell of the messages under a number that are no longer stored, newest first. */
function expiredMessages(
  number: string,
  records: ReadonlyMap<string, ExportRecord>,
  stillStored: string[],
  channel: string,
): Sent[] {
  return [...records]
    .filter(([key, { placer }]) => placer.value === number && !stillStored.includes(key))
    .flatMap(([key, { lastSent, service }]) =>
      sentAfter(lastSent)
        .reverse()
        .map(([control]) => {
          const order = { key, control, placer: number, service: service?.coding?.[0]?.code };
          return { channel, context: { orders: [order] } };
        }),
    );
}

async function findAnswered(
  { sequence }: StoredMessage,
  { message, mapped }: InboundOrders,
  messages: MessageStore,
): Promise<MessageSummary | undefined> {
  const controlId = mapped.answers?.controlId;
  if (!controlId) return undefined;
  const { items } = await messages.search({ controlId, limit: SAME_CONTROL_ID });
  const sent = items.find((item) => item.direction === 'out' && item.controlId === controlId);
  if (sent || mapped.source.refusal === undefined) return sent;

  // Other senders' control ids repeat, so the response must be addressed to that sender.
  const receiver = [5, 6].map((field) => message.header.peek(field)).filter(Boolean);
  const [relayed, ...others] = items.filter(
    (item) =>
      item.sequence < sequence &&
      item.state !== 'rejected' &&
      receiver.length > 0 &&
      receiver.every((name) => item.sender.includes(name)),
  );
  if (!relayed || others.length > 0) return undefined;
  if (relayed.state !== 'queued') return relayed;
  return messages.waitForOutcome(relayed.id, ANSWERED_PATIENCE);
}

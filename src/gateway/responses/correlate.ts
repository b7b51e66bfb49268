import type { Identifier, ServiceRequest } from 'fhir/r4.js';
import { identifierType, isBare } from '../../fhir/model/identifiers.js';
import { CONTROL_REASON_EXTENSION } from '../../fhir/model/names.js';
import type { OrderDraft, OrderEvent } from '../../fhir/model/order-message.js';
import type { Control, Snapshot } from '../../fhir/model/export-plan.js';
import { isOwnFeed } from '../../mapping/to-v2/own-feed.js';
import { fillerNumbers } from '../../mapping/to-v2/numbers.js';
import type { MappedMessage } from '../../mapping/to-fhir/index.js';
import type { MessageSummary } from '../../queue/message.js';
import type { Services } from '../services.js';
import type { SendingNotes, SentOrder } from '../export/outbox.js';
import { orderOfPlacer, readRecord, Records } from '../export/records.js';

/** ORC-1 of a filler that did as it was asked, and what it was asked. */
const CONFIRMATIONS: ReadonlyMap<string, Control> = new Map([
  ['XR', 'XO'],
  ['HR', 'HD'],
  ['OR', 'RL'],
  ['CR', 'CA'],
  ['DR', 'DC'],
  ['RQ', 'RP'],
]);
const SENT_SEARCHED = 50;

type Parts = Pick<Services, 'queue' | 'destinations'>;

/** The exported order that a draft means. */
interface Meant {
  key: string;
  /** Whether the draft answers what was sent, and so says nothing new of what is ordered. */
  isAnswer: boolean;
  /** Newest first. */
  messages: MessageSummary[];
}

/**
 * Ties what a filler says to the orders that were exported to it. Matching alone cannot: the filler
 * may echo a number without its authority, or know the order by a number that the gateway made.
 */
export async function pinExportedOrders(
  mapped: MappedMessage,
  feed: string,
  answered: MessageSummary | undefined,
  services: Parts,
): Promise<void> {
  const messages = answered?.direction === 'out' ? [answered] : [];
  const asked = sentIn(messages);
  const withdrawn = new Set<string>();
  for (const draft of mapped.orders) {
    const { code, action, undoes } = draft.event;
    // Other new orders are the filler's own, though they share the placer's number.
    if (action === 'place' && !restates(code, draft, asked)) continue;
    const key = pick(draft, asked, mapped.orders.length === asked.length);
    const meant = key
      ? { key, isAnswer: true, messages }
      : await findExported(draft, feed, services);
    if (!meant || !isOnServer(meant.key)) continue;
    if (meant.isAnswer) keepToTheAnswer(draft);
    draft.target ??= meant.key;
    if (undoes === 'replace')
      for (const one of await undoReplacement(meant, services)) withdrawn.add(one);
  }
  for (const key of withdrawn) {
    mapped.orders.push(mention(key, mapped.orders.length, { code: 'UM', action: 'stop' }));
  }
  if (asked.length === 0 || mapped.orders.some(({ target }) => !target)) return;
  mapped.shared = [];
  mapped.patientParts = [];
}

/** A draft that says nothing of an order but the event. */
export function mention(target: string, index: number, event: OrderEvent): OrderDraft {
  const resource = { resourceType: 'ServiceRequest' } as ServiceRequest;
  return { fullUrl: target, position: index + 1, resource, event, target, parts: [] };
}

/** Whether an order's key is the reference of a resource, as that of a posted one need not be. */
export function isOnServer(key: string): boolean {
  return /^[A-Za-z]+\/[\w.-]+$/.test(key);
}

/** A response echoes the order as it was sent, and the placer may have changed it since. */
function keepToTheAnswer(draft: OrderDraft): void {
  const { code, action, reported } = draft.event;
  const { resourceType, identifier, extension } = draft.resource;
  draft.resource = { resourceType, identifier, extension: reasonOf(extension) } as ServiceRequest;
  draft.parts = [];
  draft.cleared = draft.specimen = draft.replaces = undefined;
  if (action === 'place') draft.event = { code, action: 'accept', reported };
  if (!CONFIRMATIONS.has(code)) return;
  // Progress undoes nothing of the placer's, and it ends a hold that the filler reported meanwhile.
  const isProgress = reported?.status === 'active' && (code === 'XR' || code === 'OR');
  const isNews = isProgress || reported?.status === 'completed';
  draft.event = { code, action: 'report', reported: isNews ? reported : undefined };
}

/** Some fillers answer with the code that they were sent, and RO is the standard's answer to RO. */
function restates(code: string, draft: OrderDraft, asked: SentOrder[]): boolean {
  if (code !== 'NW' && code !== 'RO') return false;
  const placer = placerIn(draft)?.value;
  const sent = asked.filter((one) => one.placer === placer);
  const isOnly = sent.length === 1 && (code === 'RO' || !draft.resource.code);
  return asked.length === 0 || isOnly || sent.some((one) => namesService(draft, one));
}

function reasonOf(extensions: ServiceRequest['extension']): ServiceRequest['extension'] {
  const reasons = extensions?.filter(({ url }) => url === CONTROL_REASON_EXTENSION);
  return reasons?.length ? reasons : undefined;
}

/** For a message that does not say which one it answers. */
async function findExported(
  draft: OrderDraft,
  feed: string,
  { queue, destinations }: Parts,
): Promise<Meant | undefined> {
  const placer = placerIn(draft);
  if (!placer?.value || destinations.size === 0) return undefined;
  const { code, action } = draft.event;
  const made = await orderOfPlacer(queue.state, placer.value);
  const own = [...destinations.values()].find((destination) => isOwnFeed(feed, destination));
  const isUnmatchable = made !== undefined || (isBare(placer) && action !== 'place');
  if (!own)
    return made && action !== 'place' ? { key: made, isAnswer: false, messages: [] } : undefined;
  if (!isUnmatchable && !CONFIRMATIONS.has(code) && code !== 'UM') return undefined;

  const query = { number: placer.value, channel: own.name, direction: 'out' } as const;
  const { items: messages } = await queue.messages.search({ ...query, limit: SENT_SEARCHED });
  const key = made ?? pick(draft, sentIn(messages), false);
  if (!key) return undefined;
  const sent = sentIn(messages).filter((one) => one.key === key);
  const record = await readRecord(queue.state, own.name, key);
  if (!isUnmatchable && placer.system !== record?.placer.system) return undefined;
  if (record && isAnotherOrder(draft, record, sent)) return undefined;
  if (action !== 'place') return { key, isAnswer: confirms(code, sent), messages };
  return sent.some((one) => namesService(draft, one))
    ? { key, isAnswer: true, messages }
    : undefined;
}

/** A child or an add-on has the placer number of the exported order, and a filler number of its own. */
function isAnotherOrder({ resource }: OrderDraft, record: Snapshot, sent: SentOrder[]): boolean {
  const given = fillerNumbers(resource).map(({ value }) => value);
  // An order that was placed again may have been numbered again.
  const isPlacedAgain = sent.slice(0, -1).some(({ control }) => control === 'NW');
  if (!record.ownFiller || given.length === 0 || isPlacedAgain) return false;
  return !given.includes(record.filler?.value);
}

/** Whether the code confirms one of these requests, newest first, and so is no news. */
function confirms(code: string, sent: SentOrder[]): boolean {
  const isAsked = sent.some(({ control }) => control === CONFIRMATIONS.get(code));
  // A filler may carry out a stop that it first refused, so that is stale only once placed again.
  return isAsked && (['XR', 'HR', 'OR'].includes(code) || sent[0]?.control === 'NW');
}

/** The filler keeps the order that it was to replace. Gives the keys of those that it does not take. */
async function undoReplacement({ key, messages }: Meant, { queue }: Parts): Promise<string[]> {
  const request = messages.find((one) =>
    sentIn([one]).some((order) => order.key === key && order.control === 'RP'),
  );
  if (!request) return [];
  for (;;) {
    const records = await new Records(queue.state, request.channel).load([key]);
    const record = records.all.get(key);
    if (record?.state !== 'replaced') break;
    const state = record.seen?.outline?.state === 'on-hold' ? 'on-hold' : 'active';
    if (await queue.state.change([records.put(key, { ...record, state }, undefined)])) break;
  }
  const replacements = sentIn([request]).filter(({ control }) => control === 'RO');
  return replacements.map((order) => order.key).filter(isOnServer);
}

function placerIn({ resource }: OrderDraft): Identifier | undefined {
  return resource.identifier?.find((id) => identifierType(id) === 'PLAC');
}

function namesService({ resource }: OrderDraft, { service, serviceSent }: SentOrder): boolean {
  const codings = resource.code?.coding ?? [];
  return codings.some(({ code }) => code && (code === service || code === serviceSent));
}

function sentIn(messages: MessageSummary[]): SentOrder[] {
  return messages.flatMap(({ context }) => (context as SendingNotes).orders ?? []);
}

/** By placer number, then service, then place in the message. Undefined unless that leaves one. */
function pick(draft: OrderDraft, sent: SentOrder[], isInStep: boolean): string | undefined {
  const { identifier = [] } = draft.resource;
  const numbers = identifier.filter((id) => identifierType(id) === 'PLAC').map((id) => id.value);
  const numbered = sent.filter(({ placer }) => numbers.length === 0 || numbers.includes(placer));
  const named = numbered.filter((order) => namesService(draft, order));
  const placed = numbered.filter((order) => isInStep && order === sent[draft.position - 1]);
  for (const candidates of [numbered, named, placed]) {
    const keys = new Set(candidates.map(({ key }) => key));
    if (keys.size === 1) return [...keys][0];
  }
  return undefined;
}

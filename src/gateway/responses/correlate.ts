// Ties what a filler says to the orders that were exported to it. Matching alone cannot: the filler
// may echo a number without its authority, or know the order by a number that the gateway made.
import type { Identifier, ServiceRequest } from 'fhir/r4.js';
import { isSameConcept } from '../../fhir/model/concepts.js';
import type { Control, Snapshot } from '../../fhir/model/export-plan.js';
import { identifierType, isBare, isPlaceholderNumber } from '../../fhir/model/identifiers.js';
import { CONTROL_REASON_EXTENSION } from '../../fhir/model/names.js';
import { isOnServer } from '../../fhir/model/order-graph.js';
import type { OrderDraft, OrderEvent } from '../../fhir/model/order-message.js';
import type { MappedMessage } from '../../mapping/to-fhir/index.js';
import { fillerNumbers } from '../../mapping/to-v2/numbers.js';
import type { MessageSummary } from '../../queue/message.js';
import { controlIn, ordersIn, type SentOrder } from '../export/rules/sent-orders.js';

/** ORC-1 of a filler that did as it was asked, and what it was asked. */
const CONFIRMATIONS: ReadonlyMap<string, Control> = new Map([
  ['XR', 'XO'],
  ['HR', 'HD'],
  ['OR', 'RL'],
  ['CR', 'CA'],
  ['DR', 'DC'],
  ['RQ', 'RP'],
]);

export type Sent = Pick<MessageSummary, 'context' | 'channel'>;

/** What was exported that an inbound message may be about. */
export interface ResponseFacts {
  /** The outgoing message that MSA-2 names. */
  request?: Sent;
  /** The message came on a destination's own feed. */
  isFromDestination: boolean;
  /** By the value of each placer number in the message. */
  byNumber: ReadonlyMap<string, NumberFacts>;
  /** By key, the sender's records of the orders in all those messages. */
  records: ReadonlyMap<string, Snapshot>;
}

export interface NumberFacts {
  /** The order's key, if the gateway made this number. */
  made?: string;
  /** What the sender was sent under this number, newest first. */
  messages: Sent[];
}

export interface Correlation {
  mapped: MappedMessage;
  /** The orders that a filler keeps, as it answered their RP with UM. */
  kept: { destination: string; key: string }[];
}

/** The exported order that a draft means. */
interface Meant {
  key: string;
  /** Whether the draft answers what was sent, and so says nothing new of what is ordered. */
  isAnswer: boolean;
  /** Newest first. */
  messages: Sent[];
}

/** The message, with each draft that means an exported order aimed at that order. */
export function correlate(mapped: MappedMessage, facts: ResponseFacts): Correlation {
  const kept: Correlation['kept'] = [];
  const withdrawn = new Set<string>();
  const orders = mapped.orders.map((draft) => {
    const meant = meantBy(draft, mapped.orders.length, facts);
    if (!meant || !isOnServer(meant.key) || isDisplaced(meant, facts)) return draft;
    const { key, isAnswer, messages } = meant;
    const replacement = messages.find((one) => controlIn(one, key) === 'RP');
    if (draft.event.undoes === 'replace' && replacement) {
      kept.push({ destination: replacement.channel, key });
      for (const order of ordersIn(replacement)) {
        if (order.control === 'RO' && isOnServer(order.key)) withdrawn.add(order.key);
      }
    }
    const aimed = { ...(isAnswer ? answerOnly(draft) : draft), target: draft.target ?? key };
    if (!answersNews(draft, meant, facts)) return aimed;
    const { code, at } = draft.event;
    return { ...aimed, event: { code, at, action: 'report', echo: true } satisfies OrderEvent };
  });
  for (const key of withdrawn) {
    orders.push(mention(key, orders.length, { code: 'UM', action: 'stop' }));
  }
  const isWholeAnswer = askedIn(facts).length > 0 && orders.every(({ target }) => target);
  const rest = isWholeAnswer ? { shared: [], patientParts: [] } : {};
  return { mapped: { ...mapped, ...rest, orders }, kept };
}

/**
 * Whether a placer only answers news of its order, and asks for nothing. Its UA to an SC refuses that
 * message, and must not stop the order at the filler.
 */
function answersNews(
  { event }: OrderDraft,
  { key, isAnswer }: Meant,
  facts: ResponseFacts,
): boolean {
  const { told, unnumbered } = facts.records.get(key) ?? {};
  const sent = facts.request && controlIn(facts.request, key);
  if (!isAnswer || !told || !sent || sent === 'SN') return false;
  return !event.requested && !(unnumbered && event.code === 'NA');
}

/** A draft that says nothing of an order but the event. */
export function mention(target: string, index: number, event: OrderEvent): OrderDraft {
  const resource = { resourceType: 'ServiceRequest' } as ServiceRequest;
  return { fullUrl: target, position: index + 1, resource, event, target, parts: [] };
}

/** Whether what was sent under the draft's placer number can matter. `made`: see `NumberFacts`. */
export function needsSentLog(draft: OrderDraft, made: string | undefined): boolean {
  const { code } = draft.event;
  return isUnmatchable(draft, made) || CONFIRMATIONS.has(code) || code === 'UM';
}

function isUnmatchable(draft: OrderDraft, made: string | undefined): boolean {
  const placer = placerIn(draft);
  return made !== undefined || (!!placer && isBare(placer) && draft.event.action !== 'place');
}

/** Whether the id that was exported under this number has gone to another order since. */
function isDisplaced({ key, messages }: Meant, { records }: ResponseFacts): boolean {
  const record = records.get(key);
  const sent = ordersIn(...messages).find((order) => order.key === key);
  if (!record || record.displaced) return record !== undefined;
  return !record.told && sent?.placer !== undefined && sent.placer !== record.placer.value;
}

function askedIn({ request }: ResponseFacts): SentOrder[] {
  return request ? ordersIn(request) : [];
}

function meantBy(draft: OrderDraft, drafts: number, facts: ResponseFacts): Meant | undefined {
  const asked = askedIn(facts);
  // Any other new order is the filler's own, though it shares the placer's number.
  if (draft.event.action === 'place' && !restates(draft.event.code, draft, asked)) {
    return findOffered(draft, facts);
  }
  const key = pick(draft, asked, drafts === asked.length);
  if (key && facts.request) return { key, isAnswer: true, messages: [facts.request] };
  return findOffered(draft, facts) ?? findExported(draft, drafts === 1, facts);
}

/**
 * The order that a placer got as SN, and numbers with this NA or NW. Matching would rule out a reflex
 * test that carries its parent's placer number, and a filler number that has no authority.
 */
function findOffered(
  { event, resource }: OrderDraft,
  { records }: ResponseFacts,
): Meant | undefined {
  if (event.code !== 'NA' && event.code !== 'NW') return undefined;
  const given = fillerNumbers(resource).map(({ value }) => value);
  const offered = [...records].filter(
    ([, { told, unnumbered, filler, service }]) =>
      told &&
      unnumbered &&
      given.includes(filler?.value) &&
      isSameConcept(resource.code, service) !== false,
  );
  const [only, another] = offered;
  return only && !another ? { key: only[0], isAnswer: false, messages: [] } : undefined;
}

/**
 * A response repeats the order as it was sent, and the placer may have changed it since. So only
 * its numbers, its reason and its event are kept.
 */
function answerOnly(draft: OrderDraft): OrderDraft {
  const { resourceType, identifier, extension } = draft.resource;
  return {
    ...draft,
    resource: { resourceType, identifier, extension: reasonOf(extension) } as ServiceRequest,
    event: answerEvent(draft.event),
    parts: [],
    cleared: undefined,
    specimen: undefined,
    replaces: undefined,
  };
}

function answerEvent(event: OrderEvent): OrderEvent {
  const { code, action, reported } = event;
  if (action === 'place') return { code, action: 'accept', reported };
  if (!CONFIRMATIONS.has(code)) return event;
  // Progress undoes nothing of the placer's, and it ends a hold that the filler reported meanwhile.
  const isProgress = reported?.status === 'active' && (code === 'XR' || code === 'OR');
  const isNews = isProgress || reported?.status === 'completed';
  return { code, action: 'report', reported: isNews ? reported : undefined };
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
function findExported(
  draft: OrderDraft,
  isAlone: boolean,
  facts: ResponseFacts,
): Meant | undefined {
  const placer = placerIn(draft);
  const found = facts.byNumber.get(placer?.value ?? '');
  if (!placer || !found) return undefined;
  const { code, action } = draft.event;
  const { made, messages } = found;
  if (!facts.isFromDestination) {
    return made && action !== 'place' ? { key: made, isAnswer: false, messages: [] } : undefined;
  }
  if (!needsSentLog(draft, made)) return undefined;

  const key = made ?? pick(draft, ordersIn(...messages), false);
  if (!key) return undefined;
  const sent = ordersIn(...messages).filter((one) => one.key === key);
  const record = facts.records.get(key);
  if (!isUnmatchable(draft, made) && placer.system !== record?.placer.system) return undefined;
  if (record && isAnotherOrder(draft, record, sent)) return undefined;
  if (action !== 'place') return { key, isAnswer: confirms(code, sent), messages };
  // The NW that first numbers an order may have the filler's own code, as IHE's "procedure scheduled".
  // Matching knows that, but cannot find an order by a number that the gateway made.
  const isFirstWord = made !== undefined && isAlone && isFirstNumber(draft, record);
  const isAnswer = isFirstWord || sent.some((one) => namesService(draft, one));
  return isAnswer ? { key, isAnswer, messages } : undefined;
}

function isFirstNumber({ event, resource, parent }: OrderDraft, record?: Snapshot): boolean {
  const isChild = parent !== undefined || resource.intent === 'reflex-order';
  return event.code === 'NW' && !isChild && !record?.filler && fillerNumbers(resource).length > 0;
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
  // A CR after a UC is news: the filler did cancel after all. It is stale only after a new NW.
  return isAsked && (['XR', 'HR', 'OR'].includes(code) || sent[0]?.control === 'NW');
}

export function placerIn({ resource }: OrderDraft): Identifier | undefined {
  return resource.identifier?.find(
    (id) => identifierType(id) === 'PLAC' && !isPlaceholderNumber(id),
  );
}

function namesService({ resource }: OrderDraft, { service, serviceSent }: SentOrder): boolean {
  const codings = resource.code?.coding ?? [];
  return codings.some(({ code }) => code && (code === service || code === serviceSent));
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

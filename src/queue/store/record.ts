import {
  laneOf,
  type Direction,
  type HistoryEntry,
  type Json,
  type JsonObject,
  type MessageState,
  type MessageSummary,
  type MessageWarning,
  type NewMessage,
  type StoredMessage,
  type Terms,
} from '../message.js';
import { keyDigests, longDigest, termDigest, termDigests } from './digest.js';
import { groupCode } from './group.js';
import { sequenceOf, timeOf } from './id.js';

/** JSON inside JSON. The scripts pass it on unread, as their parser would round its numbers. */
type Opaque = string;

/**
 * The part of a message that changes. The scripts also keep these, which only they read:
 * `place` and `lifted` (line.lua); `holder`, `lock`, `claimedAt` and `lastHolder` (claim.lua);
 * `passedOver` and `successesSeen` (postpone.lua); `awaits` (finish.lua).
 */
interface MessageRecord {
  state: MessageState;
  /** The error code, while failed or rejected. */
  code?: string;
  /** `direction|channel` */
  source: string;
  lane: string;
  /** Where in the body the description ends and the raw bytes start. */
  split: number;
  /** Digests, joined. */
  keys: string;
  terms: string;
  orderTerms?: string;
  /** The digest of the fingerprint. */
  print?: string;
  /** It was rejected and has never been queued. */
  refused?: boolean;
  stat?: boolean;
  retried?: boolean;
  /** In hex; only where it is not that of the id. */
  sequence?: string;
  finishedAt?: number;
  attempts?: number;
  /** Failed attempts since it was last queued. */
  tries?: number;
  /** See `StoredMessage.crashes`. */
  crashes?: number;
  resends?: number;
  originalId?: string;
  resubmittedAs?: string;
  orders?: Opaque[];
  ack?: Opaque;
  /** Those of the last attempt. */
  warnings?: Opaque;
  amendments?: Opaque;
  history?: (Omit<HistoryEntry, 'at' | keyof Detail> & { at?: number; detail?: Opaque })[];
}

/** The part that never changes. It is a list, because field names would cost a backlog dearly. */
type Description = [
  size: number,
  type: string,
  controlId: string,
  sender: string,
  numbers: string[],
  patients: string[],
  warnings: MessageWarning[],
  context: JsonObject,
  ack: string | null,
];

/** What a retry puts in place of the description's values. */
export interface Amendments {
  terms: Required<Terms>;
  warnings: MessageWarning[];
  context: JsonObject;
}

type Detail = Pick<HistoryEntry, 'error' | 'actor' | 'note'>;

/** What a script gives for a message without its content. */
export type SummaryReply = [id: string, record: string, description: string];

const LONGEST_TEXT = 4000;
const MOST_CODES = 200;

export function encodeDetail({ error, actor, note }: Detail): Opaque {
  return JSON.stringify({
    error: error && {
      code: error.code,
      text: shorten(error.text),
      position: error.position,
      codes: error.codes?.slice(0, MOST_CODES),
    },
    actor,
    note: note && shorten(note),
  });
}

function shorten(text: string): string {
  return text.length > LONGEST_TEXT ? `${text.slice(0, LONGEST_TEXT)}…` : text;
}

/** Pairs of a digest and a reference, as `addOrders` in record.lua takes them. */
export function encodeOrders(orders: readonly string[] = []): string[] {
  return orders.flatMap((order) => [termDigest('order', order), JSON.stringify(order)]);
}

export function encodeNewMessage(message: NewMessage): { record: string; body: Buffer } {
  const description = JSON.stringify([
    message.raw.length,
    message.type ?? '',
    message.controlId ?? '',
    message.sender ?? '',
    message.terms?.numbers ?? [],
    message.terms?.patients ?? [],
    message.warnings ?? [],
    message.context ?? {},
    message.ack ?? null,
  ] satisfies Description);
  const split = Buffer.byteLength(description);
  const body = Buffer.allocUnsafe(split + message.raw.length);
  body.write(description);
  message.raw.copy(body, split);
  return { record: JSON.stringify(newRecord(message, split)), body };
}

function newRecord(message: NewMessage, split: number): MessageRecord {
  const { direction, channel, fingerprint, error, state = 'queued' } = message;
  const record: MessageRecord = {
    state,
    source: `${direction}|${channel}`,
    lane: laneOf(direction, channel),
    split,
    keys: keyDigests(message.keys ?? []),
    terms: termDigests(message.terms, message.controlId),
    print: fingerprint === undefined ? undefined : longDigest(`${direction} ${fingerprint}`),
    stat: message.stat || undefined,
    originalId: message.originalId,
  };
  if (message.orders?.length) {
    const orders = [...new Set(message.orders)];
    record.orders = orders.map((order) => JSON.stringify(order));
    record.orderTerms = orders.map((order) => termDigest('order', order)).join('');
  }
  if (state !== 'queued') record.history = [{ event: state, detail: encodeDetail({ error }) }];
  if (state === 'rejected') record.refused = true;
  if (error && (state === 'rejected' || state === 'failed')) record.code = groupCode(error.code);
  return record;
}

export function decodeSummary([id, record, description]: SummaryReply): MessageSummary {
  return summarize(id, JSON.parse(record) as MessageRecord, description);
}

/** The values that a retry may amend, without the warnings of any attempt. */
export function decodeAmendable([, record, description]: SummaryReply): Amendments {
  return amendable(JSON.parse(record) as MessageRecord, JSON.parse(description) as Description);
}

/** Takes the values of a message's three keys. */
export function decodeMessage(id: string, values: (Buffer | null)[]): StoredMessage | undefined {
  const [recordBytes, body, result] = values;
  if (!recordBytes || !body) return undefined;
  const record = JSON.parse(recordBytes.toString()) as MessageRecord;
  return {
    ...summarize(id, record, body.toString('utf8', 0, record.split)),
    raw: body.subarray(record.split),
    ...(record.crashes !== undefined && { crashes: record.crashes }),
    result: parseOpaque<Json>(result?.toString()),
  };
}

function amendable(record: MessageRecord, description: Description): Amendments {
  const [, , , , numbers, patients, warnings, context] = description;
  const original = { terms: { numbers, patients }, warnings, context };
  return parseOpaque<Amendments>(record.amendments) ?? original;
}

function summarize(id: string, record: MessageRecord, descriptionText: string): MessageSummary {
  const description = JSON.parse(descriptionText) as Description;
  const [size, type, controlId, sender, , , , , ack] = description;
  const { terms, warnings, context } = amendable(record, description);
  const receivedAt = timeOf(id);
  const history = (record.history ?? []).map(
    ({ at = receivedAt, event, count, lastAt, detail }): HistoryEntry => ({
      at,
      event,
      ...(count && { count, lastAt }),
      ...parseOpaque<Detail>(detail),
    }),
  );
  const hasError = record.code !== undefined || record.tries !== undefined;
  const bar = record.source.indexOf('|');
  return {
    id,
    sequence: sequenceOf(record.sequence ?? id),
    receivedAt,
    finishedAt: record.state === 'queued' ? undefined : (record.finishedAt ?? receivedAt),
    direction: record.source.slice(0, bar) as Direction,
    channel: record.source.slice(bar + 1),
    lane: record.lane,
    state: record.state,
    type,
    controlId,
    sender,
    size,
    terms,
    orders: (record.orders ?? []).map((order) => JSON.parse(order) as string),
    stat: record.stat ?? false,
    retried: record.retried ?? false,
    attempts: record.attempts ?? 0,
    resends: record.resends ?? 0,
    ack: parseOpaque<string>(record.ack) ?? ack ?? undefined,
    warnings: warnings.concat(parseOpaque<MessageWarning[]>(record.warnings) ?? []),
    error: hasError ? history.findLast((entry) => entry.error)?.error : undefined,
    context,
    originalId: record.originalId,
    resubmittedAs: record.resubmittedAs,
    history,
  };
}

function parseOpaque<T>(text: Opaque | undefined): T | undefined {
  return text === undefined ? undefined : (JSON.parse(text) as T);
}

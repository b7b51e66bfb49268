import type { Delivery } from '../fhir/orders/index.js';
import type { SendingNotes } from '../gateway/export/rules/sent-orders.js';
import type { Refusal } from '../gateway/operator/retry.js';
import type { Services } from '../gateway/services.js';
import type { Change, Waiting } from '../queue/index.js';
import type { MessageError, MessageSummary, StoredMessage } from '../queue/message.js';
import { decodeMessage } from '../v2/decode.js';
import { formatPosition, type Position } from '../v2/problem.js';
import type { Fault, MessageDetail, MessageItem, OrderEffect } from './api-types.js';

// Stored messages, in the form that the API and the terminal give them.

type Parts = Pick<Services, 'queue' | 'settings'>;

export function iso(time: number): string;
export function iso(time: number | undefined): string | undefined;
export function iso(time: number | undefined): string | undefined {
  return time === undefined ? undefined : new Date(time).toISOString();
}

export function channelOf({ direction, channel }: Pick<MessageSummary, 'direction' | 'channel'>): {
  feed?: string;
  destination?: string;
} {
  return direction === 'in' ? { feed: channel } : { destination: channel };
}

export function noteOf({ text, position }: Omit<MessageError, 'code'>): Omit<Fault, 'code'> {
  return { text, field: position ? formatPosition(position as Position) : undefined };
}

export function faultOf(error: MessageError): Fault {
  return { code: error.code, ...noteOf(error) };
}

export function messageItem(message: MessageSummary): MessageItem {
  const { id, state, direction, type, controlId, sender, terms, orders, size, stat } = message;
  const { attempts, resends, error, originalId, resubmittedAs } = message;
  return {
    ...{ id, state, direction, ...channelOf(message), type, controlId, sender },
    receivedAt: iso(message.receivedAt),
    finishedAt: iso(message.finishedAt),
    ...{ ...terms, orders, size, stat, attempts, resends, originalId, resubmittedAs },
    error: error && faultOf(error),
    warnings: message.warnings.map(noteOf),
  };
}

export async function messageDetail(
  message: StoredMessage,
  services: Parts,
): Promise<MessageDetail> {
  const waiting = await services.queue.messages.waitingFor(message.id);
  return {
    ...messageItem(message),
    text: decodeMessage(message.raw, charsetOf(message, services)).text,
    ack: message.ack,
    history: message.history.map(({ at, lastAt, error, ...rest }) => ({
      at: iso(at),
      ...rest,
      lastAt: iso(lastAt),
      error: error && faultOf(error),
    })),
    effects: effectsOf(message),
    written: deliveryOf(message).written ?? [],
    waitingFor: waiting && describeWaiting(waiting),
  };
}

export function charsetOf(
  { direction, channel }: MessageSummary,
  { settings }: Parts,
): string | undefined {
  const { feeds, destinations } = settings();
  return (direction === 'in' ? feeds : destinations).get(channel)?.charset;
}

export function deliveryOf({ result }: StoredMessage): Partial<Delivery> {
  return (result ?? {}) as Partial<Delivery>;
}

export function effectsOf(message: StoredMessage): OrderEffect[] {
  if (message.direction === 'out') {
    return ((message.context as SendingNotes).orders ?? []).map(({ key, control }) => {
      return { reference: key, control, outcome: 'exported', changes: [] };
    });
  }
  return (deliveryOf(message).orders ?? []).map((order) => {
    const { reference, control, outcome, service, status, progress, changes } = order;
    return { reference, control, outcome, service, status, progress, changes };
  });
}

const WAITS: Readonly<Record<Waiting['reason'], string>> = {
  'earlier-messages': 'An earlier message for the same patient or order is not finished.',
  'in-progress': 'A worker has it now.',
  paused: 'Delivery is paused.',
  'no-worker': 'No worker is running.',
  'awaited-message': 'Its order has not arrived. It is applied by itself when that does.',
  retry: 'The last attempt failed, and it will be tried again.',
  outage: 'The receiver is away. It is tried until it is back.',
  turn: 'It is ready, and waits for a free worker.',
};

function describeWaiting(waiting: Waiting): MessageDetail['waitingFor'] {
  return {
    reason: waiting.reason,
    text: WAITS[waiting.reason],
    messages: 'ids' in waiting ? waiting.ids : undefined,
    until: 'at' in waiting ? iso(waiting.at) : undefined,
  };
}

/** Why a retry, a skip or a resubmission did nothing. */
export function whyUnchanged(change: Exclude<Change, { ok: true }> | Refusal): MessageError {
  if ('error' in change) return change.error;
  const { reason: code } = change;
  if (code === 'not-found') return { code, text: 'There is no such message.' };
  if (code === 'in-progress') return { code, text: 'A worker has the message now; try again.' };
  return { code, text: `The message is ${change.state}, so this cannot be done to it.` };
}

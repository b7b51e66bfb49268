import type { Identifier } from 'fhir/r4.js';
import { isSame } from '../../model/json.js';
import type { OrderDraft, OrderEvent } from '../../model/order-message.js';
import { numbersOfType, realPlacerNumbers } from '../../model/order-numbers.js';
import type { KnownOrder } from './known-orders.js';
import type { Ledger, Role, Sender } from './ledger.js';

// Who speaks: whether an event comes from the order's placer or from its filler.

/** The sender of an event, as one order sees it. */
export interface Speaker {
  role: Role;
  /** The order's placer and filler are known to be different senders. */
  separate: boolean;
}

/** The message's sender, and its feed's `role`. */
export type Voice = { receipt: Sender; role?: Role };

/** The order control codes that only a filler sends, and SC and SN, which mostly a filler does. */
const FILLER_CODES = new Set(
  'SC SN SR RE OK OC OD OH OE OR CR DR HR RU RQ XX XR UA UC UD UH UR UM UX'.split(' '),
);

export function isSameSender(a: Sender | undefined, b: Sender): boolean {
  return a?.feed === b.feed && isSame(a.sender, b.sender);
}

/** `order` is the one that the draft is about, or the parent of one that it creates. */
export function speakerOf(draft: OrderDraft, order: KnownOrder | undefined, voice: Voice): Speaker {
  const role = voice.role ?? inferRole(draft, order, voice.receipt);
  if (!order) return { role, separate: false };
  const { placer, filler, origin } = order.ledger;
  const other = role === 'placer' ? filler : placer;
  if (other) return { role, separate: !isSameSender(other, voice.receipt) };
  // A FHIR app placed the order, or a placer whose NW is still to come.
  return { role, separate: role === 'filler' && (!origin || origin.standIn !== undefined) };
}

/** Whether a placer has placed the order, as opposed to a filler that added or reported it. */
export function hasPlacer({ ledger }: KnownOrder): boolean {
  return !ledger.origin || ledger.placer !== undefined;
}

/** Whether the event only tells what the filler did, and neither places nor changes the order. */
export function isStatus({ action }: OrderEvent, { role }: Speaker): boolean {
  return role === 'filler' && action !== 'place' && action !== 'change';
}

function inferRole(draft: OrderDraft, order: KnownOrder | undefined, sender: Sender): Role {
  const { code, action, result, byFiller } = draft.event;
  const byEvent = result || byFiller || FILLER_CODES.has(code) ? 'filler' : 'placer';
  if (!order) return byEvent;
  const { placer, filler, origin } = order.ledger;
  if (isSameSender(placer, sender)) {
    // With no other filler it is both: a RIS, or an engine that stamps one name on all messages.
    return !filler || isSameSender(filler, sender) ? byEvent : 'placer';
  }
  if (isSameSender(filler, sender)) {
    // Until a placer shows itself, this sender may be such an engine too.
    const mayBeBoth = origin?.standIn !== undefined || code === 'NW' || code === 'NA';
    return !hasPlacer(order) && mayBeBoth ? byEvent : 'filler';
  }
  return action === 'place' && hasPlacer(order) && addsFillerNumber(draft, order)
    ? 'filler'
    : byEvent;
}

function addsFillerNumber({ resource }: OrderDraft, order: KnownOrder): boolean {
  const known = (order.resource.identifier ?? []).map(({ value }) => value);
  const isNew = ({ value }: Identifier): boolean => !known.includes(value);
  return numbersOfType(resource, 'FILL').some(isNew) && !realPlacerNumbers(resource).some(isNew);
}

/** Notes on the ledger who the order's placer or filler has turned out to be. */
export function noteSpeaker(
  ledger: Ledger,
  event: OrderEvent,
  { role }: Speaker,
  by: Sender,
): void {
  const sender = { feed: by.feed, sender: by.sender };
  const { placer, origin } = ledger;
  if (role === 'filler') {
    ledger.filler ??= sender;
  } else if (origin?.standIn ? event.action === 'place' : origin && !placer) {
    ledger.placer = sender;
  }
}

/**
 * A placer that sent SC passed for the filler too. Once another filler speaks, what it said then
 * was the placer's: its code is not the filler's name, and its stop is not the filler's own.
 */
export function yieldToFiller(order: KnownOrder, draft: OrderDraft, voice: Voice): void {
  const { placer, filler, life } = order.ledger;
  if (!filler || !isSameSender(placer, filler) || isSameSender(filler, voice.receipt)) return;
  if (draft.event.echo || speakerOf(draft, order, voice).role !== 'filler') return;
  order.ledger = {
    ...order.ledger,
    filler: undefined,
    fillerCode: undefined,
    isReported: undefined,
    life: { ...life, stoppedBy: life.stoppedBy && 'placer' },
  };
}

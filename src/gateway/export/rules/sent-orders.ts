// What is stored with an outgoing message, beside its bytes.
import type { Control } from '../../../fhir/model/export-plan.js';
import type { MessageSummary } from '../../../queue/message.js';

export type SentOrder = {
  key: string;
  control: Control;
  placer?: string;
  service?: string;
  /** OBR-4.1, after the destination's code map and hook. */
  serviceSent?: string;
  /** Counts the order's messages to this destination. Absent in those of the first release. */
  serial?: number;
  /** ORC-5 of a message to a placer. */
  status?: string;
};

export type SendingNotes = {
  /** One for each ORC. */
  orders?: SentOrder[];
  /** Of an application ACK: the message that it answers. */
  acknowledges?: string;
  /** Of an order that gave no message: how it was asked for, if it was. */
  request?: 'filtered' | 'unfiltered';
};

export type SentMessage = Pick<MessageSummary, 'context'>;

export function ordersIn(...messages: SentMessage[]): SentOrder[] {
  return messages.flatMap(({ context }) => (context as SendingNotes).orders ?? []);
}

export function controlIn(message: SentMessage, key: string): Control | undefined {
  return ordersIn(message).find((order) => order.key === key)?.control;
}

/** By ORC-1, the serial of the newest such message that was queued for an order. */
export type LastSent = Partial<Record<Control, number>>;

/** A message with no serial comes before all that have one, and keeps its place among its like. */
export function serialOf(message: SentMessage & { sequence: number }, key: string): number {
  const serial = ordersIn(message).find((order) => order.key === key)?.serial;
  return serial ?? message.sequence - Number.MAX_SAFE_INTEGER;
}

/** The codes that were queued after the message with this serial, oldest first. */
export function sentAfter(lastSent: LastSent, serial = -Infinity): [Control, number][] {
  const all = Object.entries(lastSent) as [Control, number][];
  return all.filter(([, one]) => one > serial).sort(([, a], [, b]) => a - b);
}

export function places(control: Control | undefined): boolean {
  return control === 'NW' || control === 'RO';
}

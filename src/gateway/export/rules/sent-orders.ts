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

export function places(control: Control | undefined): boolean {
  return control === 'NW' || control === 'RO';
}

// Writes the messages of one story. The last number of a control id is its place in the story.
import { segment } from '../support/orders.js';
import type { ModelOrder } from './order.js';

export const pid = (patient: string) => `PID|1||${patient}^^^NORTH^MR||Sample^Pat||19800102|F`;

export const obr = ({ service, side }: ModelOrder, more: Record<number, string> = {}) =>
  segment('OBR', {
    1: '1',
    4: `${service}^^99LAB`,
    ...(side && { 45: `${side}^^HCPCS` }),
    ...more,
  });

export function script(name: string) {
  const messages: string[] = [];
  function sendAs(type: string, sender: string, ...segments: string[]) {
    const header = `MSH|^~\\&|${sender}|NORTH|||20260302080000-0600||${type}|${name}.${messages.length}|P|2.5.1`;
    messages.push([header, ...segments, ''].join('\r'));
  }
  const send = (sender: string, ...segments: string[]) => sendAs('ORM^O01', sender, ...segments);

  /** Sends one NW for orders of one patient, each with one answer. */
  function place(orders: ModelOrder[], doctor: number, timing = '^^^^^R') {
    const groups = orders.flatMap((order) => [
      `ORC|NW|${order.placer}^EHR|||||${timing}|||||D${doctor}^Doctor^^^^^^^NORTH`,
      obr(order),
      'OBX|1|NM|WEIGHT^^99LAB||70|kg|||||F',
    ]);
    send('EHR', pid(orders[0].patient), ...groups);
  }
  return { messages, sendAs, send, place };
}

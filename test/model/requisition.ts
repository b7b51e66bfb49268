// The life of one requisition, whose tests are siblings under one placer number.
import {
  apply,
  isPlacers,
  ORDER_STATUS,
  type Event,
  type ModelOrder,
  type Story,
} from './order.js';
import type { Random } from './random.js';
import { obr, pid, script } from './script.js';

/** The kinds of message that the feed takes beside orders. */
export interface Traffic {
  results?: boolean;
  merges?: boolean;
}

const TESTS = [
  ...Array(3).fill([{ service: 'CBC' }]),
  [{ service: 'CBC' }, { service: 'GLU' }],
  [{ service: 'CBC' }, { service: 'GLU' }, { service: 'LYTES' }],
  ['LT', 'RT'].map((side) => ({ service: 'KNEE', side })),
];
const LIKELY_EVENTS = [
  ...['HD', 'HD', 'RL', 'RL', 'CA', 'CA', 'XO', 'XO', 'OK', 'OK', 'OK', 'UC', 'XX'],
  ...['scheduled', 'started', 'started', 'started', 'completed', 'stopped', 'stopped'],
] as Event[];

/** False where the rules leave the outcome open, such as for a hold of an order after a no-show. */
function isDecided(event: Event, order: ModelOrder) {
  if (['HD', 'RL', 'UC'].includes(event)) return !order.wasStoppedByFiller;
  if (event === 'stopped') return order.status !== 'on-hold' && !order.beforeCancel;
  if (event !== 'scheduled') return true;
  return order.stoppedBy === 'filler' || ['requested', 'accepted'].includes(order.task!);
}

/** `name` makes its numbers unique. */
export function requisition(
  random: Random,
  name: string,
  patient: string,
  traffic: Traffic = {},
): Story {
  const { messages, sendAs, send, place } = script(name);
  const placer = `P${name}`;
  const merge =
    traffic.merges && random.below(4) === 0 ? { from: `T${name}`, into: patient } : undefined;
  const orders: ModelOrder[] = random.pick(TESTS).map((test) => ({
    ...{ ...test, placer, filler: '', patient: merge?.from ?? patient },
    ...{ status: 'active', task: 'requested', priority: 'routine' },
  }));
  const fillerOf = ({ service, side = '' }: ModelOrder) => `F${name}-${service}${side}`;
  /** A sender may not have heard of the merge. */
  const patientOf = (order: ModelOrder) =>
    pid(merge && random.below(2) === 0 ? merge.from : order.patient);

  function sendEvent() {
    const event = random.pick(LIKELY_EVENTS);
    const order = random.pick(orders);
    const isTerse = random.below(2) === 0;
    // A request that names no service means every test of the requisition.
    const isForAll = isTerse && ['HD', 'RL', 'CA', 'UC'].includes(event);
    const targets = isForAll ? orders : [order];
    if (!targets.every((one) => isDecided(event, one))) return;
    for (const one of targets) apply(event, one);

    const sender = isPlacers(event) ? 'EHR' : 'LIS';
    const status = ORDER_STATUS[event] ?? '';
    if (isForAll) return send(sender, `ORC|${event}|${placer}^EHR`);
    if (isTerse && status && order.filler)
      return send(sender, `ORC|SC||${order.filler}^LIS||${status}`);
    if (event === 'OK') order.filler = fillerOf(order);
    const filler = event === 'OK' ? `${order.filler}^LIS` : '';
    const timing = { XO: `^^^^^${order.priority![0].toUpperCase()}`, XX: '^^^^^A' }[event] ?? '';
    const orc = `ORC|${status ? 'SC' : event}|${placer}^EHR|${filler}||${status}||${timing}`;
    send(sender, ...(isTerse ? [] : [patientOf(order)]), orc, obr(order));
  }

  /** The next version of one test's report: preliminary, final, or corrected once it is final. */
  function sendResult() {
    const order = random.pick(orders);
    const wasFinal = order.report && order.report.status !== 'preliminary';
    const isPreliminary = !wasFinal && (order.status === 'revoked' || random.below(2) === 0);
    const status = wasFinal ? 'corrected' : isPreliminary ? 'preliminary' : 'final';
    const value = messages.length;
    apply(isPreliminary ? 'preliminary' : 'completed', order);
    Object.assign(order, { filler: fillerOf(order), report: { status, value } });
    const code = status[0].toUpperCase();
    sendAs(
      'ORU^R01',
      'LIS',
      patientOf(order),
      `ORC|RE|${placer}^EHR|${order.filler}^LIS`,
      obr(order, { 7: '202603020700', 22: `2026030207${10 + value}`, 25: code }),
      `OBX|1|NM|${order.service}-1^^99LAB||${value}|g/L|||||${code}`,
    );
  }

  place(orders, random.below(5));
  const steps = 1 + random.below(9);
  const mergeAt = random.below(steps);
  for (let step = 0; step < steps; step++) {
    if (merge && step === mergeAt) {
      sendAs('ADT^A40', 'EHR', 'EVN|A40', pid(merge.into), `MRG|${merge.from}^^^NORTH^MR`);
      for (const order of orders) order.patient = merge.into;
    } else if (traffic.results && random.below(4) === 0) sendResult();
    else if (step > 0) sendEvent();
  }
  return { orders, messages, merge };
}

// Stories in which the filler makes children of an order: components, occurrences and reflex tests.
import { apply, isOpen, ORDER_STATUS, type ModelOrder, type Story } from './order.js';
import type { Random } from './random.js';
import { obr, pid, script } from './script.js';

type Progress = keyof typeof ORDER_STATUS;

/** A placed order, and ways to speak of it and of its children. */
function family(random: Random, name: string, patient: string, service: string, timing?: string) {
  const { messages, send, place } = script(name);
  const placer = `P${name}`;
  const parent: ModelOrder = { placer, service, patient, status: 'active', priority: 'routine' };
  const children: ModelOrder[] = [];
  place([parent], random.below(5), timing);

  function addChild(service: string, filler: string) {
    children.push({ placer, service, filler, patient, parent, status: 'active' });
    return children.at(-1)!;
  }

  function report(progress: Progress, orders: ModelOrder[], fields?: Record<number, string>) {
    for (const order of orders) apply(progress, order);
    const groups = orders.flatMap((order) => [
      `ORC|SC|${placer}^EHR|${order.filler}^LIS||${ORDER_STATUS[progress]}`,
      obr(order, fields),
    ]);
    send('LIS', pid(patient), ...groups);
  }

  /** The placer's stop or hold, which reaches the children whose work has not begun. */
  function interrupt() {
    const [request, undoing] = random.pick([
      ['CA', 'UC'],
      ['HD', 'RL'],
    ] as const);
    const reached = [parent, ...children.filter(({ task }) => task === 'accepted')];
    for (const event of random.below(2) === 0 ? [request] : [request, undoing]) {
      for (const order of reached) apply(event, order);
      const named = random.below(2) === 0 ? [obr(parent)] : [];
      send(event === 'UC' ? 'LIS' : 'EHR', `ORC|${event}|${placer}^EHR`, ...named);
    }
  }
  const story = (): Story => ({ orders: [parent, ...children], messages });
  return { parent, children, addChild, report, interrupt, story };
}

/** It ends with its last component, and is revoked only if all were. */
export function panel(random: Random, name: string, patient: string): Story {
  const { parent, children, addChild, report, interrupt, story } = family(
    random,
    name,
    patient,
    'HEP',
  );
  for (const service of ['HAV', 'HBV', 'HCV'].slice(random.below(2))) addChild(service, `F${name}`);
  report(random.pick(['scheduled', 'scheduled', 'started']), children);

  for (let steps = random.below(7); steps > 0 && parent.status === 'active'; steps--) {
    const progress = random.pick<Progress>(['started', 'completed', 'completed', 'stopped']);
    if (random.below(5) === 0) interrupt();
    else report(progress, [random.pick(children.filter(isOpen))]);
    if (parent.status !== 'active' || children.some(isOpen)) continue;
    apply(children.every(({ status }) => status === 'revoked') ? 'stopped' : 'completed', parent);
  }
  return story();
}

/** Each draw is a child, and it ends when its stated count is completed. */
export function series(random: Random, name: string, patient: string): Story {
  const count = 2 + random.below(2);
  const timing = `1^Q6H^X${count}^202603020600^^R`;
  const { parent, addChild, report, interrupt, story } = family(
    random,
    name,
    patient,
    'TROP',
    timing,
  );
  for (let draw = 1; draw <= count; draw++) {
    const child = addChild('TROP', `F${name}-${draw}`);
    const collected = { 7: `20260302${String(draw * 6).padStart(2, '0')}00` };
    report(random.pick(['scheduled', 'started']), [child], collected);
    if (random.below(4) === 0) interrupt();
    if (parent.status !== 'active') return story();
    report('completed', [child], collected);
  }
  apply('completed', parent);
  return story();
}

/** The filler reports on the parent by itself, so the child's end does not end it. */
export function reflex(random: Random, name: string, patient: string): Story {
  const { parent, addChild, report, story } = family(random, name, patient, 'UA');
  parent.filler = `F${name}`;
  report(random.pick(['started', 'completed']), [parent]);
  const child = addChild('UCX', random.pick([parent.filler, `F${name}-UCX`]));
  const marks = { 11: 'G', 29: `${parent.placer}&EHR^${parent.filler}&LIS` };
  report('started', [child], marks);
  if (random.below(3) > 0) report(random.pick(['completed', 'stopped']), [child], marks);
  return story();
}

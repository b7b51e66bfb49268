// Order stories, and what each must leave on the FHIR server. It uses no code of the product's.

export type Random = ReturnType<typeof seeded>;

/** mulberry32. */
export function seeded(seed: number) {
  const next = () => {
    let t = (seed = (seed + 0x6d2b79f5) | 0);
    t = Math.imul(t ^ (t >>> 15), t | 1);
    t ^= t + Math.imul(t ^ (t >>> 7), t | 61);
    return ((t ^ (t >>> 14)) >>> 0) / 2 ** 32;
  };
  const below = (limit: number) => Math.floor(next() * limit);
  return { below, pick: <T>(items: readonly T[]) => items[below(items.length)] };
}

interface State {
  status: string;
  task: string;
  /** The Task's status once a hold ends. */
  resume?: string;
}

export interface ModelOrder extends State {
  placer: string;
  service: string;
  patient: string;
  priority: string;
  filler?: string;
  beforeCancel?: State;
}

export interface Story {
  orders: ModelOrder[];
  messages: string[];
}

const isOpen = ({ status }: State) => status === 'active' || status === 'on-hold';

/** What each step does to an order. */
const STEPS: Record<string, (order: ModelOrder) => Partial<ModelOrder> | false> = {
  OK: (order) =>
    order.task === 'requested'
      ? { task: 'accepted' }
      : order.resume === 'requested' && { resume: 'accepted' },
  IP: ({ status }) => status === 'active' && { task: 'in-progress' },
  CM: () => ({ status: 'completed', task: 'completed', beforeCancel: undefined }),
  HD: ({ status, task }) =>
    status === 'active' && { status: 'on-hold', task: 'on-hold', resume: task },
  RL: ({ status, resume }) =>
    status === 'on-hold' && { status: 'active', task: resume, resume: undefined },
  CA: (order) => {
    const beforeCancel = { status: order.status, task: order.task, resume: order.resume };
    return (
      isOpen(order) && { status: 'revoked', task: 'cancelled', resume: undefined, beforeCancel }
    );
  },
  UC: ({ status, beforeCancel }) =>
    status === 'revoked' && { ...beforeCancel, beforeCancel: undefined },
  XO: ({ priority }) => ({ priority: priority === 'stat' ? 'asap' : 'stat' }),
};
const LIKELY_STEPS = 'OK OK OK IP IP CM HD HD RL RL CA CA UC XO XO'.split(' ');
const SERVICES = ['CBC', 'GLU', 'LYTES'];

/** The life of one requisition, whose tests share a placer number. `name` makes its numbers unique. */
export function story(random: Random, name: string, patient: string): Story {
  const placer = `P${name}`;
  const orders: ModelOrder[] = SERVICES.slice(0, random.pick([1, 1, 1, 2, 3])).map((service) => {
    return { placer, service, patient, status: 'active', task: 'requested', priority: 'routine' };
  });
  const messages: string[] = [];
  const send = (sender: string, ...segments: string[]) => {
    const header = `MSH|^~\\&|${sender}|NORTH|||20260302080000-0600||ORM^O01|${name}.${messages.length}|P|2.5.1`;
    messages.push([header, ...segments, ''].join('\r'));
  };
  const pid = `PID|1||${patient}^^^NORTH^MR||Sample^Pat||19800102|F`;
  const obr = ({ service }: ModelOrder) => `OBR|1|||${service}^^99LAB`;

  const placed = orders.flatMap((order) => [
    `ORC|NW|${placer}^EHR|||||^^^^^R|||||D${random.below(5)}^Doctor^^^^^^^NORTH`,
    obr(order),
    'OBX|1|NM|WEIGHT^^99LAB||70|kg|||||F',
  ]);
  send('EHR', pid, ...placed);

  for (let steps = random.below(8); steps > 0; steps--) {
    const step = random.pick(LIKELY_STEPS);
    const order = random.pick(orders);
    const isTerse = random.below(2) === 0;
    // A request that names no service means every test of the requisition.
    const isForAll = isTerse && ['HD', 'RL', 'CA', 'UC'].includes(step);
    for (const one of isForAll ? orders : [order]) Object.assign(one, STEPS[step](one));

    const control = step === 'IP' || step === 'CM' ? 'SC' : step;
    const status = control === 'SC' ? step : '';
    if (isForAll) send(step === 'UC' ? 'LIS' : 'EHR', `ORC|${step}|${placer}^EHR`);
    else if (isTerse && status && order.filler)
      send('LIS', `ORC|SC||${order.filler}^LIS||${status}`);
    else {
      if (step === 'OK') order.filler = `F${name}-${order.service}`;
      const filler = step === 'OK' ? `${order.filler}^LIS` : '';
      const timing = step === 'XO' ? `^^^^^${order.priority[0].toUpperCase()}` : '';
      const line = `ORC|${control}|${placer}^EHR|${filler}||${status}||${timing}`;
      send(
        ['OK', 'SC', 'UC'].includes(control) ? 'LIS' : 'EHR',
        ...(isTerse ? [] : [pid]),
        line,
        obr(order),
      );
    }
  }
  return { orders, messages };
}

/** Stories for a few patients each, until they hold this many messages. */
export function stories(random: Random, run: string, messages: number): Story[] {
  const all: Story[] = [];
  for (let count = 0; count < messages; count += all.at(-1)!.messages.length) {
    all.push(story(random, `${run}-${all.length}`, `M${run}-${random.below(messages / 12 + 2)}`));
  }
  return all;
}

/** The messages of several stories at a time, mixed, with each story's own in order. */
export function interleave(random: Random, all: readonly Story[], width = 4): string[] {
  const waiting = all.map(({ messages }) => [...messages]);
  const stream: string[] = [];
  while (waiting.length > 0) {
    const index = random.below(Math.min(width, waiting.length));
    stream.push(waiting[index].shift()!);
    if (waiting[index].length === 0) waiting.splice(index, 1);
  }
  return stream;
}

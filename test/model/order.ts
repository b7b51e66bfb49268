// The life of one order, as its placer and its filler speak of it.

interface State {
  status: string;
  /** Left out where the rules do not fix it, as for a panel that its components speak for. */
  task?: string;
  /** The Task's status once a hold ends. */
  resume?: string;
}

export interface ModelOrder extends State {
  placer: string;
  service: string;
  /** OBR-45, such as LT. */
  side?: string;
  patient: string;
  priority?: string;
  /** '' while it has none; left out where the rules do not fix it. */
  filler?: string;
  parent?: ModelOrder;
  stoppedBy?: 'placer' | 'filler';
  wasStoppedByFiller?: boolean;
  beforeCancel?: State;
  /** Work went on after the placer's stop. `maybe` once the stop was refused, which ends the doubt. */
  doubt?: 'yes' | 'maybe';
  report?: { status: string; value: number };
}

export interface Story {
  orders: ModelOrder[];
  messages: string[];
  merge?: { from: string; into: string };
}

export const isOpen = ({ status }: State) => status === 'active' || status === 'on-hold';

const REOPENED = { status: 'active', stoppedBy: undefined };
const STOPPED = { status: 'revoked', task: 'cancelled', resume: undefined };
const doubtAfterStop = ({ stoppedBy }: ModelOrder) =>
  stoppedBy === 'placer' && ({ doubt: 'yes' } as const);

type Effect = (order: ModelOrder) => Partial<ModelOrder> | false;

/** What the placer's requests do, by ORC-1. */
const REQUESTS = {
  HD: ({ status, task }) =>
    status === 'active' && { status: 'on-hold', task: 'on-hold', resume: task },
  RL: ({ status, resume }) =>
    status === 'on-hold' && { status: 'active', task: resume, resume: undefined },
  CA: (order) => {
    if (order.status === 'revoked') return { stoppedBy: 'placer' };
    const beforeCancel = { status: order.status, task: order.task, resume: order.resume };
    return isOpen(order) && { ...STOPPED, stoppedBy: 'placer', beforeCancel };
  },
  XO: ({ priority }) => ({ priority: priority === 'stat' ? 'asap' : 'stat' }),
} satisfies Record<string, Effect>;

/** What the filler's words do. */
const REPORTS = {
  OK: (order) =>
    order.task === 'requested'
      ? { task: 'accepted' }
      : order.resume === 'requested' && { resume: 'accepted' },
  UC: ({ status, beforeCancel, doubt }) =>
    status === 'revoked' && {
      ...beforeCancel,
      ...{ beforeCancel: undefined, stoppedBy: undefined, doubt: doubt && 'maybe' },
    },
  /** It asks for `asap`, which raises a routine order and leaves a stat one. */
  XX: ({ priority }) => priority === 'routine' && { priority: 'asap' },
  scheduled: () => ({ ...REOPENED, task: 'accepted' }),
  started: (order) =>
    order.status === 'active' || order.stoppedBy === 'filler'
      ? { ...REOPENED, task: 'in-progress' }
      : doubtAfterStop(order),
  preliminary: (order) =>
    order.status === 'active' ? { task: 'in-progress' } : doubtAfterStop(order),
  completed: (order) => ({
    ...doubtAfterStop(order),
    ...{ status: 'completed', task: 'completed', beforeCancel: undefined, stoppedBy: undefined },
  }),
  stopped: ({ status }) =>
    status === 'active' && { ...STOPPED, stoppedBy: 'filler', wasStoppedByFiller: true },
} satisfies Record<string, Effect>;

export type Event = keyof typeof REQUESTS | keyof typeof REPORTS;

export const isPlacers = (event: Event) => event in REQUESTS;

export function apply(event: Event, order: ModelOrder) {
  Object.assign(order, { ...REQUESTS, ...REPORTS }[event](order));
}

/** ORC-5 of the events that are sent as SC. */
export const ORDER_STATUS = { scheduled: 'SC', started: 'IP', completed: 'CM', stopped: 'CA' };

import type { OrderEvent, OrderState } from '../fhir/model/order-message.js';
import { table } from './tables/table.js';

type Meaning = Omit<OrderEvent, 'code' | 'reported'>;

/** ORC-1, table 0119: the codes that act on an order. */
const ORDER_CONTROL: Readonly<Record<string, Meaning>> = {
  NW: { action: 'place' },
  PA: { action: 'place' },
  CH: { action: 'place' },
  RO: { action: 'place' },
  SN: { action: 'place', byFiller: true },
  OK: { action: 'accept' },
  UA: { action: 'reject' },
  CA: { action: 'stop', requested: true },
  DC: { action: 'stop', requested: true },
  OC: { action: 'stop' },
  CR: { action: 'stop' },
  OD: { action: 'stop' },
  DR: { action: 'stop' },
  RP: { action: 'replace', requested: true },
  RU: { action: 'replace' },
  RQ: { action: 'replace' },
  HD: { action: 'hold', requested: true },
  OH: { action: 'hold' },
  HR: { action: 'hold', requested: true },
  RL: { action: 'release', requested: true },
  OE: { action: 'release' },
  OR: { action: 'release' },
  UC: { action: 'undo', undoes: 'stop' },
  UD: { action: 'undo', undoes: 'stop' },
  UM: { action: 'undo', undoes: 'replace' },
  UH: { action: 'undo', undoes: 'hold' },
  UR: { action: 'undo', undoes: 'release' },
  XO: { action: 'change' },
  XX: { action: 'change' },
  XR: { action: 'change' },
  UX: { action: 'refuse-change' },
  NA: { action: 'report' },
  NR: { action: 'report' },
  SC: { action: 'report' },
  SR: { action: 'report' },
  SS: { action: 'report' },
  RE: { action: 'report' },
  RR: { action: 'report' },
};

/** The rest of table 0119: refills, links, previous results and the like. They change no status. */
const OTHER_ORDER_CONTROL: ReadonlySet<string> = new Set(
  'AF CN CP DE DF FU LI MC OF OP PR PY RA RC RD RF SQ SU UF UN'.split(' '),
);

/** ORC-5, table 0038. */
const ORDER_STATUS: Readonly<Record<string, OrderState>> = {
  SC: { status: 'active', progress: 'accepted' },
  IP: { status: 'active', progress: 'in-progress' },
  A: { status: 'active', progress: 'in-progress' },
  HD: { status: 'on-hold', progress: 'on-hold' },
  CM: { status: 'completed', progress: 'completed' },
  CA: { status: 'revoked', progress: 'cancelled' },
  DC: { status: 'revoked', progress: 'cancelled' },
  RP: { status: 'revoked', progress: 'cancelled' },
  ER: { status: 'entered-in-error', progress: 'entered-in-error' },
};

/** OBR-25, table 0123: the ORC-5 that each result status stands for. O, Y and Z stand for none. */
const RESULT_STATUS = table<string>({
  S: 'SC',
  I: 'IP',
  A: 'IP',
  M: 'IP',
  N: 'IP',
  P: 'IP',
  R: 'IP',
  F: 'CM',
  C: 'CM',
  X: 'CA',
});

/** Whether the code is in table 0119. */
export function isOrderControl(code: string): boolean {
  return actsOnOrder(code) || OTHER_ORDER_CONTROL.has(code);
}

/** False for the codes of table 0119 that the gateway has no rule for, which earn a warning. */
export function actsOnOrder(code: string): boolean {
  return Object.hasOwn(ORDER_CONTROL, code);
}

/** Whether the code is in table 0038. */
export function isOrderStatus(code: string): boolean {
  return Object.hasOwn(ORDER_STATUS, code);
}

/** What an ORC-1 and an ORC-5 mean together. A status that is empty or unknown says nothing. */
export function orderEvent(control: string, status: string): OrderEvent {
  const meaning = actsOnOrder(control) ? ORDER_CONTROL[control] : undefined;
  const event: OrderEvent = { code: control, action: 'report', ...meaning };
  if (isOrderStatus(status)) event.reported = ORDER_STATUS[status];
  return event;
}

/** An OBR-25, with the state that it stands for where a filler's ORC-5 gives none. */
export function resultStatus(code: string): NonNullable<OrderEvent['resultStatus']> {
  const status = RESULT_STATUS.get(code.toUpperCase());
  return status ? { code, state: ORDER_STATUS[status] } : { code };
}

export type Json = string | number | boolean | null | Json[] | JsonObject;
export interface JsonObject {
  [key: string]: Json | undefined;
}

export const MESSAGE_STATES = [
  'queued',
  'delivered',
  'failed',
  'rejected',
  'skipped',
  'ignored',
] as const;
export type MessageState = (typeof MESSAGE_STATES)[number];
export type Direction = 'in' | 'out';

/** The lane of every inbound message. */
export const INBOUND_LANE = 'inbound';

/** Inbound messages share one lane; each destination has its own. */
export function laneOf(direction: Direction, channel: string): string {
  return direction === 'in' ? INBOUND_LANE : `to-${channel}`;
}

export interface MessageError {
  /** One of a small, fixed set, and safe to log. Failures are grouped by it. */
  code: string;
  /** May quote the message or a server's answer, so it is never logged. */
  text: string;
  position?: unknown;
  /** With `unmapped-code`: each test that the code map lacks. The first release stored none. */
  codes?: { code: string; text?: string; system?: string }[];
}

export interface MessageWarning {
  code?: string | number;
  text: string;
  position?: unknown;
}

/** What a message can be found by, besides its control id. */
export interface Terms {
  numbers?: string[];
  patients?: string[];
}

export interface NewMessage {
  direction: Direction;
  /** The feed or the destination. */
  channel: string;
  raw: Buffer;
  /** `queued` unless given. */
  state?: 'queued' | 'rejected' | 'ignored' | 'failed';
  /** Messages of one direction with the same fingerprint are one message, sent again. */
  fingerprint?: string;
  type?: string;
  controlId?: string;
  sender?: string;
  terms?: Terms;
  /** The message waits for every earlier unfinished one in its lane that shares a key. */
  keys?: string[];
  stat?: boolean;
  ack?: string;
  warnings?: MessageWarning[];
  error?: MessageError;
  context?: JsonObject;
  /** References of the orders that it concerns, where those are known already. */
  orders?: string[];
  /** The message of which this is an edited copy. */
  originalId?: string;
  /** State values to change in the same step. If one is not as expected, nothing is stored. */
  stateChanges?: StateChange[];
}

export interface StateChange {
  name: string;
  /** Undefined: it must not exist. */
  expected: string | undefined;
  /** Undefined: remove it. */
  value: string | undefined;
}

export type IntakeResult =
  | { status: 'stored'; id: string; sequence: number }
  | { status: 'duplicate'; id: string; message: MessageSummary }
  | { status: 'conflict' };

export interface HistoryEntry {
  at: number;
  event:
    | 'delivered'
    | 'failed'
    | 'rejected'
    | 'skipped'
    | 'ignored'
    | 'attempt-failed'
    | 'interrupted'
    | 'retried'
    | 'woken'
    | 'resubmitted'
    | 'note';
  error?: MessageError;
  actor?: string;
  note?: string;
  /** Attempts in a row that ended with the same code are one entry. */
  count?: number;
  lastAt?: number;
}

/** All times are milliseconds since 1970, by Redis's clock. */
export interface MessageSummary {
  id: string;
  /** Greater means newer. */
  sequence: number;
  receivedAt: number;
  finishedAt?: number;
  direction: Direction;
  channel: string;
  lane: string;
  state: MessageState;
  type: string;
  controlId: string;
  sender: string;
  size: number;
  terms: Required<Terms>;
  orders: string[];
  stat: boolean;
  /** An operator queued it again. */
  retried: boolean;
  /** How often a worker has taken it up. */
  attempts: number;
  resends: number;
  ack?: string;
  warnings: MessageWarning[];
  /** Why it is failed or rejected; while it is queued, why the last attempt failed. */
  error?: MessageError;
  context: JsonObject;
  originalId?: string;
  resubmittedAs?: string;
  history: HistoryEntry[];
}

/** The error code of a message that ends the process which works on it. */
export const WORKER_KILLED = 'worker-killed';

export interface StoredMessage extends MessageSummary {
  /** Present if its last attempt was interrupted: how often a worker has died with it alone in hand. */
  crashes?: number;
  raw: Buffer;
  result?: Json;
}

interface Findings {
  result?: Json;
  /** References of the orders that it concerns; a search by `order` finds it by these. */
  orders?: string[];
  /** Added to those of intake, in place of any from an earlier attempt. */
  warnings?: MessageWarning[];
}

/** What a worker's handler made of a message. */
export type Outcome =
  | (Findings & {
      status: 'delivered';
      /** Keys, besides the message's own, whose awaiting messages are to be woken. */
      provides?: string[];
      /** It is queued again, to be delivered once more, when one of these keys is provided. */
      awaits?: string[];
    })
  | (Findings & {
      status: 'failed';
      error: MessageError;
      /** The message is queued again once one with any of these keys is delivered. */
      awaits?: string[];
    })
  | (Findings & { status: 'skipped' | 'ignored'; note?: string })
  | {
      status: 'retry';
      error: MessageError;
      /**
       * An outage is waited out. A suspect is failed if it keeps failing while others pass. `turn`
       * is no failure: the handler has found an earlier message that must go first.
       */
      kind: 'outage' | 'suspect' | 'turn';
      /** Milliseconds for which the whole lane leaves the peer alone. */
      retryAfter?: number;
    };

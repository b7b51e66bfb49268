// What the HTTP API answers. Programs are written against these, so a field may be added but never
// removed or changed. Times are ISO 8601. The console imports this file, so it imports nothing.

export type State = 'queued' | 'delivered' | 'failed' | 'rejected' | 'skipped' | 'ignored';
export type Role = 'read-only' | 'operator';

export interface Page<T> {
  items: T[];
  /** The `cursor` of the next page; null on the last. */
  next: string | null;
}

export interface Fault {
  code: string;
  text: string;
  /** The place in the message, such as `OBX[2]-5`. */
  field?: string;
}

export interface MessageItem {
  id: string;
  state: State;
  direction: 'in' | 'out';
  feed?: string;
  destination?: string;
  type: string;
  controlId: string;
  sender: string;
  receivedAt: string;
  finishedAt?: string;
  /** Placer, filler, group and accession numbers. */
  numbers: string[];
  patients: string[];
  /** The references of the orders that it concerns. */
  orders: string[];
  size: number;
  stat: boolean;
  attempts: number;
  resends: number;
  error?: Fault;
  warnings: Omit<Fault, 'code'>[];
  originalId?: string;
  resubmittedAs?: string;
}

export interface HistoryItem {
  at: string;
  event: string;
  error?: Fault;
  actor?: string;
  note?: string;
  /** Attempts in a row that ended alike are one item. */
  count?: number;
  lastAt?: string;
}

/** What a message did to one order. */
export interface OrderEffect {
  reference: string;
  control: string;
  outcome: 'created' | 'changed' | 'unchanged' | 'repeat' | 'exported';
  service?: string;
  status?: string;
  progress?: string;
  changes: { element: string; from?: string; to?: string }[];
}

export interface WrittenResource {
  reference: string;
  versionId?: string;
  action: 'created' | 'updated' | 'found';
}

export interface MessageDetail extends MessageItem {
  /** Decoded; segments end in CR. */
  text: string;
  ack?: string;
  history: HistoryItem[];
  effects: OrderEffect[];
  written: WrittenResource[];
  waitingFor?: { reason: string; text: string; messages?: string[]; until?: string };
}

export interface WrittenFhir {
  /** `json` is absent if the server no longer has that version. */
  items: (WrittenResource & { json?: string })[];
}

export interface OrderTimeline {
  reference: string;
  /** As the FHIR server has it now. Absent if it is deleted, or the server is away. */
  order?: { service?: string; status: string; patient?: string; numbers: string[]; json: string };
  orderError?: string;
  /** Oldest first. */
  messages: (MessageItem & { effects: OrderEffect[] })[];
}

export interface Lane {
  backlog: number;
  oldestAt?: string;
  paused: boolean;
  workers: number;
  lastSuccessAt?: string;
  /** Set while the peer seems to be down. */
  failingSince?: string;
  lastErrorCode?: string;
}

export interface Channel {
  name: string;
  address: string;
  connections: number;
  lastMessageAt?: string;
  states: Record<State, number>;
}

export interface Overview {
  now: string;
  states: Record<State, number>;
  fhir: Lane & { url: string; reachable?: boolean };
  feeds: (Channel & { listening: boolean })[];
  destinations: (Channel & Lane)[];
  /** Present if there are destinations. */
  export?: { polledAt?: string; error?: string };
  failures: {
    state: 'failed' | 'rejected';
    code: string;
    feed?: string;
    destination?: string;
    count: number;
    lastAt: string;
  }[];
  /** The last hour, by the minute. */
  traffic: Record<'in' | 'out' | 'delivered' | 'failed' | 'rejected', number>[];
}

export interface Trial {
  /** The transaction Bundle, as JSON text. Absent if the message only updates, or is refused. */
  bundle?: string;
  updates: string[];
  warnings: Omit<Fault, 'code'>[];
  fields: { field: string; text: string; elements: string[]; unused: string[] }[];
}

export interface Session {
  name: string;
  role: Role;
  /** Whether the gateway asks for tokens. */
  signedIn: boolean;
  feeds: string[];
  destinations: string[];
}

export interface AuditItem {
  at: string;
  actor: string;
  action: string;
  messageId?: string;
  detail?: Record<string, unknown>;
}

export interface ErrorAnswer {
  error: Fault;
}

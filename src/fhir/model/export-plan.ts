// What export's rules decide, and what mapping then writes as v2.
import type { CodeableConcept, Identifier, Patient } from 'fhir/r4.js';
import type { OrderGraph } from './order-graph.js';

/** ORC-1 of what a filler is asked or told. */
export type Request = 'NW' | 'XO' | 'HD' | 'RL' | 'CA' | 'DC' | 'RP' | 'RO' | 'SC' | 'NA';

/** ORC-1 of a filler that is unable to do as it was asked. */
export type Unable = 'UA' | 'UC' | 'UD' | 'UH' | 'UR' | 'UM' | 'UX';

/** ORC-1 of what a placer is told. */
export type Report = 'SC' | 'OC' | 'OD' | 'OH' | 'OE' | 'XX' | 'SN' | Unable;

export type Control = Request | Report;

export type ExportState = 'active' | 'on-hold' | 'stopped' | 'replaced' | 'completed';

/** What a placer is told with XX when another changes it. */
export interface Terms {
  service?: CodeableConcept;
  site?: CodeableConcept;
  /** The start, end and repeat pattern, equal for equal instants. */
  time?: string;
  priority: string;
}

/** What a placer can ask for, and a filler refuse. */
export type Ask = 'stop' | 'hold' | 'release' | 'change';

/** Where an order stands, as far as its placer cares. */
export interface Standing {
  state: Exclude<ExportState, 'replaced'>;
  /** How far the filler has come, as ORC-5. */
  work?: 'SC' | 'IP';
  /** The filler number, with its system. */
  filler?: string;
  terms: Terms;
  /** The ledger's count of messages at the filler's newest refusal. */
  refusal?: number;
  /** That refusal was passed on to this placer. */
  refusalTold?: number;
  /** A digest of ORC-16, and the state that the order had when that reason first appeared. */
  reason?: { digest: string; state: ExportState };
  /** What the placer itself asked for last, rather than somebody else. */
  asked?: Ask[];
}

/** What one destination knows of one order, and enough to cancel the order once it is gone. */
export interface Snapshot {
  /** The format in which it is stored. */
  version: number;
  state: ExportState;
  /** A digest of what was ordered. */
  content: string;
  /** As it was first sent. It has no system if the gateway made it. */
  placer: Identifier;
  /** The destination has not numbered the order yet (SN), so ORC-2 stays empty. */
  unnumbered?: boolean;
  /** `placer` is the number of a reflex test's parent, until the test is given its own. */
  borrowsNumber?: boolean;
  filler?: Identifier;
  /** The destination gave the filler number itself. */
  ownFiller?: boolean;
  accession?: Identifier;
  /** The DICOM study UID. */
  study?: string;
  requisition?: Identifier;
  service?: CodeableConcept;
  /** The key of the order's subject. */
  subject: string;
  patient?: Pick<Patient, 'identifier' | 'name' | 'birthDate' | 'gender'>;
  /** The filler has begun, so the order can be discontinued but no longer cancelled. */
  begun?: boolean;
  test?: boolean;
  /** The destination keeps the order though it fails the filter: an operator sent it, or it recoded it. */
  unfiltered?: boolean;
  /** The service, time and priority, by which an echo is told from a change. */
  terms?: Terms;
  /** Of a placer: what it knows of the order's progress. */
  told?: Standing;
  /** Of a filler: it has reported something since the order was last placed with it. */
  answered?: boolean;
  /** The order is stopped only in that its Task is cancelled. */
  byTask?: boolean;
  /** A Task that was cancelled along with the order, and so does not stop it again once reopened. */
  spentTask?: string;
  /** A component's stop or hold was not sent, as its parent's was. */
  withParent?: boolean;
  /** The order now belongs to another patient. This is its `content` at the time of the move. */
  moved?: string;
  /** The values of the order's own placer numbers and of its key, which name it whatever its id. */
  names?: string[];
  /** The server has given this order's id to another order. */
  displaced?: boolean;
}

/** One ORC of a message. */
export interface PlannedOrder {
  key: string;
  control: Control;
  graph: OrderGraph;
  /** What the destination knows once it has the message. */
  snapshot: Snapshot;
  /** Present in a message to a placer: ORC-5, as a code of table 0038, and ORC-16. */
  report?: { status?: string; reason?: CodeableConcept };
}

export interface PlannedMessage {
  orders: PlannedOrder[];
}

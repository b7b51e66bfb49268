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

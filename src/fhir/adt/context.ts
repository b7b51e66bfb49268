import type { ServiceRequest } from 'fhir/r4.js';
import type { MessageSource } from '../model/order-message.js';
import type { Stamp } from '../patients/ledger.js';
import type { PatientSettings } from '../patients/trust.js';
import type { Warn } from '../resources/errors.js';
import type { FhirTarget } from '../resources/target.js';
import type { Written } from '../resources/transaction.js';

/** An order that a merge or a move gives another patient, as it was before. */
export interface MovedOrder {
  reference: string;
  order: ServiceRequest;
  /** The new patient, for people to read. */
  to: string;
}

/** How one ADT message is delivered. */
export interface AdtOptions {
  /** `fingerprint` is the same for a message and its resends, and `sequence` grows with each. */
  receipt: { fingerprint: string; sequence: number };
  /** The feed's settings. ADT updates Patients unless `update` is false. */
  patients?: PatientSettings;
  /** An operator is retrying the message, so newer ones may have gone before it. */
  retried?: boolean;
  /** An operator is replaying a delivered message, to map it with today's config. */
  remap?: boolean;
  confirmPatient?: boolean;
  /** Called with all the patients' record numbers before anything is written. It throws to stop that. */
  beforeWrite?: (numbers: string[]) => Promise<void>;
  /** Called before orders go to another person, so that a crash after the move cannot hide it. */
  beforeMove?: (orders: MovedOrder[]) => Promise<void>;
}

/** The delivery of one event of a message, and what it has done so far. */
export interface AdtRun extends AdtOptions {
  target: FhirTarget;
  patients: PatientSettings;
  source: MessageSource;
  stamp: Stamp;
  /** Stands for this event in a ledger. */
  key: string;
  warn: Warn;
  written: Written[];
  moved: MovedOrder[];
}

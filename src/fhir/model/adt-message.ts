import type { Encounter, HumanName, Identifier, Patient } from 'fhir/r4.js';
import type { MessageSource, PartDraft, SharedDraft } from './order-message.js';

/** What one ADT message says of its patients, as FHIR R4. Mapping makes it; delivery applies it. */
export interface AdtMessage {
  source: MessageSource;
  /** One for each PID, applied in turn. Empty if the event has no bearing on patients or visits. */
  events: PatientEvent[];
}

/** What a message says of the patient in one PID. */
export interface PatientEvent {
  subject: SharedDraft<Patient>;
  /** The visit, and the people and places that it and the patient name: each after those it names. */
  shared: SharedDraft[];
  /** Condition, Coverage, AllergyIntolerance, RelatedPerson. */
  patientParts: PartDraft[];
  /** The event corrects the record (A08, A31), so another birth date is no other patient. */
  corrects?: boolean;
  /** What the event tells of the visit's status. Absent if it tells nothing, as in A08. */
  visit?: VisitChange;
  /** A40: the record that is merged into the subject. */
  merges?: PriorPatient;
  /** A47: the numbers that the subject's take the place of. */
  renumbers?: PriorPatient;
  /** The visits that get another account, number or patient. */
  moves?: VisitMove[];
}

export interface VisitChange {
  status: Encounter['status'];
  /** The event may take back a visit's end: A01 and A13 do, and a transfer does not. */
  reopens?: boolean;
}

/** The patient in an MRG. */
export interface PriorPatient {
  /** The record numbers that are given up. Never empty. */
  identity: Identifier[];
  name?: HumanName[];
}

export interface VisitMove {
  /** The record numbers of the patient whom the visits have now; `any` if the sender does not say. */
  from: Identifier[] | 'subject' | 'any';
  /** The visit's number. Without it, every visit of `account` is meant. */
  visit?: Identifier;
  account?: Identifier;
  newAccount?: Identifier;
  newNumber?: Identifier;
}

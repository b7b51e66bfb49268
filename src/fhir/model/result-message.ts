import type {
  Attachment,
  CodeableConcept,
  DiagnosticReport,
  Identifier,
  ImagingStudy,
  Observation,
} from 'fhir/r4.js';
import type { Draft, OrderMessage, PartDraft, SharedDraft } from './order-message.js';

/** What an ORU or OUL says, as FHIR R4. Its `orders` are its effect on each OBR's order. */
export interface ResultMessage extends OrderMessage {
  /** Empty on a feed with `results: status`. */
  reports: ReportDraft[];
}

/** One OBR with its OBXs. Delivery adds `basedOn`, `result`, `presentedForm` and the other links. */
export interface ReportDraft extends Draft<DiagnosticReport> {
  /** The position of the order draft that comes from the same OBR. */
  position: number;
  /** OBR-4 and OBR-26 by their codes, which tell apart the reports under one number. */
  key: string;
  /** OBR-22, as a FHIR dateTime. `resource.issued` falls back on MSH-7, and this does not. */
  reportedAt?: string;
  /** Equal for two messages that have the same OBR, OBXs and notes. */
  digest: string;
  results: ResultDraft[];
  /** The text results in the order of the message, with their blank lines and indents. */
  sections: NarrativeSection[];
  /** The sections are the report's text, and not remarks beside its values. */
  isNarrative: boolean;
  /** The same drafts as the order's parts. */
  specimens: PartDraft[];
  study?: SharedDraft<ImagingStudy>;
  /** OBR-26: the result that this report follows from, and the numbers and service of its report. */
  parent?: { key: string; numbers: Identifier[]; service?: CodeableConcept };
}

/** The OBXs of a report that share OBX-3 and OBX-4. They are replaced or deleted together. */
export interface ResultDraft {
  /** OBX-3 and OBX-4. */
  key: string;
  status: Observation['status'];
  /** OBX-11 D. */
  deleted?: boolean;
  /** The OBX only sets the status of the value that was sent before, as U does. */
  statusOnly?: boolean;
  /** One for each OBX, but one in all for the lines of a text, and none for an attachment. */
  observations: Draft<Observation>[];
  attachments: Attachment[];
  /** The key of the organism in this report whose susceptibility this is. */
  derivedFrom?: string;
}

export interface NarrativeSection {
  /** The key of its result. */
  key: string;
  /** OBX-3 alone. */
  code: string;
  text: string;
}

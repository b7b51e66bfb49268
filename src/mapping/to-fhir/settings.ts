import type { CodeMaps } from '../code-map.js';

/** How one feed's messages are mapped. docs/configuration.md describes each setting. */
export interface FeedMapping {
  name: string;
  /** The feed's place in the config, such as `feeds[0]`, for errors that say what to change. */
  path: string;
  timezone?: string;
  processingIds?: readonly string[];
  strict?: boolean;
  /** Whether the feed takes ORU and OUL, and what it keeps of them. */
  results?: 'status' | 'reports';
  adt?: boolean;
  /** The category of an order whose message does not tell. */
  category?: string;
  /** A field that holds the accession number, such as `OBR-18`. */
  accessionField?: string;
  /** Identifier systems by assigning authority: its namespace or its universal id. */
  identifierSystems?: Readonly<Record<string, string>>;
  /** Code systems by v2 coding system, such as `99LAB`. */
  codeSystems?: Readonly<Record<string, string>>;
  /** Sending facilities or applications whose bare numbers belong to one authority. */
  sharedNumbers?: readonly { authority: string; senders: readonly string[] }[];
  /** Values that identify no patient and no order, beside those that every feed knows. */
  placeholders?: readonly string[];
  /** The identifier types that a patient is matched on. */
  patientIdentifierTypes?: readonly string[];
  allowNoPatient?: boolean;
  codes?: CodeMaps;
  /** What becomes of a test code that the feed's map of OBR-4 lacks. */
  unmappedService?: 'warn' | 'fail';
  /** The most orders that a message may hold. */
  maxOrders?: number;
  /** The most updates or results under one number that a message may hold. */
  maxSiblings?: number;
  /** The bytes by which a message's FHIR may be larger than the message. */
  maxExpansion?: number;
}

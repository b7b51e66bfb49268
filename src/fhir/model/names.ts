// The names that the gateway writes to FHIR servers. Stored resources are found by them, so none
// may ever change. They are names, not addresses: `.invalid` is reserved, and resolves nowhere.

export const IDENTIFIER_TYPE_SYSTEM = 'http://terminology.hl7.org/CodeSystem/v2-0203';

/** The gateway's own identifier of an order, and of each resource that has no natural one. */
export const KEY_SYSTEM = 'urn:ordergate:key';

/** Identifies the v2 message behind a Provenance; the value is its control id. */
export const CONTROL_ID_SYSTEM = 'urn:ordergate:control-id';

export const EXTENSION_BASE = 'https://ordergate.invalid/fhir/StructureDefinition/';

/** On an identifier that was sent with no authority, whose system is therefore its sender's. */
export const BARE_EXTENSION = `${EXTENSION_BASE}bare`;

/** On an order: what the gateway must know of its past to apply the next message rightly. */
export const LEDGER_EXTENSION = `${EXTENSION_BASE}ledger`;

/** On a Patient or a visit: what the gateway must know of its past, such as a former birth date. */
export const PATIENT_LEDGER_EXTENSION = `${EXTENSION_BASE}patient-ledger`;

/** On an order: ORC-16, why it was placed, changed, held or stopped. */
export const CONTROL_REASON_EXTENSION = `${EXTENSION_BASE}control-reason`;

/**
 * On a report: one of its notes. Only R5 has an element for them, and a server that validates refuses
 * that element's cross-version extension unless it has R5's definitions.
 */
export const REPORT_NOTE_EXTENSION = `${EXTENSION_BASE}note`;

/** On an order number such as `0` or `UNKNOWN`, which is written as sent and identifies nothing. */
export const PLACEHOLDER_EXTENSION = `${EXTENSION_BASE}placeholder`;

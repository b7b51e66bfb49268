export type MatchErrorCode =
  | 'order-not-found'
  | 'ambiguous-order'
  | 'patient-mismatch'
  | 'patient-not-found'
  | 'ambiguous-match'
  | 'merge-cycle'
  | 'identifier-taken'
  | 'bad-ledger';

/**
 * A message cannot be applied without a guess. The text says what was looked for and what was
 * found, so it holds patient data: only the code may be logged.
 */
export class MatchError extends Error {
  constructor(
    readonly code: MatchErrorCode,
    text: string,
    /** The place in the message of the order in question. */
    readonly position?: number,
  ) {
    super(text);
  }
}

/** The server has more than the load found, so the message must be loaded and decided again. */
export class StaleReadError extends Error {}

/** The server kept changing under the message, or answers a search and a condition differently. */
export class UnsettledError extends Error {}

/** Something that the operator should know of a message that was applied all the same. */
export interface Warning {
  text: string;
  /** The place in the message of the order in question. */
  position?: number;
  /** Present if a person should check the decision. The warning then raises an attention item. */
  doubt?: {
    /** Such as `work-after-stop`. One cause on one order is one item. It holds no patient data. */
    cause: string;
    /** What the doubt is about, if not each order at `position`, or each order of the message. */
    subject?: string;
    /** Once dismissed, no later message raises it again. */
    once?: boolean;
  };
}

export type Warn = (warning: Warning) => void;

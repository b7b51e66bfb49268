export type OrderErrorCode =
  | 'order-not-found'
  | 'ambiguous-order'
  | 'patient-mismatch'
  | 'patient-not-found'
  | 'ambiguous-match';

/**
 * A message cannot be applied without a guess. The text says what was looked for and what was
 * found, so it holds patient data: only the code may be logged.
 */
export class OrderError extends Error {
  constructor(
    readonly code: OrderErrorCode,
    text: string,
    /** The place in the message of the order in question. */
    readonly position?: number,
  ) {
    super(text);
  }
}

/** Something that the operator should know of a message that was applied all the same. */
export interface OrderWarning {
  text: string;
  position?: number;
}

export type MllpErrorCode = 'connect' | 'timeout' | 'closed' | 'bad-reply' | 'unframeable';

/** A message was not acknowledged. The text holds nothing of the message or the reply. */
export class MllpError extends Error {
  override readonly name = 'MllpError';

  constructor(
    readonly code: MllpErrorCode,
    message: string,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}

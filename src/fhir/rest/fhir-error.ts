/**
 * What a caller should do about a failure.
 *
 * - `outage`: nothing is wrong with the request. Wait, and send it again.
 * - `server`: a 5xx. It may be an outage, or this one request may be its cause.
 * - `conflict`: someone else wrote first. Read and merge again.
 * - `refused`: sending the same request again will not help.
 */
export type FhirErrorKind = 'outage' | 'server' | 'conflict' | 'refused';

export type FhirErrorCode =
  | 'connection'
  | 'timeout'
  | 'status'
  | 'redirect'
  | 'not-fhir'
  | 'paging'
  | 'token'
  | 'too-large'
  | 'bad-reference';

export interface FhirErrorFacts {
  kind: FhirErrorKind;
  code: FhirErrorCode;
  status?: number;
  retryAfter?: number;
  detail?: string;
}

const MAX_DETAIL_LENGTH = 2000;

/** A failed exchange with the FHIR server. Its message holds no query, body or secret. */
export class FhirError extends Error {
  override readonly name = 'FhirError';
  readonly kind: FhirErrorKind;
  readonly code: FhirErrorCode;
  readonly status?: number;
  /** How long the server asked us to wait, in milliseconds. */
  readonly retryAfter?: number;
  readonly #detail: string;

  constructor(message: string, { kind, code, status, retryAfter, detail = '' }: FhirErrorFacts) {
    super(message);
    this.kind = kind;
    this.code = code;
    this.status = status;
    this.retryAfter = retryAfter;
    this.#detail =
      detail.length > MAX_DETAIL_LENGTH ? `${detail.slice(0, MAX_DETAIL_LENGTH)}…` : detail;
  }

  /**
   * The server's own reason, or ''. It may quote patient data, so store it and never log it. Being
   * a getter, it stays out of a log line that serialises the whole error.
   */
  get detail(): string {
    return this.#detail;
  }
}

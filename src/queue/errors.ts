export type QueueErrorCode =
  | 'redis-unavailable'
  | 'redis-full'
  | 'redis-not-replicated'
  | 'redis-refused'
  | 'redis-evicts'
  | 'redis-not-installed'
  | 'redis-did-not-start'
  | 'newer-format'
  | 'data-folder-in-use'
  | 'data-folder-unusable'
  | 'lock-timeout'
  | 'bad-cursor';

const TRANSIENT: ReadonlySet<QueueErrorCode> = new Set([
  'redis-unavailable',
  'redis-full',
  'redis-not-replicated',
  'lock-timeout',
]);

/** Neither code nor message holds patient data or a secret, so both may be logged. */
export class QueueError extends Error {
  override readonly name = 'QueueError';

  constructor(
    readonly code: QueueErrorCode,
    message: string,
  ) {
    super(message);
  }

  /** Whether it can pass with nobody changing a setting. */
  get transient(): boolean {
    return TRANSIENT.has(this.code);
  }
}

/** Something that an operator should hear of. Safe to log. */
export interface Notice {
  level: 'info' | 'warn' | 'error';
  code: string;
  text: string;
}

export type NoticeListener = (notice: Notice) => void;

import type { EventEmitter } from 'node:events';
import type { Direction, MessageState } from '../../queue/message.js';

/** What a gateway process tells of its work. No event holds patient data. */
export type GatewayEvents = EventEmitter<{
  /** A frame was dealt with. `duration` runs from its last byte to the reply, in milliseconds. */
  received: [{ feed: string; outcome: IntakeOutcome; duration: number }];
  /** A worker made an attempt; `state` is `queued` if it will try again. `age` is in milliseconds. */
  attempted: [
    { direction: Direction; channel: string; state: MessageState; code?: string; age: number },
  ];
  /** An active order was found that no destination takes. */
  untaken: [];
  /** A request came with a token that is none of `http.tokens`. */
  'wrong-token': [];
  /** Something happened to a connection, such as `opened` or a limit that closed it. */
  connection: [{ feed: string; type: string }];
}>;

export const INTAKE_OUTCOMES = [
  'queued',
  'duplicate',
  'rejected',
  'ignored',
  'not-stored',
] as const;
export type IntakeOutcome = (typeof INTAKE_OUTCOMES)[number];

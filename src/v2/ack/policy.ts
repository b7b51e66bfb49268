import type { Message } from '../message.js';
import { ErrorCode, type Problem } from '../problem.js';

/** HL7 table 0008. */
export type AckCode = 'AA' | 'AE' | 'AR' | 'CA' | 'CE' | 'CR';

/** HL7 table 0155: always, never, on error, on success. */
export type AckCondition = 'AL' | 'NE' | 'ER' | 'SU';

/** What became of a message. `unavailable` is our fault, and worth a resend. */
export type Outcome = 'accepted' | 'unsupported' | 'invalid' | 'unavailable';

/** The replies that a sender asked for. In original mode there is always exactly one. */
export interface AckRequest {
  enhanced: boolean;
  commit: AckCondition;
  application: AckCondition;
}

const CODES: Record<Outcome, { application: AckCode; commit: AckCode }> = {
  accepted: { application: 'AA', commit: 'CA' },
  unsupported: { application: 'AR', commit: 'CR' },
  invalid: { application: 'AE', commit: 'CE' },
  unavailable: { application: 'AR', commit: 'CE' },
};

const ORIGINAL_MODE: AckRequest = { enhanced: false, commit: 'NE', application: 'AL' };

export function outcomeOf({ code }: Problem): Outcome {
  if (code >= ErrorCode.messageType && code <= ErrorCode.version) return 'unsupported';
  return code >= ErrorCode.recordLocked ? 'unavailable' : 'invalid';
}

export function isAck(message: Message): boolean {
  return message.header.peek(9).toUpperCase() === 'ACK';
}

/** Reads MSH-15 and MSH-16. A frame that is no HL7 has no message, and is answered once. */
export function ackRequest(
  message: Message | undefined,
  mode: 'auto' | 'original' = 'auto',
): AckRequest {
  if (!message) return ORIGINAL_MODE;
  const commit = conditionIn(message, 15);
  if (isAck(message)) {
    // Only an application ACK is answered, and only by a commit ACK, so no two systems loop.
    const isAnswered = mode === 'auto' && /^A[AER]$/i.test(message.segment('MSA')?.peek(1) ?? '');
    return { enhanced: true, commit: (isAnswered && commit) || 'NE', application: 'NE' };
  }
  const application = conditionIn(message, 16);
  if (mode === 'original' || !(commit ?? application)) return ORIGINAL_MODE;
  return { enhanced: true, commit: commit ?? 'NE', application: application ?? 'NE' };
}

/** The code of the reply at intake; undefined if the sender wants none. */
export function immediateAckCode(request: AckRequest, outcome: Outcome): AckCode | undefined {
  if (!request.enhanced) return CODES[outcome].application;
  if (isWanted(request.commit, outcome)) return CODES[outcome].commit;
  // A refused message goes no further, so its application ACK is due now.
  return outcome === 'accepted' ? undefined : applicationAckCode(request, outcome);
}

/** The code of the later reply that tells the outcome; undefined if the sender wants none. */
export function applicationAckCode(request: AckRequest, outcome: Outcome): AckCode | undefined {
  const isDue = request.enhanced && isWanted(request.application, outcome);
  return isDue ? CODES[outcome].application : undefined;
}

function isWanted(condition: AckCondition, outcome: Outcome): boolean {
  return condition === 'AL' || condition === (outcome === 'accepted' ? 'SU' : 'ER');
}

/** Anything else in these fields is a neighbour that slipped, and no request for silence. */
function conditionIn(message: Message, field: number): AckCondition | undefined {
  const code = message.header.peek(field).toUpperCase();
  return code === 'AL' || code === 'NE' || code === 'ER' || code === 'SU' ? code : undefined;
}

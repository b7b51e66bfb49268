import type { OrderStatus } from '../../fhir/model/order-message.js';
import { isFinished, type Delivery } from '../../fhir/orders/index.js';
import { kindOf, orderSegments } from '../../mapping/to-fhir/index.js';
import type { StoredMessage } from '../../queue/message.js';
import { buildAck, type AckOptions } from '../../v2/ack/build.js';
import { buildOrderResponse, type OrderAnswer } from '../../v2/ack/order-response.js';
import {
  ackRequest,
  applicationAckCode,
  immediateAckCode,
  outcomeOf,
  type Outcome,
} from '../../v2/ack/policy.js';
import type { Message } from '../../v2/message.js';
import { ErrorCode, Hl7Error, type Problem } from '../../v2/problem.js';
import type { Feed } from '../channels/settings.js';
import type { Validation } from './validate.js';

/** What became of a message that is no longer queued. */
export type Ending = Pick<StoredMessage, 'state' | 'error' | 'result'>;

type Answer = [done: string, unable: string, isDone: (status: OrderStatus) => boolean];

const isOpen = (status: OrderStatus): boolean => !isFinished(status);

/** ORC-1 of the response to each request. Any other order is only said to be received. */
const ANSWERS: Readonly<Record<string, Answer>> = {
  NW: ['OK', 'UA', () => true],
  RO: ['OK', 'UA', () => true],
  CA: ['CR', 'UC', (status) => status === 'revoked'],
  DC: ['DR', 'UD', (status) => status === 'revoked'],
  RP: ['RQ', 'UM', (status) => status === 'revoked'],
  HD: ['HR', 'UH', (status) => status === 'on-hold'],
  RL: ['OR', 'UR', (status) => status === 'active'],
  XO: ['XR', 'UX', isOpen],
};
const RECEIVED = 'RR';

/** The stored reason can describe another patient's order, so the sender gets only its kind. */
const FAILURES: Readonly<Record<string, [code: number, text: string]>> = {
  'order-not-found': [ErrorCode.unknownKey, 'No order has that number'],
  'ambiguous-order': [ErrorCode.duplicateKey, 'The message does not tell which order it means'],
  'patient-mismatch': [ErrorCode.duplicateKey, 'The patient does not match the one on record'],
  'patient-not-found': [ErrorCode.unknownKey, 'No patient has that identifier'],
  'ambiguous-match': [ErrorCode.duplicateKey, 'An identifier matches several records'],
  'merge-cycle': [ErrorCode.duplicateKey, 'The surviving record was merged into the prior one'],
  'identifier-taken': [ErrorCode.duplicateKey, 'Another patient has the new identifier'],
  'unmapped-code': [ErrorCode.tableValue, 'The test code is not known'],
};

/** The reply at intake; undefined if the sender wants none. */
export function intakeReply(validation: Validation, feed: Feed): Buffer | undefined {
  const { message, problem, state } = validation;
  const outcome = !message ? 'unsupported' : problem ? outcomeOf(problem) : 'accepted';
  const code = immediateAckCode(ackRequest(message, feed.ack.mode), outcome);
  if (!code) return undefined;
  const errors = problem && [problem];
  const warnings = feed.ack.warnings ? validation.warnings : undefined;
  const answer = state === 'queued' ? () => RECEIVED : undefined;
  return build(message, feed, { code, errors, warnings }, answer);
}

/** The reply to a message that could not be stored, which the sender should send again. */
export function notStoredReply(message: Message | undefined, feed: Feed): Buffer | undefined {
  const code = immediateAckCode(ackRequest(message, feed.ack.mode), 'unavailable');
  const text = 'The message cannot be stored now; send it again';
  const errors = [{ code: ErrorCode.internal, text }];
  return code && buildAck(message, { code, errors, timezone: feed.timezone });
}

/** The reply that tells the FHIR outcome: a held ACK, or in enhanced mode the application ACK. */
export function outcomeReply(
  message: Message,
  ending: Ending,
  feed: Feed,
  warnings?: Problem[],
): Buffer | undefined {
  const isApplied = ending.state === 'delivered' || ending.state === 'ignored';
  const outcome: Outcome = isApplied ? 'accepted' : 'invalid';
  const request = ackRequest(message, feed.ack.mode);
  const code = (request.enhanced ? applicationAckCode : immediateAckCode)(request, outcome);
  if (!code) return undefined;

  const { orders = [] } = (ending.result ?? {}) as Partial<Delivery>;
  const answer = (control: string, position: number): string => {
    if (!Object.hasOwn(ANSWERS, control)) return RECEIVED;
    const [done, unable, isDone] = ANSWERS[control] as Answer;
    const meant = orders.filter(({ positions }) => positions.includes(position));
    return meant.length > 0 && meant.every(({ status }) => isDone(status)) ? done : unable;
  };
  const options = {
    code,
    errors: isApplied ? undefined : [failureProblem(ending)],
    warnings: feed.ack.warnings ? warnings : undefined,
  };
  return build(message, feed, options, ending.state === 'ignored' ? undefined : answer);
}

function failureProblem({ state, error }: Ending): Problem {
  const cause = state === 'skipped' ? 'skipped' : (error?.code ?? state);
  const [code, text] = FAILURES[cause] ?? [ErrorCode.internal, 'The message was not applied'];
  return { code, text: `${text} (${cause}). It is kept for the operator.` };
}

function build(
  message: Message | undefined,
  { ack, timezone, mapping }: Feed,
  options: AckOptions,
  answer: ((control: string, position: number) => string) | undefined,
): Buffer {
  if (!message || ack.reply !== 'order-response' || kindOf(message, mapping) !== 'orders') {
    return buildAck(message, { ...options, timezone });
  }
  const orders = answer && answerOrders(message, answer);
  return buildOrderResponse(message, { ...options, timezone, orders });
}

function answerOrders(
  message: Message,
  answer: (control: string, position: number) => string,
): OrderAnswer[] {
  try {
    return orderSegments(message).map(({ orc, obr }, index) => ({
      orc,
      obr,
      control: answer(orc?.peek(1).toUpperCase() ?? 'NW', index + 1),
    }));
  } catch (error) {
    // The message has orders only after the feed's rules or hook, so there are none to echo.
    if (error instanceof Hl7Error) return [];
    throw error;
  }
}

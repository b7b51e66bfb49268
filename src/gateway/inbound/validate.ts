import type { MessageSource } from '../../fhir/model/order-message.js';
import { OtherTrafficError, UnmappedCodeError } from '../../mapping/to-fhir/index.js';
import type { MessageError } from '../../queue/message.js';
import { isAck, outcomeOf } from '../../v2/ack/policy.js';
import type { Message } from '../../v2/message.js';
import { ErrorCode, Hl7Error, type Problem } from '../../v2/problem.js';
import { readHeader, readMessage } from '../../v2/read.js';
import type { Feed } from '../channels/settings.js';
import { keysOf, keysOfUnmapped, type OrderingKeys } from './ordering-keys.js';
import { HookError } from '../channels/hooks.js';
import { isLarge } from '../subprocess/large.js';
import { mapMessage } from './map.js';

/** What intake makes of a frame, before it is stored. */
export interface Validation {
  state: 'queued' | 'rejected' | 'ignored';
  /** As it was sent; only its header if the rest cannot be parsed. Undefined if it is no HL7. */
  message?: Message;
  /** Absent if the message was not mapped. */
  source?: MessageSource;
  ordering: OrderingKeys;
  warnings: Problem[];
  /** With `rejected`: what the sender is told, and what the operator is. */
  problem?: Problem;
  error?: MessageError;
}

export async function validate(bytes: Buffer, feed: Feed): Promise<Validation> {
  try {
    if (feed.largePools && isLarge(bytes)) {
      return await feed.largePools.checking.run({
        name: 'validate',
        channel: feed.name,
        input: { bytes },
      });
    }
    const inbound = await mapMessage(bytes, feed);
    const { message, mapped } = inbound;
    const isChanged = feed.rules.length > 0 || (feed.hooks ?? feed.hookPool) !== undefined;
    const saysNothing =
      inbound.kind === 'adt'
        ? inbound.mapped.events.length === 0
        : isAck(message) && mapped.source.refusal === undefined;
    return {
      state: saysNothing ? 'ignored' : 'queued',
      message: isChanged ? readMessage(bytes, feed) : message,
      source: mapped.source,
      ordering: keysOf(inbound),
      warnings: mapped.warnings,
    };
  } catch (error) {
    const message = readWhatParses(bytes, feed);
    const facts = { message, ordering: keysOfUnmapped(message, feed.mapping), warnings: [] };
    if (error instanceof OtherTrafficError && feed.otherMessages === 'ignore') {
      return { ...facts, state: 'ignored' };
    }
    // An unmapped code or a broken hook is this site's to fix, so the sender gets AA. The worker
    // then fails the message, and the operator retries it.
    if (!(error instanceof Hl7Error) || error instanceof UnmappedCodeError) {
      return { ...facts, state: 'queued' };
    }
    const stored = { ...describeFault(error), ...(!message && { code: 'not-hl7' }) };
    return { ...facts, state: 'rejected', problem: error.problem, error: stored };
  }
}

/** `start` is all that is kept of the frame. */
export function validateOversized(start: Buffer, size: number, feed: Feed): Validation {
  const text =
    `The message has ${size} bytes, and the limit is ${feed.limits.frameSize} ` +
    '(limits.frameSize)';
  const message = readWhatParses(start, feed);
  return {
    state: 'rejected',
    message,
    ordering: keysOfUnmapped(message, feed.mapping),
    warnings: [],
    problem: { code: ErrorCode.dataType, text },
    error: { code: 'too-large', text: `${text}. Only its start was kept.` },
  };
}

/** Why `mapMessage` threw, as it is stored with the message. */
export function describeFault(error: Hl7Error | HookError): MessageError {
  if (error instanceof HookError) return { code: HookError.code, text: error.message };
  const { text, position } = error.problem;
  if (error instanceof UnmappedCodeError) {
    return { code: 'unmapped-code', text, position, codes: error.codes };
  }
  const isUnsupported = outcomeOf(error.problem) === 'unsupported';
  return { code: isUnsupported ? 'unsupported-message' : 'invalid-message', text, position };
}

export function readWhatParses(bytes: Buffer, feed: Feed): Message | undefined {
  try {
    return readMessage(bytes, feed);
  } catch (error) {
    if (error instanceof Hl7Error) return readHeader(bytes, feed);
    throw error;
  }
}

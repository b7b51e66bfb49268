import type { MessageSource } from '../../fhir/model/order-message.js';
import { OtherTrafficError, UnmappedCodeError } from '../../mapping/to-fhir/index.js';
import type { MessageError } from '../../queue/message.js';
import { isAck, outcomeOf } from '../../v2/ack/policy.js';
import type { Message } from '../../v2/message.js';
import { ErrorCode, Hl7Error, type Problem } from '../../v2/problem.js';
import { readHeader, readMessage } from '../../v2/read.js';
import type { Feed } from '../channels/settings.js';
import { fileMapped, fileUnmapped, type Filing } from './ordering-keys.js';
import { HookError } from '../channels/hooks.js';
import { translate } from './map.js';

/** What intake makes of a frame, before it is stored. */
export interface Verdict {
  state: 'queued' | 'rejected' | 'ignored';
  /** As it was sent; only its header if the rest cannot be parsed. Undefined if it is no HL7. */
  message?: Message;
  /** Absent if the message was not mapped. */
  source?: MessageSource;
  filing: Filing;
  warnings: Problem[];
  /** With `rejected`: what the sender is told, and what the operator is. */
  problem?: Problem;
  error?: MessageError;
}

export async function judge(bytes: Buffer, feed: Feed): Promise<Verdict> {
  try {
    const { message, mapped } = await translate(bytes, feed);
    const isChanged = feed.rules.length > 0 || feed.hooks !== undefined;
    const saysNothing = isAck(message) && mapped.source.refusal === undefined;
    return {
      state: saysNothing ? 'ignored' : 'queued',
      message: isChanged ? readMessage(bytes, feed) : message,
      source: mapped.source,
      filing: fileMapped(mapped),
      warnings: mapped.warnings,
    };
  } catch (error) {
    const message = readWhatParses(bytes, feed);
    const facts = { message, filing: fileUnmapped(message), warnings: [] };
    if (error instanceof OtherTrafficError && feed.otherMessages === 'ignore') {
      return { ...facts, state: 'ignored' };
    }
    // What the site can mend is not the sender's fault. The worker fails it, for a later retry.
    if (!(error instanceof Hl7Error) || error instanceof UnmappedCodeError) {
      return { ...facts, state: 'queued' };
    }
    const stored = { ...describeFault(error), ...(!message && { code: 'not-hl7' }) };
    return { ...facts, state: 'rejected', problem: error.problem, error: stored };
  }
}

/** `start` is all that is kept of the frame. */
export function judgeOversized(start: Buffer, size: number, feed: Feed): Verdict {
  const text =
    `The message has ${size} bytes, and the limit is ${feed.limits.frameSize} ` +
    '(limits.frameSize)';
  const message = readWhatParses(start, feed);
  return {
    state: 'rejected',
    message,
    filing: fileUnmapped(message),
    warnings: [],
    problem: { code: ErrorCode.dataType, text },
    error: { code: 'too-large', text: `${text}. Only its start was kept.` },
  };
}

/** Why `translate` threw, as it is stored with the message. */
export function describeFault(error: Hl7Error | HookError): MessageError {
  if (error instanceof HookError) return { code: 'hook-failed', text: error.message };
  const { text, position } = error.problem;
  if (error instanceof UnmappedCodeError) return { code: 'unmapped-code', text, position };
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

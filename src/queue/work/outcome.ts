import { QueueError } from '../errors.js';
import type { Outcome } from '../message.js';
import type { ScriptName } from '../redis/scripts.js';
import { keyDigests } from '../store/digest.js';
import { groupCode } from '../store/group.js';
import { encodeDetail, encodeOrders } from '../store/record.js';

export interface RetrySettings {
  minDelay: number;
  maxDelay: number;
  suspectLimit: number;
}

export interface EncodedOutcome {
  outcome: Outcome;
  script: ScriptName;
  /** Those that follow the id and the token. */
  args: string[];
}

/** A peer that asks for more is more likely wrong than in need of it. */
const LONGEST_RETRY_AFTER = 3_600_000;

export function encodeOutcome(outcome: Outcome, settings: RetrySettings): EncodedOutcome {
  if (outcome.status === 'retry') {
    const attempt = {
      ...settings,
      kind: outcome.kind,
      code: groupCode(outcome.error.code),
      detail: encodeDetail(outcome),
      retryAfter: Math.ceil(Math.min(outcome.retryAfter || 0, LONGEST_RETRY_AFTER)),
    };
    return { outcome, script: 'postpone', args: [JSON.stringify(attempt)] };
  }

  const failure = outcome.status === 'failed' ? outcome : undefined;
  const provides = outcome.status === 'delivered' ? outcome.provides : undefined;
  const awaits = 'awaits' in outcome ? outcome.awaits : undefined;
  const ending = {
    state: outcome.status,
    code: failure && groupCode(failure.error.code),
    detail: encodeDetail({
      error: failure?.error,
      note: 'note' in outcome ? outcome.note : undefined,
    }),
    warnings: outcome.warnings?.length ? JSON.stringify(outcome.warnings) : undefined,
    orders: encodeOrders(outcome.orders),
    awaits: awaits?.length ? keyDigests(awaits) : undefined,
    provides: provides && keyDigests(provides),
  };
  const result = outcome.result === undefined ? '' : JSON.stringify(outcome.result);
  return { outcome, script: 'finish', args: [JSON.stringify(ending), result] };
}

/** A throw may be a fault of ours that the next attempt escapes, so it is never final at once. */
export function outcomeOfThrow(thrown: unknown): Outcome {
  if (thrown instanceof QueueError) {
    return { status: 'retry', kind: 'outage', error: { code: thrown.code, text: thrown.message } };
  }
  const text = thrown instanceof Error ? (thrown.stack ?? thrown.message) : String(thrown);
  return { status: 'retry', kind: 'suspect', error: { code: 'internal-error', text } };
}

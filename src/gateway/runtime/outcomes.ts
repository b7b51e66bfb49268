import { LedgerError } from '../../fhir/orders/index.js';
import { MatchError, UnsettledError } from '../../fhir/resources/errors.js';
import { FhirError } from '../../fhir/rest/fhir-error.js';
import { QueueError, type OutcomeReport } from '../../queue/index.js';
import { WORKER_KILLED, type MessageError, type Outcome } from '../../queue/message.js';
import { Hl7Error } from '../../v2/problem.js';
import { HookError } from '../channels/hooks.js';
import { SubprocessDied } from '../subprocess/subprocess.js';
import { originOf, type Log } from './log.js';
import type { Runtime } from './runtime.js';
import { describeFault } from '../inbound/validate.js';

/** Their text is the gateway's own, with an address and a system error, so it may be logged. */
const LINK_FAULTS = new Set<string | undefined>([
  'fhir-connection',
  'fhir-timeout',
  'fhir-redirect',
  'destination-connect',
]);

/** The message has gone to another worker, which leaves this one nothing to do. */
export class TakenOver extends Error {}

/** An earlier message for the same order is unfinished, or the server's search has yet to catch up. */
export class OutOfTurn extends Error {}

/** Whether an error fails a message or is waited out. */
export function failureOutcome(error: unknown, log: Log): Outcome {
  if (error instanceof FhirError) return fhirOutcome(error);
  if (error instanceof Hl7Error || error instanceof HookError) return failed(describeFault(error));
  if (error instanceof SubprocessDied) {
    const text = `${error.message}, twice, so the message was set aside. Retry or skip it.`;
    return failed({ code: WORKER_KILLED, text });
  }
  if (error instanceof MatchError) return failed({ code: error.code, text: error.message });
  if (error instanceof LedgerError) return failed({ code: 'bad-ledger', text: error.message });
  if (error instanceof UnsettledError) {
    return { status: 'retry', kind: 'suspect', error: { code: 'unsettled', text: error.message } };
  }
  if (error instanceof OutOfTurn) {
    return { status: 'retry', kind: 'turn', error: { code: 'not-its-turn', text: error.message } };
  }
  if (error instanceof QueueError || error instanceof TakenOver) throw error;
  log.error(originOf(error), 'internal error');
  const text = error instanceof Error ? (error.stack ?? error.message) : String(error);
  return failed({ code: 'internal-error', text });
}

function fhirOutcome({ kind, code, status, message, detail, retryAfter }: FhirError): Outcome {
  const text = detail ? `${message}: ${detail}` : message;
  if (kind === 'refused') return failed({ code: 'fhir-refused', text });
  const error = { code: `fhir-${code === 'status' && status ? status : code}`, text };
  return { status: 'retry', kind: kind === 'outage' ? 'outage' : 'suspect', error, retryAfter };
}

function failed(error: MessageError): Outcome {
  return { status: 'failed', error };
}

/** Logs and counts a worker's attempt, in either direction. */
export function reportAttempt(
  { message, outcome, state, duration }: OutcomeReport,
  { log, events }: Pick<Runtime, 'log' | 'events'>,
): void {
  if (outcome.status === 'retry' && outcome.kind === 'turn') return;
  const { id, direction, channel, receivedAt } = message;
  const code = 'error' in outcome ? outcome.error.code : undefined;
  const age = Math.max(Date.now() - receivedAt, 0);
  events.emit('attempted', { direction, channel, state, code, age });

  const reason = 'error' in outcome && LINK_FAULTS.has(code) ? outcome.error.text : undefined;
  const facts = { [direction === 'in' ? 'feed' : 'destination']: channel, id, code, reason };
  if (state === 'failed') log.error(facts, 'message failed');
  else if (state === 'queued') log.warn(facts, 'message will be tried again');
  else log.info({ ...facts, ms: Math.round(duration) }, `message ${state}`);
}

// The worker of the inbound lane: it maps each queued message, and delivers it by its kind.
import { MatchError } from '../../fhir/resources/errors.js';
import type { Hold, LaneWorker, OutcomeReport } from '../../queue/index.js';
import {
  INBOUND_LANE,
  WORKER_KILLED,
  type Outcome,
  type StoredMessage,
} from '../../queue/message.js';
import { originOf } from '../runtime/log.js';
import { failureOutcome, reportAttempt } from '../runtime/outcomes.js';
import type { Runtime } from '../runtime/runtime.js';
import { isLarge } from '../subprocess/large.js';
import type { Ending } from './acks.js';
import { queueApplicationAck } from './application-acks.js';
import type { Attempt } from './attempt.js';
import { patientsOf, releaseFailed } from './patients/confirmations.js';
import { deliverAdtMessage } from './patients/deliver-adt.js';
import { deliverOrderMessage } from './deliver-orders.js';
import { deliverResultMessage } from './deliver-results.js';
import type { Inbound } from './kinds.js';
import { mapMessage } from './map.js';
import { awaitedKeys, awaitSearch } from './ordering.js';
import { readWhatParses } from './validate.js';

/** Starts delivering queued inbound messages to the FHIR server. */
export function startDelivery(runtime: Runtime): Promise<LaneWorker> {
  const { concurrency, retry } = runtime.config.fhir;
  return runtime.queue.work(INBOUND_LANE, (stored, hold) => handle(stored, hold, runtime), {
    concurrency,
    retry,
    onOutcome: (report) => afterAttempt(report, runtime),
  });
}

async function handle(stored: StoredMessage, hold: Hold, runtime: Runtime): Promise<Outcome> {
  const { id: messageId, channel, raw } = stored;
  const pool = runtime.settings().feeds.get(channel)?.largePools?.delivering;
  if (!pool || !isLarge(raw)) return deliverStored(stored, hold, runtime);
  try {
    const task = { name: 'deliver', channel, input: { stored }, messageId } as const;
    return await pool.run<Outcome>(task, () => hold.isHeld());
  } catch (error) {
    const outcome = failureOutcome(error, runtime.log);
    if (outcome.status === 'failed' && outcome.error.code !== WORKER_KILLED) {
      await acknowledge(stored, { ...outcome, state: 'failed' }, runtime);
    }
    return outcome;
  }
}

/** One attempt at a message, in this process. */
export async function deliverStored(
  stored: StoredMessage,
  hold: Hold,
  runtime: Runtime,
): Promise<Outcome> {
  const settings = runtime.settings();
  const feed = settings.feeds.get(stored.channel);
  if (!feed) {
    const text = `The config has no feed named ${stored.channel}; add it again, and retry.`;
    return { status: 'failed', error: { code: 'unknown-feed', text } };
  }

  let inbound: Inbound | undefined;
  let outcome: Outcome;
  try {
    // Mapped again at each attempt, so that a retry uses the config as it is now.
    inbound = await mapMessage(stored.raw, feed, stored.id);
    const attempt = { stored, feed, hold, settings, runtime };
    outcome = await deliverByKind(inbound, attempt).catch((error: unknown) => {
      if (error instanceof MatchError && error.code === 'patient-not-found') awaitSearch(attempt);
      throw error;
    });
    for (const patient of stored.context.confirmPatient ? patientsOf(inbound) : []) {
      await releaseFailed(patient, 'confirmation', attempt);
    }
  } catch (error) {
    outcome = failureOutcome(error, runtime.log);
    if (outcome.status === 'failed' && inbound) outcome.awaits = awaitedKeys(error, inbound);
  }
  // Before the outcome is stored, so that a crash between the two loses no ACK.
  if (outcome.status !== 'retry') {
    await acknowledge(stored, { ...outcome, state: outcome.status }, runtime);
  }
  return outcome;
}

function deliverByKind(inbound: Inbound, attempt: Attempt): Promise<Outcome> {
  switch (inbound.kind) {
    case 'orders':
      return deliverOrderMessage(inbound, attempt);
    case 'results':
      return deliverResultMessage(inbound, attempt);
    case 'adt':
      return deliverAdtMessage(inbound, attempt);
  }
}

async function acknowledge(stored: StoredMessage, ending: Ending, runtime: Runtime): Promise<void> {
  const feed = runtime.settings().feeds.get(stored.channel);
  if (typeof feed?.ack.application !== 'object') return;
  const message = readWhatParses(stored.raw, feed);
  if (message) await queueApplicationAck(runtime, feed, stored.id, message, ending);
}

function afterAttempt(report: OutcomeReport, runtime: Runtime): void {
  reportAttempt(report, runtime);
  const { message, outcome, state } = report;
  // It is the queue that gives up on a message which keeps failing while others pass, or kills workers.
  if (state !== 'failed' || !('error' in outcome)) return;
  if (outcome.status !== 'retry' && outcome.error.code !== WORKER_KILLED) return;
  acknowledge(message, { state, error: outcome.error }, runtime).catch((error: unknown) =>
    runtime.log.error({ id: message.id, ...originOf(error) }, 'application ACK not queued'),
  );
}

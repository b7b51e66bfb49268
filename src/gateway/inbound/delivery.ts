// The worker of the inbound lane: it maps each queued message, and delivers it by its kind.
import { MatchError } from '../../fhir/resources/errors.js';
import type { Hold, LaneWorker, OutcomeReport } from '../../queue/index.js';
import { INBOUND_LANE, type Outcome, type StoredMessage } from '../../queue/message.js';
import { originOf } from '../runtime/log.js';
import { failureOutcome, reportAttempt } from '../runtime/outcomes.js';
import type { Services } from '../services.js';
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
export function startDelivery(services: Services): Promise<LaneWorker> {
  const { concurrency, retry } = services.config.fhir;
  return services.queue.work(INBOUND_LANE, (stored, hold) => handle(stored, hold, services), {
    concurrency,
    retry,
    onOutcome: (report) => afterAttempt(report, services),
  });
}

async function handle(stored: StoredMessage, hold: Hold, services: Services): Promise<Outcome> {
  const settings = services.settings();
  const feed = settings.feeds.get(stored.channel);
  if (!feed) {
    const text = `The config has no feed named ${stored.channel}; add it again, and retry.`;
    return { status: 'failed', error: { code: 'unknown-feed', text } };
  }

  let inbound: Inbound | undefined;
  let outcome: Outcome;
  try {
    // Mapped again at each attempt, so that a retry uses the config as it is now.
    inbound = await mapMessage(stored.raw, feed);
    const attempt = { stored, feed, hold, settings, runtime: services };
    outcome = await deliverByKind(inbound, attempt).catch((error: unknown) => {
      if (error instanceof MatchError && error.code === 'patient-not-found') awaitSearch(attempt);
      throw error;
    });
    for (const patient of stored.context.confirmPatient ? patientsOf(inbound) : []) {
      await releaseFailed(patient, 'confirmation', attempt);
    }
  } catch (error) {
    outcome = failureOutcome(error, services.log);
    if (outcome.status === 'failed' && inbound) outcome.awaits = awaitedKeys(error, inbound);
  }
  // Before the outcome is stored, so that a crash between the two loses no ACK.
  if (outcome.status !== 'retry') {
    await acknowledge(stored, { ...outcome, state: outcome.status }, services);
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

async function acknowledge(
  stored: StoredMessage,
  ending: Ending,
  services: Services,
): Promise<void> {
  const feed = services.settings().feeds.get(stored.channel);
  if (typeof feed?.ack.application !== 'object') return;
  const message = readWhatParses(stored.raw, feed);
  if (message) await queueApplicationAck(services, feed, stored.id, message, ending);
}

function afterAttempt(report: OutcomeReport, services: Services): void {
  reportAttempt(report, services);
  const { message, outcome, state } = report;
  // It is the queue that gives up on a message which keeps failing while others pass.
  if (outcome.status !== 'retry' || state !== 'failed') return;
  acknowledge(message, { state, error: outcome.error }, services).catch((error: unknown) =>
    services.log.error({ id: message.id, ...originOf(error) }, 'application ACK not queued'),
  );
}

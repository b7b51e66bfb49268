import { collectDefaultMetrics, Counter, Gauge, Histogram, Registry } from 'prom-client';
import { certificatesOf } from '../config/certificates.js';
import { INTAKE_OUTCOMES } from '../gateway/runtime/events.js';
import { droppedLogLines } from '../gateway/runtime/log.js';
import type { Gateway } from '../gateway/gateway.js';
import { QueueError } from '../queue/index.js';
import type { Lane, Overview } from './api-types.js';
import { readOverview } from './overview.js';

// Dashboards and alerts are written against these names, so none may change. Every label is a
// name from the config or one of a fixed set of codes.

const ACK_BUCKETS = [0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 1, 5, 30];
const DELIVERY_BUCKETS = [0.025, 0.1, 0.25, 0.5, 1, 2.5, 10, 60, 600, 3600];
const ATTEMPT_OUTCOMES = ['delivered', 'failed', 'skipped', 'retry'];
/** The `target` of inbound messages. A destination's name cannot start with `_`. */
const FHIR_SERVER = '_fhir';

type Sample = [labels: Record<string, string>, value: number];
type Reading = [help: string, labelNames: string[], read: (overview: Overview) => Sample[]];

const secondsSince = (time: string | undefined, now: string): number =>
  time === undefined ? 0 : Math.max(Date.parse(now) - Date.parse(time), 0) / 1000;

function byTarget(help: string, read: (lane: Lane, now: string) => number | boolean): Reading {
  const samples = ({ fhir, destinations, now }: Overview): Sample[] =>
    [{ ...fhir, name: FHIR_SERVER }, ...destinations].map((lane) => {
      return [{ target: lane.name }, Number(read(lane, now))];
    });
  return [help, ['target'], samples];
}

/** These describe the whole gateway, so every process gives the same values. */
function readings(startedAt: string): Record<string, Reading> {
  return {
    backlog_messages: byTarget('Messages that are queued.', (lane) => lane.backlog),
    oldest_message_age_seconds: byTarget('Age of the oldest queued message.', (lane, now) =>
      secondsSince(lane.oldestAt, now),
    ),
    delivery_paused: byTarget('1 while an operator has paused delivery.', (lane) => lane.paused),
    target_failing_seconds: byTarget('How long the receiver has been away.', (lane, now) =>
      secondsSince(lane.failingSince, now),
    ),
    stored_messages: [
      'Messages in the store.',
      ['state'],
      ({ states }) => Object.entries(states).map(([state, count]) => [{ state }, count]),
    ],
    attention_items: [
      'Attention items that are open.',
      ['kind'],
      ({ attention }) => Object.entries(attention).map(([kind, count]) => [{ kind }, count]),
    ],
    feed_silence_seconds: [
      "Time since a feed's last message, else since this process started.",
      ['feed'],
      ({ feeds, now }) =>
        feeds.map((feed) => [
          { feed: feed.name },
          secondsSince(feed.lastMessageAt ?? startedAt, now),
        ]),
    ],
    feed_connections: [
      'Open connections to a feed.',
      ['feed'],
      ({ feeds }) => feeds.map(({ name, connections }) => [{ feed: name }, connections]),
    ],
    export_poll_age_seconds: [
      'Time since the FHIR server was last polled for export; 0 with no destinations.',
      [],
      ({ export: watch, now }) => [[{}, secondsSince(watch && (watch.polledAt ?? startedAt), now)]],
    ],
  };
}

/** Starts counting this process's work, and gives the function that renders a scrape. */
export function startMetrics(gateway: Gateway): () => Promise<string> {
  const registry = new Registry();
  collectDefaultMetrics({ register: registry });
  const declare: Declare = (name, help, labelNames = []) => ({
    name: `ordergate_${name}`,
    help,
    labelNames,
    registers: [registry],
  });
  countEvents(gateway, declare);

  const redisUp = new Gauge(declare('redis_up', '1 while Redis answers.'));
  const droppedLines = new Counter(
    declare('log_lines_dropped_total', 'Log lines that could not be written.'),
  );
  const expiry = new Gauge(
    declare('certificate_expiry_seconds', 'Time until the first certificate of a key ends.', [
      'key',
    ]),
  );
  const gauges = Object.entries(readings(new Date().toISOString())).map(
    ([name, [help, labelNames, read]]) => ({
      gauge: new Gauge(declare(name, help, labelNames)),
      read,
    }),
  );
  return async () => {
    const overview = await readOverview(gateway).catch((error: unknown) => {
      if (!(error instanceof QueueError)) throw error;
    });
    redisUp.set(overview ? 1 : 0);
    droppedLines.reset();
    droppedLines.inc(droppedLogLines());
    const needed = certificatesOf(gateway.services.config).filter(({ isSpare }) => !isSpare);
    for (const key of new Set(needed.map((one) => one.key))) {
      const end = Math.min(...needed.filter((one) => one.key === key).map((one) => one.validTo));
      expiry.set({ key }, Math.round((end - Date.now()) / 1000));
    }
    for (const { gauge, read } of gauges) {
      gauge.reset();
      for (const [labels, value] of overview ? read(overview) : []) gauge.set(labels, value);
    }
    return registry.metrics();
  };
}

type Declare = (
  name: string,
  help: string,
  labelNames?: string[],
) => { name: string; help: string; labelNames: string[]; registers: Registry[] };

function countEvents({ services: { events, settings } }: Gateway, declare: Declare): void {
  const { feeds, destinations } = settings();
  const received = new Counter(
    declare('messages_received_total', 'Frames, by what intake did.', ['feed', 'outcome']),
  );
  const attempts = new Counter(
    declare('delivery_attempts_total', 'Attempts, by the state that they left.', [
      'direction',
      'channel',
      'outcome',
    ]),
  );
  const connections = new Counter(
    declare('connection_events_total', 'What happened to connections.', ['feed', 'event']),
  );
  const untaken = new Counter(
    declare('orders_not_exported_total', 'Active orders that no destination takes.'),
  );
  const wrongTokens = new Counter(declare('wrong_tokens_total', 'Requests with a wrong token.'));
  const ackTime = new Histogram({
    ...declare('ack_duration_seconds', "From a frame's last byte to its reply.", ['feed']),
    buckets: ACK_BUCKETS,
  });
  const deliveryTime = new Histogram({
    ...declare('delivery_duration_seconds', 'From storing to delivery.', ['direction', 'channel']),
    buckets: DELIVERY_BUCKETS,
  });

  // Prometheus sees no increase in a series that begins at 1, so the first refusal would not alert.
  for (const feed of feeds.keys()) {
    for (const outcome of INTAKE_OUTCOMES) received.inc({ feed, outcome }, 0);
    ackTime.zero({ feed });
  }
  for (const [direction, channels] of Object.entries({ in: feeds, out: destinations })) {
    for (const channel of channels.keys()) {
      for (const outcome of ATTEMPT_OUTCOMES) attempts.inc({ direction, channel, outcome }, 0);
      deliveryTime.zero({ direction, channel });
    }
  }

  events.on('received', ({ feed, outcome, duration }) => {
    received.inc({ feed, outcome });
    ackTime.observe({ feed }, duration / 1000);
  });
  events.on('attempted', ({ direction, channel, state, age }) => {
    attempts.inc({ direction, channel, outcome: state === 'queued' ? 'retry' : state });
    if (state === 'delivered') deliveryTime.observe({ direction, channel }, age / 1000);
  });
  events.on('untaken', () => untaken.inc());
  events.on('wrong-token', () => wrongTokens.inc());
  events.on('connection', ({ feed, type }) => connections.inc({ feed, event: type }));
}

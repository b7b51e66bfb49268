import { isOpen } from '../../mapping/to-v2/control.js';
import type { Hold } from '../../queue/index.js';
import { laneOf, type Outcome, type StoredMessage } from '../../queue/message.js';
import { ackRequest, isAck } from '../../v2/ack/policy.js';
import type { Reply } from '../../v2/ack/reply.js';
import { encodeMessage } from '../../v2/encode.js';
import { MllpClient, MllpError } from '../../v2/mllp/client.js';
import { failureOutcome, reportAttempt, TakenOver } from '../attempts.js';
import type { Feed } from '../feed.js';
import { asFrame, type Received } from '../intake.js';
import { mllpOptions } from '../outgoing.js';
import type { Services } from '../services.js';
import { exportOnRequest, readBatch } from './exporter.js';
import type { Destination, SendingNotes } from './outbox.js';
import { resourceOfKey } from './past.js';
import { Records } from './records.js';
import { isOnServer } from './write-back.js';

/** Sends one destination's queued messages, and hands what it answers to intake. */
export class Sender {
  readonly #client: MllpClient;

  constructor(
    readonly destination: Destination,
    private readonly services: Services,
  ) {
    this.#client = new MllpClient({
      ...mllpOptions(destination),
      onMessage: async (message, bytes) => {
        const { reply } = await this.#takeIn(bytes);
        return ackRequest(message).enhanced ? reply : undefined;
      },
    });
  }

  get isConnected(): boolean {
    return this.#client.isConnected;
  }

  async start(): Promise<{ close(): Promise<void> }> {
    const { services, destination } = this;
    const worker = await services.queue.work(
      laneOf('out', destination.name),
      (stored, hold) => this.#handle(stored, hold).catch((error) => this.#failure(error)),
      {
        concurrency: 1,
        retry: services.config.fhir.retry,
        onOutcome: (report) => reportAttempt(report, services),
      },
    );
    return { close: () => worker.close().then(() => this.#client.close()) };
  }

  async #handle(stored: StoredMessage, hold: Hold): Promise<Outcome> {
    if (stored.size === 0) return this.#exportAgain(stored);
    if (stored.retried && (await this.#isOutdated(stored))) {
      return { status: 'skipped', note: 'Not sent: it would undo a newer message for its order.' };
    }
    // A message that a failover can still lose would be made again, and arrive twice.
    await this.services.queue.replicated();
    if (!(await hold.isHeld())) throw new TakenOver();
    const reply = await this.#client.send(stored.raw);
    if (!reply) return { status: 'delivered' };

    const ack = reply.message.toString();
    await this.services.queue.messages.annotate(stored.id, { ack });
    const { name, ack: settings } = this.destination;
    const text = `${name} answered ${reply.code}${reply.reason ? `: ${reply.reason}` : ''}`;
    const error = { code: `destination-${reply.code.toLowerCase()}`, text };
    if (settings.retryOn.some((code) => code === reply.code)) {
      return { status: 'retry', kind: 'suspect', error };
    }
    if (this.#hasNews(stored, reply)) {
      await this.#takeIn(encodeMessage(ack, reply.message.charset, 'substitute').bytes);
    }
    return reply.accepted ? { status: 'delivered' } : { status: 'failed', error };
  }

  #hasNews({ orders }: StoredMessage, { accepted, message }: Reply): boolean {
    return orders.length > 0 && (!accepted || (!isAck(message) && message.all('ORC').length > 0));
  }

  /** A reply is stored as an inbound message, so that its write-back survives a crash. */
  async #takeIn(bytes: Buffer): Promise<Received> {
    const { feeds, intake } = this.services;
    const feed = feeds.get(this.destination.feed ?? this.destination.name) as Feed;
    const received = await intake.receive(asFrame(bytes, feed), feed, { isAnswered: false });
    if (received.outcome !== 'not-stored') return received;
    throw new MllpError('closed', 'The reply could not be stored');
  }

  /** An operator's retry of an old message must not take the destination back to an old state. */
  async #isOutdated({ context, sequence }: StoredMessage): Promise<boolean> {
    const { queue } = this.services;
    const { name: channel } = this.destination;
    const { orders = [] } = context as SendingNotes;
    const records = await new Records(queue.state, channel).load(orders.map(({ key }) => key));
    for (const { key, control } of orders) {
      const record = records.all.get(key);
      if (!record) continue;
      if (control === 'HD') {
        if (record.state !== 'on-hold') return true;
      } else if (['CA', 'DC', 'RP', 'SC'].includes(control)) {
        if (isOpen(record)) return true;
      } else {
        const query = { order: key, channel, direction: 'out', state: 'delivered' } as const;
        const [newest] = (await queue.messages.search({ ...query, limit: 1 })).items;
        if (!isOpen(record) || (newest && newest.sequence > sequence)) return true;
      }
    }
    return false;
  }

  /** The retry of an order that gave no message: it is read and written again, with today's config. */
  async #exportAgain({ orders: [key = ''] }: StoredMessage): Promise<Outcome> {
    const { services, destination } = this;
    const reference = resourceOfKey(key);
    const native = isOnServer(reference) && (await services.fhir.client.read(reference));
    if (!native) return { status: 'skipped', note: `${key} is not on the FHIR server.` };
    const batch = await readBatch([native], services);
    const exported = await exportOnRequest(batch, destination, { filtered: true }, services);
    const { id, withheld } = exported.find(({ order }) => order === key) ?? {};
    if (id && withheld) return { status: 'failed', error: withheld };
    const note = id ? `Exported as ${id}.` : `Nothing to send: ${withheld?.text}.`;
    return { status: 'skipped', note };
  }

  #failure(error: unknown): Outcome {
    if (!(error instanceof MllpError)) return failureOutcome(error, this.services.log);
    const fault = { code: `destination-${error.code}`, text: error.message };
    if (error.code === 'unframeable') return { status: 'failed', error: fault };
    // A peer that takes the connection and then falls over may be doing so on this message alone.
    return { status: 'retry', kind: error.code === 'connect' ? 'outage' : 'suspect', error: fault };
  }
}

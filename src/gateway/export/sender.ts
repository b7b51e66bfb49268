import { ownFeed } from '../../mapping/to-v2/own-feed.js';
import type { Hold } from '../../queue/index.js';
import { laneOf, type Outcome, type StoredMessage } from '../../queue/message.js';
import { ackRequest, isAck } from '../../v2/ack/policy.js';
import type { Reply } from '../../v2/ack/reply.js';
import { encodeMessage } from '../../v2/encode.js';
import { MllpClient, MllpError } from '../../v2/mllp/client.js';
import { failureOutcome, reportAttempt, TakenOver } from '../runtime/outcomes.js';
import type { Destination, Feed } from '../channels/settings.js';
import { asFrame, type Received } from '../inbound/intake.js';
import { refusalError, type ReplyContext } from '../responses/late-refusal.js';
import { awaitAnswers } from './attention.js';
import { mllpOptions } from './build.js';
import type { Services } from '../services.js';
import { exportAgain, replaceIfOutdated } from './retries.js';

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
    if (stored.size === 0) return exportAgain(stored, this.destination, this.services);
    const replaced =
      stored.retried && (await replaceIfOutdated(stored, this.destination, this.services));
    if (replaced) return replaced;
    // If a Redis failover lost this message after it was sent, it would be built and sent again.
    await this.services.queue.replicated();
    if (!(await hold.isHeld())) throw new TakenOver();
    const reply = await this.#client.send(stored.raw);
    if (!reply) return this.#delivered(stored);

    const ack = reply.message.toString();
    await this.services.queue.messages.annotate(stored.id, { ack });
    const { name, ack: settings } = this.destination;
    const error = refusalError(name, reply.code, reply.reason);
    if (settings.retryOn.some((code) => code === reply.code)) {
      return { status: 'retry', kind: 'suspect', error };
    }
    if (this.#hasNews(stored, reply)) {
      await this.#takeIn(encodeMessage(ack, reply.message.charset, 'substitute').bytes, {
        isImmediate: true,
      });
    }
    return reply.accepted ? this.#delivered(stored) : { status: 'failed', error };
  }

  async #delivered(stored: StoredMessage): Promise<Outcome> {
    await awaitAnswers(this.services.queue, this.destination, stored);
    return { status: 'delivered' };
  }

  #hasNews({ orders }: StoredMessage, { accepted, message }: Reply): boolean {
    return orders.length > 0 && (!accepted || (!isAck(message) && message.all('ORC').length > 0));
  }

  /** A reply is stored as an inbound message, so that a crash cannot lose what it says. */
  async #takeIn(bytes: Buffer, context?: ReplyContext): Promise<Received> {
    const { settings, intake } = this.services;
    const feed = settings().feeds.get(ownFeed(this.destination)) as Feed;
    const received = await intake.receive(asFrame(bytes, feed), feed, {
      isAnswered: false,
      context,
    });
    if (received.outcome !== 'not-stored') return received;
    throw new MllpError('closed', 'The reply could not be stored');
  }

  #failure(error: unknown): Outcome {
    if (!(error instanceof MllpError)) return failureOutcome(error, this.services.log);
    const fault = { code: `destination-${error.code}`, text: error.message };
    if (error.code === 'unframeable') return { status: 'failed', error: fault };
    // A peer that takes the connection and then falls over may be doing so on this message alone.
    return { status: 'retry', kind: error.code === 'connect' ? 'outage' : 'suspect', error: fault };
  }
}

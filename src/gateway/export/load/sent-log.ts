import type { MessageFilter, MessageStore } from '../../../queue/index.js';
import type { MessageSummary } from '../../../queue/message.js';
import type { Later } from '../rules/resend.js';
import { controlIn, places, sentAfter, serialOf, type LastSent } from '../rules/sent-orders.js';

const SEARCHED = 50;

/**
 * Searches the stored messages to one destination, newest first. Delivered messages expire, so what
 * was sent is in the record. Failed and queued ones never do.
 */
export class SentLog {
  readonly #filter: { channel: string; direction: 'out' };

  constructor(
    private readonly messages: MessageStore,
    destination: string,
  ) {
    this.#filter = { channel: destination, direction: 'out' };
  }

  async underNumber(number: string): Promise<MessageSummary[]> {
    return (await this.messages.search({ ...this.#filter, number, limit: SEARCHED })).items;
  }

  async failures(key: string): Promise<MessageSummary[]> {
    return (await this.messages.search({ ...this.#filter, order: key, state: 'failed' })).items;
  }

  /** `lastSent` without the messages that failed, or that still wait for the destination. */
  async arrived(key: string, lastSent: LastSent): Promise<LastSent> {
    const query: MessageFilter = { ...this.#filter, order: key, state: ['queued', 'failed'] };
    const missing = (await this.messages.search(query)).items
      // The destination can echo a message while the sender is still storing its ACK.
      .filter(
        ({ state, attempts, error }) =>
          state === 'failed' || attempts === 0 || error?.code.startsWith('destination-'),
      )
      .map((one) => serialOf(one, key));
    return Object.fromEntries(
      sentAfter(lastSent).filter(([, serial]) => !missing.includes(serial)),
    );
  }

  /** For a record of format 1, which has no `lastSent` of its own. */
  async lastSent(key: string): Promise<LastSent> {
    const lastSent: LastSent = {};
    for await (const message of this.messages.walk({ ...this.#filter, order: key })) {
      const control = message.state !== 'skipped' && controlIn(message, key);
      if (control) lastSent[control] = serialOf(message, key);
    }
    return lastSent;
  }

  /** The newest message of each kind that the order has had after this one. */
  async after(message: MessageSummary, key: string, lastSent: LastSent = {}): Promise<Later[]> {
    const failed = (await this.failures(key)).map((one) => serialOf(one, key));
    return sentAfter(lastSent, serialOf(message, key)).map(([control, serial]) => {
      return { control, hasFailed: failed.includes(serial) };
    });
  }

  /** The failed messages that placed the order, unless a later one has placed it since. */
  async failedPlacings(key: string, lastSent: LastSent = {}): Promise<MessageSummary[]> {
    const failed = (await this.failures(key)).filter((one) => places(controlIn(one, key)));
    const newest = Math.max(...failed.map((one) => serialOf(one, key)));
    return sentAfter(lastSent, newest).some(([control]) => places(control)) ? [] : failed;
  }
}

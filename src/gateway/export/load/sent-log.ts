import type { Control } from '../../../fhir/model/export-plan.js';
import type { MessageStore } from '../../../queue/index.js';
import type { MessageSummary } from '../../../queue/message.js';
import { controlIn, places } from '../rules/sent-orders.js';

const SEARCHED = 50;

/** Searches the stored messages to one destination. Each answer is newest first. */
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

  /** ORC-1 of the order's messages after this one, but for those that failed or were skipped. */
  async controlsAfter({ sequence }: MessageSummary, key: string): Promise<Control[]> {
    const { items } = await this.messages.search({ ...this.#filter, order: key });
    return items
      .filter((one) => one.sequence > sequence && ['queued', 'delivered'].includes(one.state))
      .flatMap((one) => controlIn(one, key) ?? []);
  }

  /** The failed messages that placed the order, unless a later one has placed it since. */
  async failedPlacings(key: string): Promise<MessageSummary[]> {
    const failed = (await this.failures(key)).filter((one) => places(controlIn(one, key)));
    return failed[0] && !(await this.controlsAfter(failed[0], key)).some(places) ? failed : [];
  }
}

import type { MessageStore } from '../../queue/index.js';
import { ackRequest } from '../../v2/ack/policy.js';
import type { Message } from '../../v2/message.js';
import type { Connection } from '../../v2/mllp/listener.js';
import { readHeader } from '../../v2/read.js';
import type { Feed } from '../channels/settings.js';
import { outcomeReply, type Ending } from './acks.js';
import type { Runtime } from '../runtime/runtime.js';
import { readWhatParses } from './validate.js';

/** How often a wait for an outcome stops to see whether the sender is still there. */
const PATIENCE = 5000;

/** Queues a message's application ACK, if its feed sends those to a destination. */
export async function queueApplicationAck(
  { queue }: Pick<Runtime, 'queue'>,
  feed: Feed,
  id: string,
  message: Message,
  ending: Ending,
): Promise<void> {
  const { application } = feed.ack;
  if (typeof application !== 'object' || !wantsApplicationAck(message, feed)) return;
  const raw = outcomeReply(message, ending, feed);
  if (!raw) return;
  const header = readHeader(raw, feed)?.header;
  await queue.messages.intake({
    direction: 'out',
    channel: application.destination,
    raw,
    // A worker that repeats a message after a crash must not acknowledge it twice.
    fingerprint: `application-ack ${id} ${ending.state}`,
    type: [header?.peek(9), header?.peek(9, 2)].filter(Boolean).join('^'),
    controlId: header?.peek(10),
    keys: [`application-ack ${feed.name}`],
    context: { acknowledges: id },
  });
}

export function wantsApplicationAck(message: Message, feed: Feed): boolean {
  const request = ackRequest(message, feed.ack.mode);
  return request.enhanced && request.application !== 'NE';
}

/** Sends application ACKs on the connection that their messages came on, in the same order. */
export class ConnectionAcks {
  /** Only ids wait here, so that a long outage costs little memory. */
  readonly #due = new WeakMap<Connection, string[]>();
  readonly #closing = new AbortController();

  constructor(
    private readonly messages: MessageStore,
    private readonly feed: Feed,
    private readonly onFault: (error: unknown) => void,
  ) {}

  add(connection: Connection, id: string): void {
    const due = this.#due.get(connection);
    if (due) return void due.push(id);
    const ids = [id];
    this.#due.set(connection, ids);
    this.#sendAll(connection, ids).catch(this.onFault);
  }

  close(): void {
    this.#closing.abort();
  }

  async #sendAll(connection: Connection, ids: string[]): Promise<void> {
    const { signal } = this.#closing;
    try {
      for (const id of ids) {
        let stored;
        while (!stored) {
          if (!connection.isOpen || signal.aborted) return;
          stored = await this.messages.waitForOutcome(id, PATIENCE, signal);
        }
        const message = readWhatParses(stored.raw, this.feed);
        const reply = message && outcomeReply(message, stored, this.feed);
        if (reply) connection.send(reply);
      }
    } finally {
      this.#due.delete(connection);
    }
  }
}

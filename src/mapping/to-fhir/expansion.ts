// What stands once in a message can belong to each of its orders: a 900 kB note above 300 orders
// becomes 270 MB of FHIR. Such a message is refused while it is mapped, before it costs that much.
import { isJsonObject } from '../../fhir/model/json.js';
import type { Message } from '../../v2/message.js';
import { ErrorCode, Hl7Error } from '../../v2/problem.js';

const DEFAULT_EXPANSION = 32 * 2 ** 20;

/** What a segment counts for each order that it applies to, whatever becomes of it. */
const SEGMENT_WEIGHT = 32;

/** Counts by how much one message's FHIR is larger than the message. */
export class Expansion {
  readonly #most: number;
  /** A short message cannot pass the limit, and is spared the count. */
  readonly #mayPass: boolean;
  #total = 0;

  constructor(
    message: Message,
    private readonly limit = DEFAULT_EXPANSION,
  ) {
    const length = message.segments.reduce((sum, one) => sum + one.toString().length, 0);
    this.#most = length + limit;
    this.#mayPass = length * length > limit;
  }

  /** Counts segments that one more order shares. */
  share(segments: number): void {
    this.#grow(segments * SEGMENT_WEIGHT);
  }

  /** Counts a draft at about the length of its JSON. */
  add<T>(draft: T): T {
    if (this.#mayPass) this.#weigh(draft);
    return draft;
  }

  #weigh(value: unknown): void {
    if (typeof value === 'string') this.#grow(value.length + 2);
    else if (Array.isArray(value)) for (const item of value) this.#weigh(item);
    if (!isJsonObject(value)) return;
    for (const name in value) {
      if (value[name] === undefined) continue;
      this.#total += name.length + 4;
      this.#weigh(value[name]);
    }
  }

  #grow(bytes: number): void {
    this.#total += bytes;
    if (this.#total <= this.#most) return;
    throw new Hl7Error({
      code: ErrorCode.dataType,
      text:
        `As FHIR the message would grow by more than ${this.limit} bytes (limits.expansion), as each ` +
        'order gets a copy of what they share, such as a note above them all; send fewer orders in one message',
    });
  }
}

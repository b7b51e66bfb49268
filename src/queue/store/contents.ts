import type { Direction } from '../message.js';
import type { Connection } from '../redis/connection.js';

/** A message's bytes, in the pieces that they were read in. */
export interface Content {
  id: string;
  direction: Direction;
  channel: string;
  pieces: Uint8Array[];
}

type ContentReply = [id: Buffer, source: Buffer, start: number, end: number, first: Buffer];

// An ACK waits behind whatever Redis is doing, so one call takes few messages and few bytes.
const MOST_IDS = 100;
const MOST_BYTES = 256 * 1024;

/** Reads up to `length` bytes of each message that still exists, in the order of the ids. */
export async function* readContents(
  redis: Connection,
  ids: readonly string[],
  length = Infinity,
): AsyncGenerator<Content[]> {
  for (let done = 0; done < ids.length;) {
    const args = [MOST_BYTES, Math.min(length, MOST_BYTES), ...ids.slice(done, done + MOST_IDS)];
    const [seen, ...replies] = await redis.scriptBytes<[number, ...ContentReply[]]>(
      'contents',
      args,
    );
    done += seen;
    const contents: Content[] = [];
    for (const [idBytes, sourceBytes, start, end, first] of replies) {
      const [id, source] = [idBytes.toString(), sourceBytes.toString()];
      const pieces = [first];
      const stop = Math.min(end, start + length);
      for (let at = start + first.length; at < stop; at += MOST_BYTES) {
        const last = Math.min(at + MOST_BYTES, stop) - 1;
        pieces.push(
          await redis.run((client) => client.getrangeBuffer(`${redis.base}b:${id}`, at, last)),
        );
      }
      const bar = source.indexOf('|');
      const direction = source.slice(0, bar) as Direction;
      contents.push({ id, direction, channel: source.slice(bar + 1), pieces });
    }
    if (contents.length > 0) yield contents;
  }
}

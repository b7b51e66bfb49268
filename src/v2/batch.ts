import { newControlId } from './control-id.js';
import { formatTimestamp } from './time.js';
import { writeSegment } from './write-segment.js';

/** The pieces of a batch file that holds the messages, whose bytes are kept as they are. */
export async function* writeBatch(
  messages: Iterable<Buffer> | AsyncIterable<Buffer>,
): AsyncGenerator<Buffer> {
  const time = formatTimestamp(Date.now());
  const lines = (...segments: string[]): Buffer => Buffer.from(`${segments.join('\r')}\r`);
  yield lines(
    writeSegment('FHS', { 7: time, 11: newControlId() }),
    writeSegment('BHS', { 7: time, 11: newControlId() }),
  );
  let count = 0;
  for await (const bytes of messages) {
    count++;
    yield bytes;
    if (bytes.at(-1) !== 0x0d) yield lines();
  }
  yield lines(writeSegment('BTS', { 1: count }), writeSegment('FTS', { 1: 1 }));
}

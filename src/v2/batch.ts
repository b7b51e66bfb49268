import { newControlId } from './control-id.js';
import { formatTimestamp } from './time.js';
import { writeSegment } from './write-segment.js';

/** A batch file that holds the messages, whose bytes are kept as they are. */
export function writeBatch(messages: readonly Buffer[]): Buffer {
  const time = formatTimestamp(Date.now());
  const lines = (...segments: string[]): Buffer => Buffer.from(`${segments.join('\r')}\r`);
  return Buffer.concat([
    lines(
      writeSegment('FHS', { 7: time, 11: newControlId() }),
      writeSegment('BHS', { 7: time, 11: newControlId() }),
    ),
    ...messages.flatMap((bytes) => (bytes.at(-1) === 0x0d ? [bytes] : [bytes, lines()])),
    lines(writeSegment('BTS', { 1: messages.length }), writeSegment('FTS', { 1: 1 })),
  ]);
}

import { encodeMessage } from './encode.js';
import { readHeader } from './read.js';

/** A message with another MSH-10. Every byte after the header stays as it is. */
export function withControlId(bytes: Buffer, controlId: string, charset?: string): Buffer {
  const message = readHeader(bytes, { charset });
  if (!message) return bytes;
  message.header.set(10, controlId);

  const lineEnd = bytes.indexOf('\r');
  const header = encodeMessage(String(message.header), message.charset, 'substitute').bytes;
  return lineEnd < 0 ? header : Buffer.concat([header, bytes.subarray(lineEnd)]);
}

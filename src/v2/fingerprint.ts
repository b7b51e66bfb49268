import { isAscii } from 'node:buffer';
import { hash } from 'node:crypto';
import { decodeMessage, sniffUnicode } from './decode.js';
import { ESC } from './iso-2022-jp.js';

const CR = 0x0d;
const LF = 0x0a;

/**
 * Equal for a message and its resend: it leaves out MSH-7, which many senders stamp again, and
 * how the lines end. Stored fingerprints are compared with new ones, so the result must not change.
 */
export function fingerprint(received: Buffer): string {
  let bytes = received;
  let time = findMessageTime(bytes);
  const beforeTime = bytes.subarray(0, time.start);
  if (sniffUnicode(bytes) || !isAscii(beforeTime) || beforeTime.includes(ESC)) {
    // Only in decoded text is every `|` a delimiter.
    bytes = Buffer.from(decodeMessage(bytes).text);
    time = findMessageTime(bytes);
  }
  const head = bytes.subarray(time.headerStart, time.start);
  const rest = withPlainLineEnds(bytes.subarray(time.end));
  return hash('sha256', Buffer.concat([head, rest]), 'base64url');
}

/** Where MSH-7 is; an empty range at the start if there is none. */
function findMessageTime(bytes: Buffer): { headerStart: number; start: number; end: number } {
  let headerStart = 0;
  while ((bytes[headerStart] ?? 0xff) <= 0x20) headerStart++;
  if (bytes.toString('latin1', headerStart, headerStart + 3) === 'MSH') {
    const separator = bytes[headerStart + 3];
    let start = 0;
    let field = 1;
    for (let at = headerStart + 3; at < bytes.length; at++) {
      const byte = bytes[at];
      if (byte === CR || byte === LF) break;
      if (byte !== separator) continue;
      if (++field === 8) return { headerStart, start, end: at };
      start = at + 1;
    }
  }
  return { headerStart: 0, start: 0, end: 0 };
}

function withPlainLineEnds(bytes: Buffer): Buffer {
  let end = bytes.length;
  while (bytes[end - 1] === CR || bytes[end - 1] === LF) end--;
  const content = bytes.subarray(0, end);
  if (!content.includes(LF) && !content.includes('\r\r')) return content;
  return Buffer.from(content.toString('latin1').replace(/[\r\n]+/g, '\r'), 'latin1');
}

import { isUtf8 } from 'node:buffer';
import { isWide } from './charsets.js';
import { declaredCharset, decodeMessage } from './decode.js';
import { encodeMessage } from './encode.js';
import { resemblesSegment } from './lines.js';

// An editor gives UTF-8 and LF, whatever the message says of itself.

/** The bytes that a sender would have sent for this text. Bytes that are not UTF-8 are kept. */
export function inOwnCharset(typed: Buffer, feedCharset: string | undefined): Buffer {
  const stated = [declaredCharset(typed), feedCharset].find((name) => name && name !== 'ascii');
  if (!stated || isWide(stated) || !isUtf8(typed)) return typed;
  const text = new TextDecoder().decode(typed);
  const { bytes, warnings } = encodeMessage(text, stated, 'substitute');
  if (warnings.length === 0) return bytes;
  // Senders declare a set that cannot hold their text. That is harmless if it is read back right.
  if (decodeMessage(typed, feedCharset).text === text) return typed;
  return encodeMessage(text, stated).bytes;
}

/** Ends each segment in CR, as a receiver expects. An LF inside a field stays. */
export function withSegmentEnds(typed: Buffer): Buffer {
  const text = typed.toString('latin1');
  if (!isUtf8(typed) || /\r(?!\n)/.test(text)) return typed;
  const separator = /MSH(.)/.exec(text)?.[1];
  const segments: string[][] = [];
  for (const line of text.split(/\r?\n/)) {
    if (resemblesSegment(line.trimStart(), separator) || segments.length === 0)
      segments.push([line]);
    else segments.at(-1)?.push(line);
  }
  const ended = segments.map((lines) => {
    return `${lines.slice(0, lines.findLastIndex(Boolean) + 1).join('\n')}\r`;
  });
  return Buffer.from(ended.filter((segment) => segment !== '\r').join(''), 'latin1');
}

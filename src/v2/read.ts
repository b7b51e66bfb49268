import { decodeMessage } from './decode.js';
import { Message, type ParseLimits } from './message.js';
import { Hl7Error } from './problem.js';

export interface ReadOptions {
  /** For messages that do not name theirs. */
  charset?: string;
  limits?: ParseLimits;
}

const MAX_HEADER_BYTES = 8192;

/** Decodes, then parses: a delimiter's byte can be half of a character. Throws `Hl7Error`. */
export function readMessage(bytes: Uint8Array, options: ReadOptions = {}): Message {
  const { text, charset, warnings } = decodeMessage(asBuffer(bytes), options.charset);
  return new Message(text, options.limits, charset, warnings);
}

/**
 * Just the MSH, which is enough to answer a message that is broken or cut short further down.
 * Undefined if the bytes are no HL7.
 */
export function readHeader(bytes: Uint8Array, options: ReadOptions = {}): Message | undefined {
  const start = asBuffer(bytes).subarray(0, MAX_HEADER_BYTES);
  const { text, charset } = decodeMessage(start, options.charset);
  try {
    return new Message(/MSH[^\r\n]*/.exec(text)?.[0] ?? '', undefined, charset);
  } catch (error) {
    if (error instanceof Hl7Error) return undefined;
    throw error;
  }
}

function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.isBuffer(bytes) ? bytes : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

import { newControlId } from '../control-id.js';
import { encodeMessage } from '../encode.js';
import { type Message, parseMessage } from '../message.js';
import type { Problem } from '../problem.js';
import { formatTimestamp } from '../time.js';
import { isAtLeast } from '../version.js';
import { type Field, type Leaf, verbatim, writeSegment } from '../write-segment.js';
import { messageType } from '../write.js';
import { errorSegments, shorten } from './errors.js';
import { type AckCode, ackRequest } from './policy.js';

export interface AckOptions {
  code: AckCode;
  errors?: readonly Problem[];
  warnings?: readonly Problem[];
  /** For MSH-7; UTC if left out. */
  timezone?: string;
}

const DEFAULT_VERSION = '2.5';
const TEXT_MESSAGE_LENGTH = 80;
/** Stands in for a frame that has no header to answer. */
const NO_HEADER = 'MSH|^~\\&|||ordergate';

/**
 * A general ACK in the sender's version, delimiters and character set, not yet framed.
 * `message` is undefined for a frame that is no HL7.
 */
export function buildAck(message: Message | undefined, options: AckOptions): Buffer {
  const request = message ?? parseMessage(NO_HEADER);
  const type = messageType('ACK', request.header.peek(9, 2), versionOf(request));
  return encodeReply(request, openReply(request, type, options));
}

export function versionOf(request: Message): string {
  return request.header.peek(12) || DEFAULT_VERSION;
}

/** MSH, MSA and ERR: how every reply starts. */
export function openReply(request: Message, type: Field, options: AckOptions): string[] {
  const { code, errors = [], warnings = [], timezone } = options;
  const { header, delimiters } = request;
  const version = versionOf(request);
  const echo = (field: number): Leaf => verbatim(header.rawField(field));
  // In enhanced mode a reply is a message like any other, so it says that it wants no answer.
  const never = ackRequest(request).enhanced ? 'NE' : undefined;

  const msh = {
    3: echo(5),
    4: echo(6),
    5: echo(3),
    6: echo(4),
    7: formatTimestamp(Date.now(), timezone),
    9: type,
    10: newControlId(),
    11: echo(11) || 'P',
    12: echo(12) || version,
    15: never,
    16: never,
    18: echo(18),
    20: echo(20),
  };
  // MSA-3 is all that many senders show their operator; 2.7 withdrew it.
  const reason = errors[0] && !isAtLeast(version, '2.7') ? errors[0].text : '';
  const msa = { 1: code, 2: echo(10), 3: shorten(reason, TEXT_MESSAGE_LENGTH) };
  return [
    writeSegment('MSH', msh, delimiters),
    writeSegment('MSA', msa, delimiters),
    ...errorSegments(errors, warnings, version).map((err) => writeSegment('ERR', err, delimiters)),
  ];
}

export function encodeReply(request: Message, segments: readonly string[]): Buffer {
  // An echoed field that ends in FS would, with its CR, end the frame.
  const text = `${segments.join('\r')}\r`.replaceAll('\x1c', '');
  return encodeMessage(text, request.charset, 'substitute').bytes;
}

import { findCharset, hl7CharsetName } from './charsets.js';
import { newControlId } from './control-id.js';
import { formatTimestamp } from './time.js';
import { isAtLeast } from './version.js';
import { type Field, type Fields, verbatim, writeSegment } from './write-segment.js';

export { formatted, repeat, verbatim } from './write-segment.js';
export type { Component, Field, Fields, Leaf, Repetition } from './write-segment.js';

/** What goes into MSH. Applications and facilities are written `LAB` or `LAB^1.2.3^ISO`. */
export interface Header {
  /** Type and trigger event, such as `OML^O21`. */
  type: string;
  version: string;
  controlId?: string;
  /** For MSH-7; now, if left out. */
  time?: Date | number;
  timezone?: string;
  /** Named in MSH-18. `encodeMessage` makes the bytes. */
  charset?: string;
  sendingApplication?: string;
  sendingFacility?: string;
  receivingApplication?: string;
  receivingFacility?: string;
  processingId?: string;
  /** Asks for both the commit and the application ACK. */
  enhancedAck?: boolean;
  /** Further fields of MSH, or replacements for the ones above. */
  fields?: Fields;
}

/**
 * Writes a message, segment by segment, with fields by their numbers:
 * `message.add('PID', { 3: [id, '', '', authority, 'MR'], 5: [family, given] })`.
 */
export class MessageBuilder {
  readonly controlId: string;
  private readonly segments: string[] = [];

  constructor(header: Header) {
    const [type = '', event = ''] = header.type.split('^');
    this.controlId = header.controlId ?? newControlId();
    const ackType = header.enhancedAck ? 'AL' : undefined;
    this.add('MSH', {
      3: header.sendingApplication?.split('^'),
      4: header.sendingFacility?.split('^'),
      5: header.receivingApplication?.split('^'),
      6: header.receivingFacility?.split('^'),
      7: formatTimestamp(header.time ?? Date.now(), header.timezone),
      9: messageType(type, event, header.version),
      10: this.controlId,
      11: header.processingId ?? 'P',
      12: header.version,
      15: ackType,
      16: ackType,
      ...charsetFields(header.charset),
      ...header.fields,
    });
  }

  add(name: string, fields: Fields): this {
    this.segments.push(writeSegment(name, fields));
    return this;
  }

  toString(): string {
    return `${this.segments.join('\r')}\r`;
  }
}

/** MSH-9, which gained the trigger event in 2.2 and the structure in 2.3.1. */
export function messageType(type: string, event: string, version: string): Field {
  if (!isAtLeast(version, '2.2')) return type;
  if (!isAtLeast(version, '2.3.1')) return [type, event];
  return [type, event, type === 'ACK' ? type : `${type}_${event}`];
}

function charsetFields(name: string | undefined): Fields {
  if (name === undefined) return {};
  const charset = findCharset(name);
  if (!charset) throw new RangeError(`"${name}" is not a known character set`);
  // ASCII by default, then the set that is switched to, and in MSH-20 how.
  if (charset === 'iso-2022-jp') return { 18: verbatim('~ISO IR87'), 20: 'ISO 2022-1994' };
  return { 18: hl7CharsetName(charset) };
}

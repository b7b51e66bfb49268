import type { AdtMessage } from '../../../fhir/model/adt-message.js';
import type { Message } from '../../../v2/message.js';
import { ErrorCode, Hl7Error, type Problem } from '../../../v2/problem.js';
import { ADT_EVENTS, REFUSED_ADT_EVENTS } from '../../tables/adt-events.js';
import { Context } from '../context.js';
import { problemAt, quote } from '../errors.js';
import { legalizeText } from '../legal-text.js';
import { readHeader } from '../segments/header.js';
import { readSender } from '../sender.js';
import type { FeedMapping } from '../settings.js';
import { mapPatientEvents } from './adt-to-patient-events.js';

export type MappedAdt = AdtMessage & {
  /** Those of reading the message, then those of mapping it. */
  warnings: Problem[];
};

/** What an ADT message says of its patients, as FHIR R4. Throws `Hl7Error` for one that is refused. */
export function mapAdt(message: Message, feed: FeedMapping): MappedAdt {
  const context = new Context(message, feed, readSender(message.header, feed));
  const { event: named, source } = readHeader(context);
  const event = ADT_EVENTS.get(eventCode(context, named));
  if (!event) return { source, events: [], warnings: [] };

  const events = context.expansion.add(mapPatientEvents(context, event));
  legalizeText(context, { source, events });
  context.refuseIfStrict();
  return { source, events, warnings: context.warnings };
}

/** MSH-9.2, else EVN-1, where older senders have it. A code that is no event is refused, not ignored. */
function eventCode(context: Context, named: string): string {
  const { message, feed } = context;
  const evn = message.segment('EVN');
  const code = (named || (evn ? context.code(evn.field(1)) : '')).toUpperCase();
  if (/^A\d\d$/.test(code) && !REFUSED_ADT_EVENTS.has(code)) return code;

  const fault = code === '' ? 'names no event' : `${quote(code)} is not an event of ADT`;
  const complaint = REFUSED_ADT_EVENTS.has(code)
    ? `${quote(code)} changes a person's identifiers in a way that ordergate cannot follow; ` +
      'send a merge as A40, and a changed record number as A47'
    : `${fault}; map a local one under ${feed.path}.codes, as MSH-9.2`;
  const { position } = message.header.field(9).component(2);
  throw new Hl7Error(problemAt(position, ErrorCode.eventCode, complaint));
}

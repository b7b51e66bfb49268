import type { MessageSource } from '../../../fhir/model/order-message.js';
import type { Message } from '../../../v2/message.js';
import { ErrorCode, Hl7Error } from '../../../v2/problem.js';
import { TERMINOLOGY } from '../../coding-systems.js';
import { table } from '../../tables/table.js';
import type { Context } from '../context.js';
import { readSendingTime } from '../datatypes/time.js';
import { list } from '../elements.js';
import { OtherTrafficError, problemAt, quote } from '../errors.js';

interface MessageKind {
  events: readonly string[];
  isResponse?: boolean;
  mayHoldPriorResults?: boolean;
}

/** MSH-9. */
const MESSAGES = table<MessageKind>({
  ORM: { events: ['O01'] },
  OML: { events: ['O21', 'O33', 'O35'], mayHoldPriorResults: true },
  OMG: { events: ['O19'], mayHoldPriorResults: true },
  OMI: { events: ['O23'] },
  ORR: { events: ['O02'], isResponse: true },
  ORL: { events: ['O22', 'O34', 'O36'], isResponse: true },
  ORG: { events: ['O20'], isResponse: true },
  ORI: { events: ['O24'], isResponse: true },
});

const VERSION = /^2\.[2-9](?!\d)/;

/** What a response says of the message that it answers. */
export interface Answer {
  controlId: string;
  /** MSA-1. */
  code: string;
  text?: string;
}

export interface Header {
  /** MSH-9.1. */
  type: string;
  source: MessageSource;
  answers: Answer | undefined;
}

/** MSH and MSA. Sets the context's zone and test label, and refuses what the feed does not take. */
export function readHeader(context: Context): Header {
  const { message } = context;
  const msh = message.header;
  const type = context.code(msh.field(9));
  const kind = MESSAGES.get(type);
  if (!kind) throw unsupportedType(message, type);
  checkProcessingId(context);
  checkVersion(context);

  const event = context.code(msh.field(9).component(2));
  if (event !== '' && !kind.events.includes(event)) {
    const complaint = `${quote(event)} is not an event of ${type}; it was read as ${kind.events[0]}`;
    context.warn(msh.field(9).component(2).position, ErrorCode.eventCode, complaint);
  }
  const controlId = msh.text(10);
  if (!controlId) context.warn(msh.field(10).position, ErrorCode.requiredField, 'is empty');
  const sendingTime = readSendingTime(context);

  const answers = kind.isResponse ? readAnswer(message) : undefined;
  const isRefusal = answers && answers.code !== 'AA' && answers.code !== 'CA';
  const source: MessageSource = {
    sender: context.sender.name,
    controlId,
    type: event ? `${type}^${event}` : type,
    ...sendingTime,
    refusal: isRefusal ? (answers.text ?? answers.code) : undefined,
  };
  return { type, source, answers };
}

export function mayHoldPriorResults(type: string): boolean {
  return MESSAGES.get(type)?.mayHoldPriorResults ?? false;
}

function unsupportedType({ header }: Message, type: string): Hl7Error {
  const { position } = header.field(9);
  const taken = `ordergate takes ${[...MESSAGES.keys()].join(', ')}`;
  if (type === '') {
    return new Hl7Error(
      problemAt(position, ErrorCode.messageType, `names no message type; ${taken}`),
    );
  }
  const complaint = `${quote(type)} is not a service order message; ${taken}`;
  const problem = problemAt(position, ErrorCode.messageType, complaint);
  // A feed may ignore other traffic, and `orm` or `ORM_O01` is an order that is misspelt.
  const isOrder = MESSAGES.has(type.slice(0, 3).toUpperCase());
  return isOrder ? new Hl7Error(problem) : new OtherTrafficError(problem);
}

function checkProcessingId(context: Context): void {
  const { processingIds, path } = context.feed;
  const field = context.message.header.field(11);
  const id = context.code(field);
  if (processingIds?.length && !processingIds.includes(id)) {
    const taken = `${processingIds.join(', ')}; see ${path}.processingIds`;
    const complaint = `${quote(id)} is not a processing id that this feed takes (${taken})`;
    throw new Hl7Error(problemAt(field.position, ErrorCode.processingId, complaint));
  }
  if (id === 'T' || id === 'D') {
    context.meta = { security: [{ system: `${TERMINOLOGY}v3-ActReason`, code: 'HTEST' }] };
  }
}

function checkVersion(context: Context): void {
  const field = context.message.header.field(12);
  const version = context.code(field);
  if (version === '') {
    context.warn(field.position, ErrorCode.requiredField, 'names no version');
  } else if (!VERSION.test(version)) {
    const complaint = `${quote(version)} is not a version from 2.2 to 2.9`;
    throw new Hl7Error(problemAt(field.position, ErrorCode.version, complaint));
  }
}

function readAnswer(message: Message): Answer | undefined {
  const msa = message.segment('MSA');
  if (!msa?.text(1)) return undefined;
  const errors = message
    .all('ERR')
    .map((err) => err.text(8) || err.text(7) || err.text(3, 2) || err.text(1, 4, 2));
  const text = list(...new Set([msa.field(3).fullText.trim(), ...errors]))?.join('; ');
  return { controlId: msa.text(2), code: msa.text(1), text };
}

import type { MessageSource } from '../../../fhir/model/order-message.js';
import type { Message } from '../../../v2/message.js';
import { ErrorCode, Hl7Error } from '../../../v2/problem.js';
import { TERMINOLOGY } from '../../coding-systems.js';
import type { Context } from '../context.js';
import { readSendingTime } from '../datatypes/time.js';
import { list } from '../elements.js';
import { problemAt, quote } from '../errors.js';
import { MESSAGE_TYPES, takenType } from '../message-types.js';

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
  /** MSH-9.2. */
  event: string;
  source: MessageSource;
  answers: Answer | undefined;
}

/** MSH and MSA. Sets the context's zone and test label, and refuses what the feed does not take. */
export function readHeader(context: Context): Header {
  const { message } = context;
  const msh = message.header;
  const type = context.code(msh.field(9));
  const { events, isResponse } = takenType(message, type, context.feed);
  checkProcessingId(context);
  checkVersion(context);

  const event = context.code(msh.field(9).component(2));
  if (event !== '' && events && !events.includes(event)) {
    const complaint = `${quote(event)} is not an event of ${type}; it was read as ${events[0]}`;
    context.warn(msh.field(9).component(2).position, ErrorCode.eventCode, complaint);
  }
  const controlId = msh.text(10);
  if (!controlId) context.warn(msh.field(10).position, ErrorCode.requiredField, 'is empty');
  const sendingTime = readSendingTime(context);
  checkSequenceNumber(context);

  const answers = isResponse ? readAnswer(message) : undefined;
  const isRefusal = answers && answers.code !== 'AA' && answers.code !== 'CA';
  const source: MessageSource = {
    sender: context.sender.name,
    controlId,
    type: event ? `${type}^${event}` : type,
    ...sendingTime,
    refusal: isRefusal ? (answers.text ?? answers.code) : undefined,
  };
  return { type, event, source, answers };
}

export function mayHoldPriorResults(type: string): boolean {
  return MESSAGE_TYPES.get(type)?.mayHoldPriorResults ?? false;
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

function checkSequenceNumber(context: Context): void {
  const field = context.message.header.field(13);
  if (!/^-?\d+$/.test(field.peek())) return;
  const limit = 'but the sequence number protocol is not supported: gaps go unnoticed';
  context.advise(field.position, `is a sequence number, ${limit}, and MSA-4 stays empty`);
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

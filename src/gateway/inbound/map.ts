import { applyFieldRules } from '../../mapping/field-rules.js';
import {
  describeSource,
  explainMapping,
  mapToFhir,
  type MappedMessage,
} from '../../mapping/to-fhir/index.js';
import { isAck } from '../../v2/ack/policy.js';
import { readReply } from '../../v2/ack/reply.js';
import type { Message } from '../../v2/message.js';
import { ErrorCode, Hl7Error } from '../../v2/problem.js';
import { readMessage } from '../../v2/read.js';
import type { MappingFeed } from '../channels/settings.js';
import { runHook } from '../channels/hooks.js';

export interface Translation {
  /** As the feed's rules and hook left it. */
  message: Message;
  mapped: MappedMessage;
}

/** Bytes to FHIR drafts, as a feed is configured today. Throws `Hl7Error` or `HookError`. */
export function translate(bytes: Buffer, feed: MappingFeed): Promise<Translation> {
  return translateWith(bytes, feed, (message) =>
    isAck(message) ? mapAck(message, feed) : mapToFhir(message, feed.mapping),
  );
}

/** As `translate`, and where each filled field went. */
export async function explainMessage(
  bytes: Buffer,
  feed: MappingFeed,
): Promise<Translation & Pick<Explanation, 'fields'>> {
  let fields: Explanation['fields'] = [];
  const translation = await translateWith(bytes, feed, (message) => {
    const explanation = explainMapping(message, feed.mapping);
    fields = explanation.fields;
    return explanation.mapped;
  });
  return { ...translation, fields };
}

type Explanation = ReturnType<typeof explainMapping>;

async function translateWith(
  bytes: Buffer,
  feed: MappingFeed,
  map: (message: Message) => MappedMessage,
): Promise<Translation> {
  const message = readMessage(bytes, feed);
  const { beforeMapping, afterMapping } = feed.hooks ?? {};
  applyFieldRules(message, feed.rules);
  if (beforeMapping) {
    await runHook('beforeMapping', () => beforeMapping(message, { feed: feed.name }));
  }
  const mapped = map(message);
  if (afterMapping) {
    const warn = (text: string): void => {
      mapped.warnings.push({ code: ErrorCode.accepted, text: String(text) });
    };
    await runHook('afterMapping', () => afterMapping(mapped, { feed: feed.name, message, warn }));
  }
  return { message, mapped };
}

/** The names by which config can refer to a message's sender: its application and its facility. */
export function senderNames({ header }: Message): string[] {
  return [3, 4]
    .map((field) => header.field(field).token(1) || header.peek(field, 2))
    .filter(Boolean);
}

// A filler's application ACK can come on a feed. It names no order, but it may refuse one.
function mapAck(message: Message, feed: MappingFeed): MappedMessage {
  const reply = readReply(message);
  if (!reply) {
    const text = 'The ACK has no MSA with an acknowledgement code';
    throw new Hl7Error({ code: ErrorCode.segmentSequence, text });
  }
  const { controlId, code, accepted, reason } = reply;
  return {
    source: { ...describeSource(message, feed.mapping), refusal: accepted ? undefined : reason },
    shared: [],
    patientParts: [],
    orders: [],
    warnings: [],
    answers: { controlId, code, text: reason },
  };
}

import { applyFieldRules } from '../../mapping/field-rules.js';
import {
  describeSource,
  explainMapping,
  mapByKind,
  type FieldUse,
  type MappedMessage,
} from '../../mapping/to-fhir/index.js';
import { isAck } from '../../v2/ack/policy.js';
import { readReply } from '../../v2/ack/reply.js';
import type { Message } from '../../v2/message.js';
import { ErrorCode, Hl7Error } from '../../v2/problem.js';
import { readMessage } from '../../v2/read.js';
import type { MappingFeed } from '../channels/settings.js';
import { runHook } from '../channels/hooks.js';
import type { Inbound } from './kinds.js';

/**
 * Bytes to FHIR drafts, as a feed is configured today. Throws `Hl7Error` or `HookError`. A delivery
 * gives its `messageId`, so that a hook which throws after it has returned can still fail the message.
 */
export async function mapMessage(
  bytes: Buffer,
  feed: MappingFeed,
  messageId?: string,
): Promise<Inbound> {
  if (feed.hookPool) {
    return feed.hookPool.run({ name: 'map', channel: feed.name, input: { bytes }, messageId });
  }
  const message = await prepare(bytes, feed);
  const inbound: Inbound = isAck(message)
    ? { kind: 'orders', message, mapped: mapAck(message, feed) }
    : { ...mapByKind(message, feed.mapping), message };
  await runAfterMapping(inbound, feed);
  return inbound;
}

/** As `mapMessage`, and where each filled field went. */
export async function explainMessage(
  bytes: Buffer,
  feed: MappingFeed,
): Promise<Inbound & { fields: FieldUse[] }> {
  const message = await prepare(bytes, feed);
  const explained = { ...explainMapping(message, feed.mapping), message };
  await runAfterMapping(explained, feed);
  return explained;
}

/** The message after the feed's field rules and its `beforeMapping` hook. */
async function prepare(bytes: Buffer, feed: MappingFeed): Promise<Message> {
  const message = readMessage(bytes, feed);
  applyFieldRules(message, feed.rules);
  const { beforeMapping } = feed.hooks ?? {};
  if (beforeMapping) {
    await runHook('beforeMapping', () => beforeMapping(message, { feed: feed.name }));
  }
  return message;
}

/** Each kind has a hook of its own, so `afterMapping` sees only order messages. */
async function runAfterMapping(inbound: Inbound, { name, hooks }: MappingFeed): Promise<void> {
  if (!hooks) return;
  const { afterMapping, afterResultMapping, afterAdtMapping } = hooks;
  const { kind, message, mapped } = inbound;
  const warn = (text: string): void => {
    mapped.warnings.push({ code: ErrorCode.accepted, text: String(text) });
  };
  const context = { feed: name, message, warn };
  if (kind === 'orders' && afterMapping) {
    await runHook('afterMapping', () => afterMapping(mapped, context));
  } else if (kind === 'results' && afterResultMapping) {
    await runHook('afterResultMapping', () => afterResultMapping(mapped, context));
  } else if (kind === 'adt' && afterAdtMapping) {
    await runHook('afterAdtMapping', () => afterAdtMapping(mapped, context));
  }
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

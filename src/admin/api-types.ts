import { z } from 'zod';

// What the HTTP API answers. Programs are written against these, so a field may be added but never
// removed or changed. The console imports the types, so this file imports nothing of the gateway.

/** The schemas that have a name in the OpenAPI document. */
export const components = z.registry<{ id: string }>();

function component<T extends z.ZodType>(id: string, schema: T): T {
  components.add(schema as z.ZodType, { id });
  return schema;
}

const text = z.string();
const texts = z.array(text);
const flag = z.boolean();
const count = z.number().meta({ type: 'integer' });
const time = text.meta({ format: 'date-time' });
const next = text.nullable().describe('The `cursor` of the next page; null on the last.');
const state = z.enum(['queued', 'delivered', 'failed', 'rejected', 'skipped', 'ignored']);
const states = z.record(state, count);
const role = z.enum(['read-only', 'operator']);

export type State = z.infer<typeof state>;
export type Role = z.infer<typeof role>;

export interface Page<T> {
  items: T[];
  next: string | null;
}

const warning = component(
  'Warning',
  z.object({
    text,
    field: text.optional().describe('The place in the message, such as OBX[2]-5.'),
  }),
);

const fault = component('Fault', z.object({ code: text, ...warning.shape }));
export type Fault = z.infer<typeof fault>;

export const errorAnswer = component('Error', z.object({ error: fault }));
export type ErrorAnswer = z.infer<typeof errorAnswer>;

export const messageItem = component(
  'Message',
  z.object({
    id: text,
    state,
    direction: z.enum(['in', 'out']),
    feed: text.optional(),
    destination: text.optional(),
    type: text,
    controlId: text,
    sender: text,
    receivedAt: time,
    finishedAt: time.optional(),
    numbers: texts.describe('Placer, filler, group and accession numbers.'),
    patients: texts,
    orders: texts.describe('The references of the orders that it concerns.'),
    size: count.describe('In bytes.'),
    stat: flag,
    attempts: count,
    resends: count,
    error: fault.optional(),
    warnings: z.array(warning),
    originalId: text.optional().describe('The message that this one replaces.'),
    resubmittedAs: text.optional().describe('The message that replaces this one.'),
  }),
);
export type MessageItem = z.infer<typeof messageItem>;

export const messagePage = component(
  'MessagePage',
  z.object({ items: z.array(messageItem), next }),
);

const historyItem = z.object({
  at: time,
  event: text,
  error: fault.optional(),
  actor: text.optional(),
  note: text.optional(),
  count: count.optional().describe('Attempts in a row that ended alike are one item.'),
  lastAt: time.optional(),
});
export type HistoryItem = z.infer<typeof historyItem>;

/** What a message did to one order. */
const orderEffect = component(
  'OrderEffect',
  z.object({
    reference: text,
    control: text,
    outcome: z.enum(['created', 'changed', 'unchanged', 'repeat', 'exported']),
    service: text.optional(),
    status: text.optional(),
    progress: text.optional(),
    changes: z.array(z.object({ element: text, from: text.optional(), to: text.optional() })),
  }),
);
export type OrderEffect = z.infer<typeof orderEffect>;

const writtenResource = z.object({
  reference: text,
  versionId: text.optional(),
  action: z.enum(['created', 'updated', 'found']),
});

export const messageDetail = component(
  'MessageDetail',
  messageItem.extend({
    text: text.describe('Decoded, with the line ends that it came with.'),
    ack: text.optional(),
    history: z.array(historyItem),
    effects: z.array(orderEffect),
    written: z.array(writtenResource),
    waitingFor: z
      .object({ reason: text, text, messages: texts.optional(), until: time.optional() })
      .optional(),
  }),
);
export type MessageDetail = z.infer<typeof messageDetail>;

export const writtenFhir = component(
  'WrittenFhir',
  z.object({
    items: z.array(
      writtenResource.extend({
        json: text.optional().describe('Absent if the server no longer has that version.'),
      }),
    ),
  }),
);
export type WrittenFhir = z.infer<typeof writtenFhir>;

export const receipt = component(
  'Receipt',
  z.object({
    id: text.optional().describe('Absent if it was not stored.'),
    state: state.optional(),
    duplicate: flag,
    ack: text.optional(),
    error: fault.optional(),
  }),
);
export type Receipt = z.infer<typeof receipt>;

export const counts = component('Counts', z.object({ changed: count, unchanged: count }));
export type Counts = z.infer<typeof counts>;

export const replayReport = component(
  'ReplayReport',
  z.object({
    accepted: count,
    refused: count,
    refusals: z.array(z.object({ id: text, text })).describe('The first 100.'),
    error: fault.optional().describe('Why it stopped before the end.'),
  }),
);
export type ReplayReport = z.infer<typeof replayReport>;

export const exportReport = component(
  'ExportReport',
  z.object({
    items: z.array(
      z.object({
        destination: text,
        order: text,
        control: text.optional().describe('ORC-1 of the message that was queued.'),
        id: text.optional(),
        withheld: fault.optional().describe('Why nothing is sent.'),
      }),
    ),
  }),
);

export const orderTimeline = component(
  'OrderTimeline',
  z.object({
    reference: text,
    order: z
      .object({
        service: text.optional(),
        status: text,
        patient: text.optional(),
        numbers: texts,
        json: text,
      })
      .optional()
      .describe('As the FHIR server has it now. Absent if it is deleted, or the server is away.'),
    orderError: text.optional(),
    messages: z
      .array(messageItem.extend({ effects: z.array(orderEffect) }))
      .describe('Oldest first.'),
  }),
);
export type OrderTimeline = z.infer<typeof orderTimeline>;

const attentionKind = z.enum(['refused', 'unanswered', 'unrouted', 'doubt']);

export const attentionItem = component(
  'AttentionItem',
  z.object({
    id: text,
    kind: attentionKind,
    cause: text.describe('A code for what raised it. One cause on one order is one item.'),
    state: z.enum(['open', 'resolved', 'dismissed']),
    numbers: texts.describe("The order's."),
    text: text.describe('What happened, and what to do.'),
    order: text.optional().describe('A reference, such as ServiceRequest/7.'),
    messageId: text.optional().describe('The newest message that raised it.'),
    raisedAt: time,
    closedAt: time.optional(),
    dismissedBy: text.optional(),
    note: text.optional(),
  }),
);
export type AttentionItem = z.infer<typeof attentionItem>;

export const attentionPage = component(
  'AttentionPage',
  z.object({ items: z.array(attentionItem), next }),
);

const lane = z.object({
  backlog: count,
  oldestAt: time.optional(),
  paused: flag,
  workers: count,
  lastSuccessAt: time.optional(),
  failingSince: time.optional().describe('Set while the peer seems to be down.'),
  lastErrorCode: text.optional(),
});
export type Lane = z.infer<typeof lane>;

const channel = z.object({
  name: text,
  address: text,
  connections: count,
  lastMessageAt: time.optional(),
  states,
});
export type Channel = z.infer<typeof channel>;

export const overview = component(
  'Overview',
  z.object({
    now: time,
    states,
    attention: z.record(attentionKind, count).describe('How many attention items are open.'),
    fhir: lane.extend({
      url: text,
      reachable: flag.optional(),
      error: text.optional().describe('Why it is not reachable.'),
    }),
    feeds: z.array(channel.extend({ listening: flag })),
    destinations: z.array(
      channel.extend({
        ...lane.shape,
        configured: flag.describe('False if the config has lost it, and messages wait for it.'),
      }),
    ),
    export: z
      .object({ polledAt: time.optional(), error: text.optional() })
      .optional()
      .describe('Present if there are destinations.'),
    failures: z.array(
      z.object({
        state: z.enum(['failed', 'rejected']),
        code: text,
        feed: text.optional(),
        destination: text.optional(),
        count,
        lastAt: time,
      }),
    ),
    traffic: z
      .array(z.object({ in: count, out: count, delivered: count, failed: count, rejected: count }))
      .describe('The last hour, by the minute.'),
  }),
);
export type Overview = z.infer<typeof overview>;

export const trial = component(
  'Trial',
  z.object({
    bundle: text.optional().describe('The transaction, as JSON. Absent if it creates no order.'),
    updates: texts,
    warnings: z.array(warning),
    fields: z.array(z.object({ field: text, text, elements: texts, unused: texts })),
  }),
);
export type Trial = z.infer<typeof trial>;

export const session = component(
  'Session',
  z.object({
    name: text,
    role,
    signedIn: flag.describe('Whether the gateway asks for tokens.'),
    feeds: texts,
    destinations: texts,
  }),
);
export type Session = z.infer<typeof session>;

const auditItem = z.object({
  at: time,
  actor: text,
  action: text,
  messageId: text.optional(),
  detail: z.record(text, z.unknown()).optional(),
});
export type AuditItem = z.infer<typeof auditItem>;

export const auditPage = component('AuditPage', z.object({ items: z.array(auditItem), next }));
export const replayed = component('Replayed', z.union([counts, replayReport]));
export const pause = component('Pause', z.object({ paused: flag }));
export const health = component('Health', z.object({ status: text }));
export const outcome = component('OperationOutcome', z.looseObject({ resourceType: text }));
export const apiDocument = component('OpenApi', z.looseObject({ openapi: text }));

export const ATTENTION_KINDS = ['refused', 'unanswered', 'unrouted', 'doubt'] as const;

export type AttentionKind = (typeof ATTENTION_KINDS)[number];

/** What makes two items the same one: one cause on one order. */
export interface AttentionIdentity {
  kind: AttentionKind;
  /** A code with no patient data in it, such as `work-after-cancel`. */
  cause: string;
  /** A name of the order that never changes. It is stored only as a digest. */
  subject: string;
}

export interface NewAttentionItem extends AttentionIdentity {
  /** The order's placer, filler and accession numbers. */
  numbers: readonly string[];
  /** What happened, and what to do. */
  text: string;
  /** The order on the FHIR server, such as `ServiceRequest/7`. */
  order?: string;
  /** The message that caused it. A retry of that message never opens the item again. */
  messageId?: string;
  /** Once dismissed, it is not opened again by a new message either. */
  once?: boolean;
}

export interface AttentionItem {
  id: string;
  kind: AttentionKind;
  cause: string;
  /** `resolved` means that its cause went away. */
  state: 'open' | 'resolved' | 'dismissed';
  numbers: string[];
  text: string;
  order?: string;
  /** The newest message that raised it. */
  messageId?: string;
  raisedAt: number;
  closedAt?: number;
  dismissedBy?: string;
  note?: string;
}

/** Reads the hash that lua/include/attention.lua describes. */
export function decodeItem(id: string, fields: Partial<Record<string, string>>): AttentionItem {
  const { kind, cause = '', state, numbers = '[]', text = '', raisedAt, closedAt } = fields;
  const { order, messageId, dismissedBy, note } = fields;
  return {
    id,
    kind: kind as AttentionKind,
    cause,
    state: state as AttentionItem['state'],
    numbers: JSON.parse(numbers) as string[],
    text,
    raisedAt: Number(raisedAt),
    ...(order && { order }),
    ...(messageId && { messageId }),
    ...(closedAt && { closedAt: Number(closedAt) }),
    ...(dismissedBy && { dismissedBy }),
    ...(note && { note }),
  };
}

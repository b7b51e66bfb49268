import { z } from 'zod';
import {
  ATTENTION_KINDS,
  type AttentionItem as StoredItem,
  type JsonObject,
} from '../queue/index.js';
import type { AttentionItem } from './api-types.js';
import { filterSchema } from './filter.js';
import { iso } from './views.js';

/** The parameters of `GET /api/attention`, which are also the flags of `ordergate attention`. */
export const attentionFilter = z.strictObject({
  kind: z.enum(ATTENTION_KINDS).optional(),
  number: filterSchema.shape.number,
  order: filterSchema.shape.order,
});

export const dismissal = z.strictObject({
  note: z.string().trim().max(500).optional().describe('Why it needs no more attention.'),
});

export function attentionItem({ raisedAt, closedAt, ...item }: StoredItem): AttentionItem {
  return { ...item, raisedAt: iso(raisedAt), closedAt: iso(closedAt) };
}

/** What the audit log keeps of a dismissal. It outlives the item, so it names the order. */
export function dismissalDetail(item: StoredItem, note: string | undefined): JsonObject {
  const { id, kind, cause, numbers, order } = item;
  return { item: id, kind, cause, numbers, order, note };
}

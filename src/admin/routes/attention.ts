import * as api from '../api-types.js';
import { attentionFilter, attentionItem, dismissal, dismissalDetail } from '../attention.js';
import { pageSchema } from '../filter.js';
import { HttpError, route } from '../route.js';

const notFound = (id: string): HttpError =>
  new HttpError(404, { code: 'not-found', text: `There is no attention item ${id}.` });

export const attentionRoutes = [
  route({
    method: 'GET',
    path: '/api/attention',
    operationId: 'listAttention',
    answers: { 200: api.attentionPage },
    summary: 'The orders that a person should look at, newest first',
    role: 'read-only',
    query: attentionFilter.extend(pageSchema.shape),
    async handle({ services, query, audit }): Promise<api.Page<api.AttentionItem>> {
      const { limit, cursor, ...filter } = query;
      await audit('view-attention', filter);
      const { items, next } = await services.queue.attention.list({ ...filter, limit, cursor });
      return { items: items.map(attentionItem), next: next ?? null };
    },
  }),
  route({
    method: 'POST',
    path: '/api/attention/:id/dismiss',
    operationId: 'dismissAttention',
    answers: { 200: api.attentionItem },
    summary: 'Close an attention item. One that is closed already stays as it is',
    role: 'operator',
    query: dismissal,
    async handle({ services, id, caller, query, audit }): Promise<api.AttentionItem> {
      const { attention } = services.queue;
      const item = await attention.get(id);
      if (!item) throw notFound(id);
      await audit('dismiss', dismissalDetail(item, query.note));
      await attention.dismiss(id, { actor: caller.name, note: query.note });
      return attentionItem((await attention.get(id)) ?? item);
    },
  }),
];

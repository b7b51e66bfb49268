import type { AttentionItem } from '../admin/api-types.js';
import { attentionFilter, attentionItem, dismissal, dismissalDetail } from '../admin/attention.js';
import { describeIssues } from '../admin/filter.js';
import type { SettingOptions } from './settings.js';
import { readLimit, withStore } from './store.js';
import { note, paint, print, printable } from './terminal.js';
import { UsageError } from './usage-error.js';

export type AttentionOptions = SettingOptions &
  Partial<Record<'kind' | 'number' | 'order' | 'limit' | 'note', string>> & { json?: boolean };

export function list(options: AttentionOptions): Promise<number> {
  const { kind, number, order } = options;
  const { data: filter, error } = attentionFilter.safeParse({ kind, number, order });
  if (error) throw new UsageError(`--${describeIssues(error)}`);
  const limit = readLimit(options.limit);
  return withStore(options, async ({ queue }, actor) => {
    await queue.audit.record({ actor, action: 'view-attention', detail: filter });
    let shown = 0;
    let cursor: string | undefined;
    do {
      const page = await queue.attention.list({ ...filter, limit: limit - shown, cursor });
      for (const item of page.items.map(attentionItem)) {
        await print(options.json ? JSON.stringify(item) : describe(item));
      }
      shown += page.items.length;
      cursor = page.next;
    } while (cursor && shown < limit);

    if (shown === 0) note('No open attention item matches.');
    if (cursor) note('There are more; raise --limit.');
    return 0;
  });
}

export function dismiss(ids: string[], options: AttentionOptions): Promise<number> {
  const { data, error } = dismissal.safeParse({ note: options.note });
  if (error) throw new UsageError(`--${describeIssues(error)}`);
  return withStore(options, async ({ queue: { attention, audit } }, actor) => {
    let exitCode = 0;
    for (const id of ids) {
      const item = await attention.get(id);
      if (!item) {
        note(`There is no attention item ${id}.`);
        exitCode = 1;
        continue;
      }
      await audit.record({ actor, action: 'dismiss', detail: dismissalDetail(item, data.note) });
      const outcome = await attention.dismiss(id, { actor, note: data.note });
      await print(`${id} ${outcome === 'ok' ? 'dismissed' : 'was closed already'}`);
    }
    return exitCode;
  });
}

function describe({ id, raisedAt, kind, numbers, order, text }: AttentionItem): string {
  const heading = [id, raisedAt.replace(/\.\d+/, ''), kind, numbers.join(' '), order];
  return `${paint('bold', printable(heading.filter(Boolean).join('  ')))}\n  ${printable(text)}`;
}

import type { JSX } from 'preact';
import type { AttentionItem, Overview, Page } from '../../api-types.js';
import { useApi, withQuery, type Query } from '../api.js';
import { href } from '../location.js';
import { AttentionTable } from '../parts/attention.js';
import { Card, Empty, Pending, Stale } from '../parts/basics.js';
import { Failures } from '../parts/failures.js';

const INTERVAL = 5000;

/** All that waits for a person: orders that need a look, and messages that failed. */
export function AttentionPage({ query: { kind, number, cursor } }: { query: Query }): JSX.Element {
  const page = useApi<Page<AttentionItem>>(
    withQuery('attention', { kind, number, cursor }),
    INTERVAL,
  );
  const overview = useApi<Overview>('overview', INTERVAL);
  if (!page.data || !overview.data) return <Pending error={page.error ?? overview.error} />;
  const { items, next } = page.data;
  const reload = (): void => {
    page.reload();
    overview.reload();
  };
  const kinds = (
    <span class="links">
      <a href={href('attention')}>all</a>
      {Object.entries(overview.data.attention).map(([name, count]) => (
        <a key={name} href={href('attention', { kind: name })}>
          {name} ({count})
        </a>
      ))}
    </span>
  );
  return (
    <>
      <h1>Attention</h1>
      <Stale error={page.error ?? overview.error} />
      <Card title={kind ? `Orders: ${kind}` : 'Orders'} aside={kinds}>
        {items.length > 0 ? (
          <AttentionTable items={items} onDismissed={reload} />
        ) : (
          <Empty title={kind || number ? 'No item matches' : 'No order needs attention'} />
        )}
      </Card>
      <p class="paging">
        {next && <a href={href('attention', { kind, number, cursor: next })}>Older →</a>}
      </p>
      <Card title="Failures">
        <Failures {...overview.data} reload={reload} />
      </Card>
    </>
  );
}

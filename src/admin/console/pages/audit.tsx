import type { JSX } from 'preact';
import type { AuditItem, Page } from '../../api-types.js';
import { useApi, withQuery } from '../api.js';
import { href } from '../location.js';
import { Card, Empty, Pending, Table, Time } from '../parts/basics.js';

export function AuditPage({ cursor }: { cursor?: string }): JSX.Element {
  const { data, error } = useApi<Page<AuditItem>>(withQuery('audit', { cursor }));
  if (!data) return <Pending error={error} />;
  return (
    <>
      <h1>Audit log</h1>
      <Card>
        <Table headings={['When', 'Who', 'Did', 'Message', 'With']}>
          {data.items.map(({ at, actor, action, messageId, detail = {} }, index) => (
            <tr key={index}>
              <td>
                <Time time={at} />
              </td>
              <td>{actor}</td>
              <td>{action}</td>
              <td class="code">
                {messageId && <a href={href(`messages/${messageId}`)}>{messageId}</a>}
              </td>
              <td class="free">
                {Object.entries(detail)
                  .filter(([name]) => name !== 'id')
                  .map(([name, value]) => `${name}: ${String(value)}`)
                  .join(', ')}
              </td>
            </tr>
          ))}
        </Table>
        {data.items.length === 0 && <Empty title="Nobody has looked at a message yet" />}
      </Card>
      <p class="paging">
        {data.next && <a href={href('audit', { cursor: data.next })}>Older →</a>}
      </p>
    </>
  );
}

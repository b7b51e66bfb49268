import type { JSX } from 'preact';
import type { Counts, Overview } from '../../api-types.js';
import { post, withQuery, type Query } from '../api.js';
import { href } from '../location.js';
import { Action, ASK_BEFORE_REJECTED, describeCounts } from './action.js';
import { Ago, Badge, Empty, Table } from './basics.js';
import { channelOf } from './effects.js';

type Props = Overview & { reload: () => void };

/** Failed and rejected messages, by cause. */
export function Failures({ failures, now, reload }: Props): JSX.Element {
  if (failures.length === 0) return <Empty title="Nothing has failed" />;
  const retry = async (query: Query): Promise<string> =>
    describeCounts(await post<Counts>(withQuery('messages/retry', query)).finally(reload));
  return (
    <Table headings={['Cause', 'State', 'Channel', 'Messages', 'Newest', '']}>
      {failures.map(({ state, code, feed, destination, count, lastAt }) => {
        const query = { state, error: code, feed, destination };
        return (
          <tr key={JSON.stringify(query)}>
            <td>
              <a href={href('messages', query)}>{code}</a>
            </td>
            <td>
              <Badge text={state} />
            </td>
            <td>{channelOf({ feed, destination })}</td>
            <td data-label="messages">{count}</td>
            <td data-label="newest">
              <Ago time={lastAt} now={now} />
            </td>
            <td class="end">
              <Action
                run={() => retry(query)}
                ask={state === 'rejected' ? ASK_BEFORE_REJECTED : undefined}
              >
                Retry all
              </Action>
            </td>
          </tr>
        );
      })}
    </Table>
  );
}

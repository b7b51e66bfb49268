import type { JSX } from 'preact';
import type { AttentionItem } from '../../api-types.js';
import { post } from '../api.js';
import { href } from '../location.js';
import { Action } from './action.js';
import { Badge, Table, Time } from './basics.js';

interface Props {
  items: AttentionItem[];
  onDismissed: () => void;
}

export function AttentionTable({ items, onDismissed }: Props): JSX.Element {
  return (
    <Table headings={['Raised', 'Kind', 'Order', 'What happened', '']}>
      {items.map(({ id, raisedAt, kind, numbers, order, text, messageId }) => (
        <tr key={id}>
          <td>
            <Time time={raisedAt} />
          </td>
          <td>
            <Badge text={kind} tone={kind === 'refused' ? 'bad' : 'warn'} />
          </td>
          <td class="code">
            <a
              href={
                order
                  ? href('order', { reference: order })
                  : href('messages', { number: numbers[0] })
              }
            >
              {numbers.join(', ') || order}
            </a>
          </td>
          <td class="free">
            {text} {messageId && <a href={href(`messages/${messageId}`)}>The message</a>}
          </td>
          <td class="end">
            <Action run={() => post(`attention/${id}/dismiss`).then(onDismissed)}>Dismiss</Action>
          </td>
        </tr>
      ))}
    </Table>
  );
}

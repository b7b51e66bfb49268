import type { JSX } from 'preact';
import type { MessageItem, OrderEffect } from '../../api-types.js';

const OUTCOMES: Readonly<Record<OrderEffect['outcome'], string>> = {
  created: 'created the order',
  changed: 'changed the order',
  unchanged: 'changed nothing',
  repeat: 'had been applied before',
  exported: 'for the destination',
};

export function channelOf({
  feed,
  destination,
}: Pick<MessageItem, 'feed' | 'destination'>): string {
  return feed === undefined ? `to ${destination}` : `from ${feed}`;
}

/** What one message did to one order. */
export function Effect({ control, outcome, changes }: OrderEffect): JSX.Element {
  return (
    <div>
      <b class="code">{control}</b> {OUTCOMES[outcome]}
      <ul class="changes">
        {changes.map(({ element, from, to }) => (
          <li key={element}>
            <span class="dim">{element.replace('[x]', '')}</span> {from && <>{from} → </>}
            {to ? <b>{to}</b> : from ? 'cleared' : 'changed'}
          </li>
        ))}
      </ul>
    </div>
  );
}

import type { JSX } from 'preact';
import type { AttentionItem, OrderTimeline, Page } from '../../api-types.js';
import { useApi, withQuery } from '../api.js';
import { href } from '../location.js';
import { AttentionTable } from '../parts/attention.js';
import { Badge, Card, Empty, Facts, Notice, Pending, Stale, Time } from '../parts/basics.js';
import { channelOf, Effect } from '../parts/effects.js';
import { clipJson } from '../parts/segments.js';

export function OrderPage({ reference }: { reference: string }): JSX.Element {
  const { data, error } = useApi<OrderTimeline>(withQuery('order', { reference }), 5000);
  const attention = useApi<Page<AttentionItem>>(withQuery('attention', { order: reference }), 5000);
  if (!data) return <Pending error={error} />;
  const { order, orderError, messages } = data;
  return (
    <>
      <h1>
        {order?.service ?? reference} {order && <Badge text={order.status} />}
      </h1>
      <Stale error={error} />
      {!order && (
        <Notice tone="warn">{orderError ?? 'The FHIR server does not have this order now.'}</Notice>
      )}
      <Card>
        <Facts
          facts={{
            Patient: order?.patient,
            Numbers: order?.numbers.join(', '),
            Resource: reference,
          }}
        />
      </Card>
      {attention.data && attention.data.items.length > 0 && (
        <Card title="Attention">
          <AttentionTable items={attention.data.items} onDismissed={attention.reload} />
        </Card>
      )}
      <Card title="Timeline">
        {messages.length === 0 && (
          <Empty title="No stored message concerns this order">Finished messages expire.</Empty>
        )}
        <ol class="timeline">
          {messages.map((message) => (
            <li key={message.id} class={message.state}>
              <div class="links">
                <a href={href(`messages/${message.id}`)}>
                  {message.type} {channelOf(message)}
                </a>
                <Badge text={message.state} />
                <span class="dim">
                  <Time time={message.receivedAt} /> {message.sender && `· ${message.sender}`}
                </span>
              </div>
              {message.effects.map((effect, index) => (
                <Effect key={index} {...effect} />
              ))}
              {message.error && <div class="fault">{message.error.text}</div>}
              {message.orders.length === 0 && (
                <div class="dim">
                  It has this order's number, and{' '}
                  {message.state === 'queued' ? 'is not applied yet' : 'was applied to no order'}.
                </div>
              )}
            </li>
          ))}
        </ol>
      </Card>
      {order && (
        <Card title="On the FHIR server">
          <div class="segments">
            <details>
              <summary>{reference}</summary>
              <pre>{clipJson(order.json)}</pre>
            </details>
          </div>
        </Card>
      )}
    </>
  );
}

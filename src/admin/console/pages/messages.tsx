import type { JSX, TargetedEvent } from 'preact';
import { useContext } from 'preact/hooks';
import type { Counts, MessageItem, Page } from '../../api-types.js';
import { download, post, useApi, withQuery, type Query } from '../api.js';
import { go, href } from '../location.js';
import { Action, describeCounts, SessionContext } from '../parts/action.js';
import { Badge, Card, Empty, Pending, Stale, Table, Time } from '../parts/basics.js';
import { channelOf } from '../parts/effects.js';

const STATES = ['queued', 'delivered', 'failed', 'rejected', 'skipped', 'ignored'];
const TIMES = ['since', 'until'];

export function MessagesPage({ query }: { query: Query }): JSX.Element {
  const { data, error, reload } = useApi<Page<MessageItem>>(withQuery('messages', query), 2000);
  const { cursor, ...filter } = query;
  const forAll = (action: string) => async (): Promise<string> =>
    describeCounts(await post<Counts>(withQuery(`messages/${action}`, filter)).finally(reload));
  return (
    <>
      <div class="heading">
        <h1>Messages</h1>
        {filter.state === 'failed' && (
          <>
            <Action run={forAll('retry')}>Retry all</Action>
            <Action run={forAll('skip')} ask="Skip every failed message that matches?">
              Skip all
            </Action>
          </>
        )}
        <Action forAnyone run={() => download(filter)}>
          Download as a batch
        </Action>
      </div>
      <Filters key={JSON.stringify(filter)} filter={filter} />
      {data ? <Stale error={error} /> : <Pending error={error} />}
      {data && (
        <Card>
          <List items={data.items} isFiltered={Object.keys(filter).length > 0} />
        </Card>
      )}
      <p class="paging">
        {cursor && <a href={href('messages', filter)}>← Newest</a>}
        {data?.next && <a href={href('messages', { ...filter, cursor: data.next })}>Older →</a>}
      </p>
    </>
  );
}

function Filters({ filter }: { filter: Query }): JSX.Element {
  const session = useContext(SessionContext);
  const search = (event: TargetedEvent<HTMLFormElement>): void => {
    event.preventDefault();
    const entries = [...new FormData(event.currentTarget)] as [string, string][];
    const typed = entries.map(([name, value]): [string, string] => [
      name,
      value && TIMES.includes(name) ? new Date(value).toISOString() : value.trim(),
    ]);
    const wanted = { ...filter, ...Object.fromEntries(typed) };
    // No message has both, so the one that was chosen last stands.
    if (wanted.feed && wanted.destination) delete wanted[filter.feed ? 'feed' : 'destination'];
    go('messages', wanted);
  };
  const text = (name: string, label: string): JSX.Element => (
    <label>
      {label}
      <input name={name} defaultValue={filter[name]} autocomplete="off" />
    </label>
  );
  const time = (name: string, label: string): JSX.Element => {
    const local =
      filter[name] && new Date(filter[name]).toLocaleString('sv-SE').replace(' ', 'T').slice(0, 16);
    return (
      <label class="wide">
        {label}
        <input name={name} type="datetime-local" defaultValue={local} />
      </label>
    );
  };
  const choice = (name: string, label: string, values: string[] = []): JSX.Element | false =>
    values.length > 0 && (
      <label>
        {label}
        <select name={name} onChange={(event) => event.currentTarget.form?.requestSubmit()}>
          <option value="">any</option>
          {values.map((value) => (
            <option key={value} selected={value === filter[name]}>
              {value}
            </option>
          ))}
        </select>
      </label>
    );
  return (
    <form class="filters" onSubmit={search}>
      {text('number', 'Order number')}
      {text('patient', 'Patient id')}
      {text('controlId', 'Control id')}
      {choice('state', 'State', STATES)}
      {choice('feed', 'Feed', session?.feeds)}
      {choice('destination', 'Destination', session?.destinations)}
      {time('since', 'From')}
      {time('until', 'Until')}
      {filter.error && text('error', 'Cause')}
      <button class="primary">Search</button>
    </form>
  );
}

function List({ items, isFiltered }: { items: MessageItem[]; isFiltered: boolean }): JSX.Element {
  if (items.length === 0 && !isFiltered) {
    return (
      <Empty title="No messages yet">Send one to a feed, or run: ordergate replay samples</Empty>
    );
  }
  if (items.length === 0) {
    return (
      <Empty title="No message matches">
        Give a whole number, without the ^ and what follows it. Finished messages expire.{' '}
        <a href={href('messages')}>Show all</a>
      </Empty>
    );
  }
  return (
    <Table
      headings={['Received', 'State', 'Type', 'Channel', 'Numbers', 'Patient', 'Order, or cause']}
    >
      {items.map((item) => (
        <tr key={item.id}>
          <td>
            <a href={href(`messages/${item.id}`)}>
              <Time time={item.receivedAt} />
            </a>
          </td>
          <td>
            <Badge text={item.state} />
          </td>
          <td class="code">{item.type}</td>
          <td>{channelOf(item)}</td>
          <td class="code">
            {item.numbers.slice(0, 4).join(' ')}
            {item.numbers.length > 4 && ' …'}
          </td>
          <td class="code" data-label="patient">
            {item.patients[0]}
          </td>
          <td class="links">
            {item.error && (
              <span class={item.state === 'queued' ? 'dim' : 'fault'} title={item.error.text}>
                {item.error.code}
              </span>
            )}
            {item.orders.slice(0, 3).map((reference, index) => (
              <a key={reference} href={href('order', { reference })} title={reference}>
                {item.orders.length > 1 ? `Order ${index + 1}` : 'Timeline'}
              </a>
            ))}
          </td>
        </tr>
      ))}
    </Table>
  );
}

import type { JSX } from 'preact';
import type { Channel, Lane, Overview } from '../../api-types.js';
import { post, useApi, withQuery } from '../api.js';
import { href } from '../location.js';
import { Action } from '../parts/action.js';
import { Ago, Badge, Card, Notice, Pending, Stale, Table } from '../parts/basics.js';
import { Failures } from '../parts/failures.js';
import { Traffic } from '../parts/traffic.js';

type Props = Overview & { reload: () => void };

export function OverviewPage(): JSX.Element {
  const { data, error, reload } = useApi<Overview>('overview', 3000);
  if (!data) return <Pending error={error} />;
  return (
    <>
      <h1>Overview</h1>
      <Stale error={error} />
      {data.fhir.error && <Notice tone="bad">{data.fhir.error}. Messages wait meanwhile.</Notice>}
      {data.export?.error && !data.fhir.error && (
        <Notice tone="bad">
          The FHIR server cannot be watched for export ({data.export.error}).
        </Notice>
      )}
      <Tiles {...data} />
      <Card title="Failures">
        <Failures {...data} reload={reload} />
      </Card>
      <Card title="Connections">
        <Connections {...data} reload={reload} />
      </Card>
      <Card title="Traffic">
        <Traffic minutes={data.traffic} />
      </Card>
    </>
  );
}

function Tiles({ states, attention, fhir, destinations, now }: Overview): JSX.Element {
  const openItems = Object.values(attention).reduce((sum, count) => sum + count, 0);
  const [oldest] = [fhir, ...destinations].flatMap(({ oldestAt }) => oldestAt ?? []).sort();
  const tiles = [
    [
      'queued',
      'Backlog',
      oldest ? (
        <>
          oldest came <Ago time={oldest} now={now} />
        </>
      ) : (
        'nothing is waiting'
      ),
    ],
    ['failed', 'Failed', 'kept until retried or skipped'],
    ['rejected', 'Rejected', 'the sender was told'],
    ['delivered', 'Delivered', 'within the retention'],
  ] as const;
  return (
    <div class="tiles">
      <a class="card" href={href('attention')}>
        <span>Attention</span>
        <strong class={openItems > 0 ? 'fault' : ''}>{openItems.toLocaleString('en')}</strong>
        <span class="dim">orders that need a look</span>
      </a>
      {tiles.map(([state, name, remark]) => (
        <a key={state} class="card" href={href('messages', { state })}>
          <span>{name}</span>
          <strong class={state === 'failed' && states.failed > 0 ? 'fault' : ''}>
            {states[state].toLocaleString('en')}
          </strong>
          <span class="dim">{remark}</span>
        </a>
      ))}
    </div>
  );
}

function Health({ lane, usual }: { lane: Lane; usual: JSX.Element }): JSX.Element {
  if (lane.paused) return <Badge text="paused" tone="warn" />;
  if (lane.failingSince) return <Badge text={`away: ${lane.lastErrorCode}`} tone="bad" />;
  return lane.workers === 0 ? <Badge text="no worker" tone="bad" /> : usual;
}

function Connections({ fhir, feeds, destinations, now, reload }: Props): JSX.Element {
  const toggle = ({ paused }: Lane, destination?: string): JSX.Element => (
    <Action
      run={() =>
        post(withQuery(`delivery/${paused ? 'resume' : 'pause'}`, { destination })).then(reload)
      }
    >
      {paused ? 'Resume' : 'Pause'}
    </Action>
  );
  const link = ({ connections }: Channel, idle: string): JSX.Element =>
    connections > 0 ? (
      <Badge text={`${connections} connected`} tone="good" />
    ) : (
      <Badge text={idle} />
    );
  const row = (
    kind: string,
    channel: Channel,
    health: JSX.Element,
    action?: JSX.Element,
  ): JSX.Element => (
    <tr key={kind + channel.name}>
      <td>
        <a href={href('messages', { [kind]: channel.name })}>{channel.name}</a>{' '}
        <span class="dim">{kind}</span>
      </td>
      <td class="code">{channel.address}</td>
      <td>{health}</td>
      <td data-label="queued">{channel.states.queued}</td>
      <td data-label="last message">
        <Ago time={channel.lastMessageAt} now={now} />
      </td>
      <td class="end">{action}</td>
    </tr>
  );
  const answering = fhir.reachable ? (
    <Badge text="answering" tone="good" />
  ) : (
    <Badge text="not answering" tone="bad" />
  );
  return (
    <Table headings={['Name', 'Address', 'Health', 'Queued', 'Last message', '']}>
      {feeds.map((feed) =>
        row(
          'feed',
          feed,
          feed.listening ? link(feed, 'listening') : <Badge text="not listening" tone="bad" />,
        ),
      )}
      <tr>
        <td>FHIR server</td>
        <td class="code">{fhir.url}</td>
        <td>
          <Health lane={fhir} usual={answering} />
        </td>
        <td data-label="queued">{fhir.backlog}</td>
        <td data-label="last message">
          <Ago time={fhir.lastSuccessAt} now={now} />
        </td>
        <td class="end">{toggle(fhir)}</td>
      </tr>
      {destinations.map((one) =>
        !one.configured
          ? row('destination', one, <Badge text="not in the config" tone="bad" />)
          : row(
              'destination',
              one,
              <Health lane={one} usual={link(one, 'idle')} />,
              toggle(one, one.name),
            ),
      )}
    </Table>
  );
}

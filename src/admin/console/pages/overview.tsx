import type { JSX } from 'preact';
import type { Channel, Counts, Lane, Overview } from '../../api-types.js';
import { post, useApi, withQuery, type Query } from '../api.js';
import { href } from '../location.js';
import { Action, ASK_BEFORE_REJECTED, describeCounts } from '../parts/action.js';
import { Ago, Badge, Card, Empty, Notice, Pending, Stale, Table } from '../parts/basics.js';
import { channelOf } from '../parts/effects.js';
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

function Tiles({ states, fhir, destinations, now }: Overview): JSX.Element {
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

function Failures({ failures, now, reload }: Props): JSX.Element {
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

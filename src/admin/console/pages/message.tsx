import type { JSX } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import type {
  HistoryItem,
  MessageDetail,
  MessageItem,
  State,
  WrittenFhir,
} from '../../api-types.js';
import { download, post, useApi } from '../api.js';
import { go, href } from '../location.js';
import { Action, ASK_BEFORE_REJECTED } from '../parts/action.js';
import { Badge, Card, Facts, Notice, Pending, Stale, Time } from '../parts/basics.js';
import { channelOf, Effect } from '../parts/effects.js';
import { clipJson, linesOf, Segments } from '../parts/segments.js';

/** Beyond this size a message is not fetched again and again. */
const LARGE = 200_000;

const messageLink = (id?: string): JSX.Element | undefined =>
  id ? (
    <a key={id} class="code" href={href(`messages/${id}`)}>
      {id}
    </a>
  ) : undefined;

export function MessagePage({ id }: { id: string }): JSX.Element {
  const [interval, setPace] = useState(1500);
  const {
    data: message,
    error,
    reload,
  } = useApi<MessageDetail>(`messages/${encodeURIComponent(id)}`, interval);
  const [isEditing, setEditing] = useState(false);
  if (!message) return <Pending error={error} />;
  if (message.size > LARGE && interval < 30_000) setPace(30_000);
  const { state, waitingFor, warnings, effects, written } = message;
  return (
    <>
      <div class="heading">
        <h1>
          {message.type || 'Not HL7'} <Badge text={state} />
        </h1>
        <Actions message={message} reload={reload} onEdit={() => setEditing(true)} />
      </div>
      <Stale error={error} />
      {message.error && (
        <Notice tone={state === 'queued' ? 'warn' : 'bad'}>
          <b>{message.error.code}</b> {message.error.text}
        </Notice>
      )}
      {message.resubmittedAs && (
        <Notice tone="plain">It was replaced by {messageLink(message.resubmittedAs)}.</Notice>
      )}
      {waitingFor && (
        <Notice tone="warn">
          <span class="links">
            {waitingFor.text} {waitingFor.messages?.map(messageLink)}
            {waitingFor.until && (
              <span>
                Next attempt: <Time time={waitingFor.until} />
              </span>
            )}
          </span>
        </Notice>
      )}
      <Card>
        <Facts
          facts={{
            Received: <Time time={message.receivedAt} />,
            Channel: channelOf(message),
            Sender: message.sender,
            'Control id': message.controlId,
            Numbers: message.numbers.slice(0, 20).join(', '),
            Patient: message.patients.join(', '),
            Id: <span class="code">{message.id}</span>,
            Resends: message.resends || undefined,
            'Edited copy of': messageLink(message.originalId),
          }}
        />
      </Card>
      {isEditing && <Editor message={message} onClose={() => setEditing(false)} />}
      {message.size > 0 && (
        <Card title="Message">
          <Segments
            text={message.text}
            error={message.error?.field}
            warnings={warnings.map(({ field }) => field)}
          />
        </Card>
      )}
      {message.ack && (
        <Card title="Acknowledgement">
          <Segments text={message.ack} />
        </Card>
      )}
      {warnings.length > 0 && (
        <Card title="Warnings">
          <ul class="rows">
            {warnings.map(({ text }) => (
              <li key={text}>{text}</li>
            ))}
          </ul>
        </Card>
      )}
      {effects.length > 0 && (
        <Card title="Orders">
          <ul class="rows">
            {effects.map((effect) => (
              <li key={effect.reference}>
                <a href={href('order', { reference: effect.reference })}>
                  {effect.service ?? effect.reference}
                </a>
                <Effect {...effect} />
              </li>
            ))}
          </ul>
        </Card>
      )}
      {message.history.length > 0 && (
        <Card title="Attempts and history">
          <ul class="rows">{message.history.map(historyRow)}</ul>
        </Card>
      )}
      {written.length > 0 && (
        <Card title="FHIR that it wrote">
          <Written key={message.finishedAt} id={id} />
        </Card>
      )}
    </>
  );
}

function Actions(props: {
  message: MessageDetail;
  reload: () => void;
  onEdit: () => void;
}): JSX.Element {
  const { id, state, direction, error, size, resubmittedAs } = props.message;
  const act = (path: string) => (): Promise<void> =>
    post(`messages/${id}/${path}`).then(props.reload);
  const again = direction === 'in' ? 'Deliver again' : 'Send again';
  const isMendable = state !== 'queued' && !resubmittedAs;
  const questions: Partial<Record<State, string>> = {
    delivered: `${again}?`,
    rejected: ASK_BEFORE_REJECTED,
    skipped: 'This message was skipped. Deliver it after all?',
  };
  return (
    <>
      {isMendable && (
        <Action primary={state === 'failed'} run={act('retry')} ask={questions[state]}>
          {state === 'delivered' ? again : 'Retry'}
        </Action>
      )}
      {state === 'failed' && error?.code === 'patient-mismatch' && (
        <Action
          run={act('retry?confirmPatient=true')}
          ask="Is this the same patient? Your answer is audited."
        >
          Confirm the patient and retry
        </Action>
      )}
      {isMendable && direction === 'in' && (
        <Action run={() => Promise.resolve(props.onEdit())}>Edit and resubmit</Action>
      )}
      {['queued', 'failed', 'rejected'].includes(state) && (
        <Action run={act('skip')} ask="Skip this message? It will not be delivered.">
          Skip
        </Action>
      )}
      {size > 0 && (
        <Action forAnyone run={() => download({ id })}>
          Download
        </Action>
      )}
    </>
  );
}

function Editor({
  message,
  onClose,
}: {
  message: MessageDetail;
  onClose: () => void;
}): JSX.Element {
  const [text, setText] = useState(linesOf(message.text).join('\n'));
  const area = useRef<HTMLTextAreaElement>(null);
  useEffect(() => area.current?.focus(), []);
  const resubmit = async (): Promise<void> => {
    const copy = await post<MessageItem>(`messages/${message.id}/resubmit`, text);
    go(`messages/${copy.id}`);
  };
  return (
    <Card
      title="Edit"
      aside={<span class="dim">The original is kept, and linked to the copy.</span>}
    >
      <div class="editor">
        {message.state === 'delivered' && (
          <Notice tone="warn">
            The copy takes back nothing that this message did. With another number or service, a new
            order is a second order: cancel the first.
          </Notice>
        )}
        <textarea
          aria-label="The edited message"
          rows={10}
          spellcheck={false}
          wrap="off"
          ref={area}
          value={text}
          onInput={(event) => setText(event.currentTarget.value)}
        />
        <div class="links">
          <button onClick={onClose}>Cancel</button>
          <Action primary run={resubmit}>
            Resubmit
          </Action>
        </div>
      </div>
    </Card>
  );
}

function historyRow(
  { at, event, actor, note, error, count = 1 }: HistoryItem,
  index: number,
): JSX.Element {
  return (
    <li key={index}>
      <span class="dim">
        <Time time={at} />
      </span>
      <div>
        <b>{event.replace('-', ' ')}</b>
        {count > 1 && ` ${count} times`}
        {actor && ` by ${actor}`}
        <div>{note ?? error?.text}</div>
      </div>
    </li>
  );
}

function Written({ id }: { id: string }): JSX.Element {
  const { data, error } = useApi<WrittenFhir>(`messages/${id}/fhir`);
  if (!data) return <Pending error={error} />;
  return (
    <div class="segments">
      {data.items.map(({ reference, versionId, action, json }) => (
        <details key={reference + versionId}>
          <summary>
            {reference}{' '}
            <span class="dim">
              {action}
              {versionId && `, version ${versionId}`}
            </span>
          </summary>
          <pre>{json ? clipJson(json) : 'The server no longer has this version.'}</pre>
        </details>
      ))}
    </div>
  );
}

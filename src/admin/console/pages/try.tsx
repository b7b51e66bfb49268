import type { JSX, TargetedEvent } from 'preact';
import { useContext, useState } from 'preact/hooks';
import type { Trial } from '../../api-types.js';
import { post, withQuery, type ApiError } from '../api.js';
import { SessionContext } from '../parts/action.js';
import { Badge, Card, Empty, Notice, Table } from '../parts/basics.js';
import { clip, clipJson, fieldName, Segments } from '../parts/segments.js';

const RELEASES = ['dstu2', 'stu3', 'r4', 'r4b', 'r5'];
const MAX_FIELDS = 2000;

export function TryPage(): JSX.Element {
  const feeds = useContext(SessionContext)?.feeds ?? [];
  const [result, setResult] = useState<{ text: string; trial?: Trial; error?: ApiError }>();
  const [isBusy, setBusy] = useState(false);
  const convert = (event: TargetedEvent<HTMLFormElement>): void => {
    event.preventDefault();
    const { text = '', ...query } = Object.fromEntries(new FormData(event.currentTarget)) as Record<
      string,
      string
    >;
    setBusy(true);
    void post<Trial>(withQuery('convert', query), text)
      .then(
        (trial) => setResult({ text, trial }),
        (error: ApiError) => setResult({ text, error }),
      )
      .finally(() => setBusy(false));
  };
  return (
    <>
      <h1>Try a message</h1>
      <form class="card editor" onSubmit={convert}>
        <textarea
          name="text"
          aria-label="A v2 message"
          placeholder="MSH|^~\&|…"
          rows={9}
          spellcheck={false}
          wrap="off"
          required
        />
        <div class="filters">
          <label>
            Feed
            <select name="feed">
              {feeds.map((name) => (
                <option key={name}>{name}</option>
              ))}
            </select>
          </label>
          <label>
            FHIR release
            <select name="release">
              <option value="">the server's</option>
              {RELEASES.map((name) => (
                <option key={name}>{name}</option>
              ))}
            </select>
          </label>
          <button class="primary" disabled={isBusy}>
            {isBusy ? 'Converting…' : 'Convert'}
          </button>
        </div>
      </form>
      {!result && (
        <Empty title="Paste an order, a result or an ADT message">
          You get its FHIR, and where each field went. Nothing is stored or sent.
        </Empty>
      )}
      {result?.error && (
        <>
          <Notice tone="bad">{result.error.message}</Notice>
          <Card title="Message">
            <Segments text={result.text} error={result.error.fault.field} />
          </Card>
        </>
      )}
      {result?.trial && <Outcome {...result.trial} />}
    </>
  );
}

function Outcome({ bundle, updates, warnings, fields }: Trial): JSX.Element {
  const used = fields.filter(({ elements }) => elements.length > 0).length;
  return (
    <>
      {warnings.map(({ text }) => (
        <Notice key={text} tone="warn">
          {text}
        </Notice>
      ))}
      {updates.map((text) => (
        <Notice key={text} tone="plain">
          {text}
        </Notice>
      ))}
      <div class="halves">
        <Card
          title="Field coverage"
          aside={
            <span class="dim">
              {used} of {fields.length} filled fields are used
            </span>
          }
        >
          <Table headings={['Field', 'Sent', 'Went to']}>
            {fields.slice(0, MAX_FIELDS).map(({ field, text, elements, unused }) => (
              <tr key={field}>
                <td>
                  <span class="code">{field}</span>
                  <div class="dim">{fieldName(field)}</div>
                </td>
                <td class="code">{clip(text)}</td>
                <td>
                  {elements.map((element) => (
                    <div key={element}>{element}</div>
                  ))}
                  {elements.length === 0 && <Badge text="unused" tone="warn" />}
                  {unused.length > 0 && <div class="dim">unused: {unused.join(', ')}</div>}
                </td>
              </tr>
            ))}
          </Table>
          {fields.length > MAX_FIELDS && (
            <Empty title={`These are the first ${MAX_FIELDS}`}>
              ordergate convert --explain gives them all.
            </Empty>
          )}
        </Card>
        <Card title="FHIR">
          {bundle ? <pre>{clipJson(bundle)}</pre> : <Empty title="It creates no order" />}
        </Card>
      </div>
    </>
  );
}

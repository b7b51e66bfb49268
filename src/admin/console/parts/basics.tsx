import type { ComponentChildren, JSX } from 'preact';
import type { ApiError } from '../api.js';
import { href } from '../location.js';

type Children = { children?: ComponentChildren };
export type Tone = 'good' | 'bad' | 'warn' | 'plain';

const TONES: Readonly<Record<string, Tone>> = {
  delivered: 'good',
  active: 'good',
  completed: 'good',
  queued: 'warn',
  'on-hold': 'warn',
  failed: 'bad',
  rejected: 'bad',
  revoked: 'bad',
  'entered-in-error': 'bad',
};

export function Badge({ text, tone }: { text: string; tone?: Tone }): JSX.Element {
  return <span class={`badge ${tone ?? TONES[text] ?? 'plain'}`}>{text}</span>;
}

export function Card(props: Children & { title?: string; aside?: ComponentChildren }): JSX.Element {
  return (
    <section class="card" aria-label={props.title}>
      {props.title && (
        <header>
          <h2>{props.title}</h2>
          {props.aside}
        </header>
      )}
      {props.children}
    </section>
  );
}

export function Notice({ tone, children }: Children & { tone: Tone }): JSX.Element {
  return (
    <div class={`notice ${tone}`} role={tone === 'bad' ? 'alert' : 'status'}>
      {children}
    </div>
  );
}

export function Empty({ title, children }: Children & { title: string }): JSX.Element {
  return (
    <div class="empty">
      <strong>{title}</strong>
      <p>{children}</p>
    </div>
  );
}

/** Stands in for what has not loaded. */
export function Pending({ error }: { error?: ApiError }): JSX.Element {
  if (error?.status === 404 || error?.status === 410) {
    return (
      <Card>
        <Empty title={error.message}>
          <a href={href('messages')}>Search the messages</a>
        </Empty>
      </Card>
    );
  }
  return error ? <Notice tone="bad">{error.message}</Notice> : <p class="empty">Loading…</p>;
}

/** Says that what is shown could not be brought up to date. */
export function Stale({ error }: { error?: ApiError }): JSX.Element | null {
  return error ? <Notice tone="warn">{error.message} This page may be out of date.</Notice> : null;
}

export function Table({ headings, children }: Children & { headings: string[] }): JSX.Element {
  return (
    <div class="scroll">
      <table>
        <thead>
          <tr>
            {headings.map((heading) => (
              <th key={heading} scope="col">
                {heading}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>{children}</tbody>
      </table>
    </div>
  );
}

export function Facts({ facts }: { facts: Record<string, ComponentChildren> }): JSX.Element {
  const known = Object.entries(facts).filter(([, value]) => value);
  return (
    <dl class="facts">
      {known.map(([name, value]) => (
        <div key={name}>
          <dt>{name}</dt>
          <dd>{value}</dd>
        </div>
      ))}
    </dl>
  );
}

const UNITS = [
  ['day', 86_400],
  ['hour', 3600],
  ['minute', 60],
  ['second', 1],
] as const;

export function Ago({ time, now }: { time?: string; now: string }): JSX.Element {
  if (!time) return <span class="dim">never</span>;
  const seconds = Math.max((Date.parse(now) - Date.parse(time)) / 1000, 0);
  const [unit, size] = UNITS.find(([, length]) => seconds >= length) ?? UNITS[3];
  const format = new Intl.RelativeTimeFormat('en', { numeric: 'auto' });
  return (
    <time dateTime={time} title={time}>
      {format.format(-Math.floor(seconds / size), unit)}
    </time>
  );
}

/** In the browser's zone, year first. */
export function Time({ time }: { time: string }): JSX.Element {
  return (
    <time dateTime={time} title={time}>
      {new Date(time).toLocaleString('sv-SE')}
    </time>
  );
}

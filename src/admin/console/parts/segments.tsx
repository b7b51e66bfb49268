import type { JSX } from 'preact';

/** For each segment: its name, then those of its fields. The build supplies it. */
declare const FIELD_NAMES: Record<string, string[] | undefined>;

const MAX_SHOWN = 2000;
const MAX_SEGMENTS = 1000;

export function fieldName(place: string): string {
  const [, segment = '', field] = /^(\w{3})(?:\[\d+\])?-(\d+)/.exec(place) ?? [];
  return FIELD_NAMES[segment]?.[Number(field)] ?? '';
}

export function clip(text: string): string {
  return text.length > MAX_SHOWN
    ? `${text.slice(0, MAX_SHOWN)}… (${text.length} characters)`
    : text;
}

/** Without the bulk of its attachments, which would stall the page. */
export function clipJson(json: string): string {
  return json.split('\n').map(clip).join('\n');
}

export function linesOf(text: string): string[] {
  return text.split(text.includes('\r') ? /\r\n?/ : '\n').filter((line) => line.trim());
}

interface Props {
  text: string;
  /** Places such as `OBX[2]-5.1`. */
  error?: string;
  warnings?: (string | undefined)[];
}

/** A v2 message by segment. Each opens to its named fields, and one with a fault is open already. */
export function Segments({ text, error, warnings = [] }: Props): JSX.Element {
  const lines = linesOf(text);
  const separator = /MSH(.)/.exec(text)?.[1] ?? '|';
  const fieldOf = (place?: string): string | undefined => /^[^-]+(-\d+)?/.exec(place ?? '')?.[0];
  const toneOf = (place: string): string =>
    place === fieldOf(error) ? 'bad' : warnings.map(fieldOf).includes(place) ? 'warn' : '';
  const counts = new Map<string, number>();

  const segment = (line: string, index: number): JSX.Element => {
    const [name = '', ...rest] = line.split(separator);
    const count = (counts.get(name) ?? 0) + 1;
    counts.set(name, count);
    const id = count > 1 ? `${name}[${count}]` : name;
    const values = name === 'MSH' ? [separator, ...rest] : rest;
    const faulty = error?.startsWith(`${id}-`) ? parseInt(error.slice(id.length + 1)) : 0;
    const fields = Array.from({ length: Math.max(values.length, faulty) }, (_, at) => {
      const place = `${id}-${at + 1}`;
      return { place, value: values[at] ?? '', tone: toneOf(place) };
    });
    return (
      <details key={index} open={faulty > 0 || error === id}>
        <summary title={FIELD_NAMES[name]?.[0]}>
          <b class={toneOf(id)}>{clip(name)}</b>
          {fields.slice(name === 'MSH' ? 1 : 0).map(({ place, value, tone }) => (
            <span key={place} title={`${place} ${fieldName(place)}`}>
              <i>{separator}</i>
              {tone ? <mark class={tone}>{clip(value) || ' '}</mark> : clip(value)}
            </span>
          ))}
        </summary>
        <table>
          <tbody>
            {fields
              .filter(({ value, tone }) => value || tone)
              .map(({ place, value, tone }) => (
                <tr key={place} class={tone}>
                  <td class="code">{place}</td>
                  <td>{fieldName(place)}</td>
                  <td class="code">{clip(value) || '(empty)'}</td>
                </tr>
              ))}
          </tbody>
        </table>
      </details>
    );
  };
  return (
    <div class="segments">
      {lines.slice(0, MAX_SEGMENTS).map(segment)}
      {lines.length > MAX_SEGMENTS && (
        <p class="dim">Download it to see all {lines.length} segments.</p>
      )}
    </div>
  );
}

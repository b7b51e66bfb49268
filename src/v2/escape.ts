import { decodeAs, detectCharset } from './charsets.js';
import { type Delimiters, STANDARD_DELIMITERS, UNDECLARED } from './delimiters.js';

const DELIMITER_ESCAPES = new Map<string, keyof Delimiters>([
  ['F', 'field'],
  ['S', 'component'],
  ['R', 'repetition'],
  ['E', 'escape'],
  ['T', 'subcomponent'],
  ['P', 'truncation'],
]);
const HEXADECIMAL = /^X(?:[0-9A-Fa-f]{2})+$/;
const LINE_BREAK = /^\.(?:br|ce|sp ?(\d?))$/;
const SKIP = /^\.sk ?(\d{1,2})$/;
/** Highlighting, indentation and wrapping: plain text has no place for them. */
const LAYOUT = /^(?:H|N|\.fi|\.nf|\.(?:in|ti) ?[+-]?\d*)$/;

/**
 * Resolves escape sequences. An escape character that starts no known sequence stays, as senders
 * do write `C:\temp` unescaped. `charset` is the message's, which `\Xhh\` bytes are in.
 */
export function unescapeText(
  raw: string,
  delimiters: Delimiters = STANDARD_DELIMITERS,
  charset?: string,
): string {
  const { escape } = delimiters;
  let open = raw.indexOf(escape);
  if (open < 0) return raw;

  let text = '';
  let copied = 0;
  while (open >= 0) {
    const close = raw.indexOf(escape, open + 1);
    if (close < 0) break;
    const meaning = resolve(raw.slice(open + 1, close), delimiters, charset);
    if (meaning === undefined) {
      open = close;
      continue;
    }
    text += raw.slice(copied, open) + meaning;
    copied = close + 1;
    open = raw.indexOf(escape, copied);
  }
  return text + raw.slice(copied);
}

function resolve(sequence: string, delimiters: Delimiters, charset?: string): string | undefined {
  const name = DELIMITER_ESCAPES.get(sequence);
  if (name) return delimiters[name] === UNDECLARED ? undefined : delimiters[name];
  if (HEXADECIMAL.test(sequence)) {
    const bytes = Buffer.from(sequence.slice(1), 'hex');
    const isUnicode = charset === undefined || charset.startsWith('utf');
    return decodeAs(bytes, isUnicode ? detectCharset(bytes) : charset);
  }
  const lineBreak = LINE_BREAK.exec(sequence);
  if (lineBreak) return '\n'.repeat(Number(lineBreak[1]) || 1);
  const skip = SKIP.exec(sequence);
  if (skip) return ' '.repeat(Number(skip[1]));
  return LAYOUT.test(sequence) ? '' : undefined;
}

/**
 * Makes any text safe as one leaf: it can start no segment, field or frame, and is not taken for
 * HL7's null. Delimiters with no escape character leave only one way out, a space.
 */
export function escapeText(text: string, delimiters: Delimiters = STANDARD_DELIMITERS): string {
  const { escape, field, encodingCharacters } = delimiters;
  let escaped = '';
  let copied = 0;
  const isNullLike = text.trim() === '""';
  for (let at = 0; at < text.length; at++) {
    const character = text.charAt(at);
    let sequence: string;
    if (character < ' ' || (isNullLike && character === '"')) {
      sequence = `X${character.charCodeAt(0).toString(16).toUpperCase().padStart(2, '0')}`;
    } else if (character === field) {
      sequence = 'F';
    } else if (encodingCharacters.includes(character)) {
      sequence = 'SRETP'.charAt(encodingCharacters.indexOf(character));
    } else {
      continue;
    }
    escaped += text.slice(copied, at) + (escape === UNDECLARED ? ' ' : escape + sequence + escape);
    copied = at + 1;
  }
  return copied === 0 ? text : escaped + text.slice(copied);
}

/** For FT fields such as NTE-3, where receivers expect a line break as `\.br\`. */
export function escapeFormattedText(
  text: string,
  delimiters: Delimiters = STANDARD_DELIMITERS,
): string {
  const { escape } = delimiters;
  return text
    .split(/\r\n|\r|\n/)
    .map((line) => escapeText(line, delimiters))
    .join(escape === UNDECLARED ? ' ' : `${escape}.br${escape}`);
}

import { decodeAs, detectCharset, iconv } from './charsets.js';
import { type Delimiters, STANDARD_DELIMITERS, UNDECLARED } from './delimiters.js';

interface Shift {
  charset?: string;
  japanese?: string;
}

const DELIMITER_ESCAPES = new Map<string, keyof Delimiters>([
  ['F', 'field'],
  ['S', 'component'],
  ['R', 'repetition'],
  ['E', 'escape'],
  ['T', 'subcomponent'],
  ['P', 'truncation'],
]);
const HEXADECIMAL = /^X(?:[0-9A-Fa-f]{2})+$/;
/** What `\Cxxyy\` and `\Mxxyyzz\` switch to: a character set, or for Japanese its ISO 2022 shift. */
const CHARSET_ESCAPES = new Map<string, Shift>([
  ['C2842', {}],
  ['C284A', {}],
  ['C2D41', { charset: 'iso-8859-1' }],
  ['C2D42', { charset: 'iso-8859-2' }],
  ['C2D43', { charset: 'iso-8859-3' }],
  ['C2D44', { charset: 'iso-8859-4' }],
  ['C2D4C', { charset: 'iso-8859-5' }],
  ['C2D47', { charset: 'iso-8859-6' }],
  ['C2D46', { charset: 'iso-8859-7' }],
  ['C2D48', { charset: 'iso-8859-8' }],
  ['C2D4D', { charset: 'iso-8859-9' }],
  ['C2D62', { charset: 'iso-8859-15' }],
  ['C2949', { charset: 'shift_jis' }],
  ['M2442', { japanese: '\x1b$B' }],
  ['M242844', { japanese: '\x1b$(D' }],
]);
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
  let run = '';
  let copied = 0;
  let shift: Shift = {};
  while (open >= 0) {
    const close = raw.indexOf(escape, open + 1);
    if (close < 0) break;
    const sequence = raw.slice(open + 1, close);
    const next = CHARSET_ESCAPES.get(sequence.toUpperCase());
    const meaning = next ? '' : resolve(sequence, delimiters, shift.charset ?? charset);
    if (meaning === undefined) {
      open = close;
      continue;
    }
    // A byte of a Japanese character can be a delimiter's, and is then escaped.
    run += raw.slice(copied, open);
    if (shift.japanese && !next)
      run += HEXADECIMAL.test(sequence)
        ? Buffer.from(sequence.slice(1), 'hex').toString('latin1')
        : meaning;
    else [text, run] = [text + shifted(run, shift, charset) + meaning, ''];
    shift = next ?? shift;
    copied = close + 1;
    open = raw.indexOf(escape, copied);
  }
  return text + shifted(run + raw.slice(copied), shift, charset);
}

/** Text after a switch of character sets, which was first decoded in the message's own. */
function shifted(text: string, { charset, japanese }: Shift, own = 'utf-8'): string {
  if (japanese) {
    const decode = (pairs: string): string =>
      decodeAs(Buffer.from(japanese + pairs, 'latin1'), 'iso-2022-jp');
    return text.replace(/(?:[!-~]{2})+/g, decode);
  }
  const isSingleByte = /^(?:ascii|iso-8859|windows)/.test(own);
  if (!charset || !isSingleByte) return text;
  const written = own === 'ascii' || own === 'iso-8859-1' ? 'windows-1252' : own;
  return decodeAs(iconv().encode(text, written), charset);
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

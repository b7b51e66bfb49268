import { findCharset, hl7CharsetName, iconv } from './charsets.js';
import { eucToIso2022Jp } from './iso-2022-jp.js';
import { ErrorCode, formatPosition, Hl7Error, positionAt, type Problem } from './problem.js';

export interface Encoded {
  bytes: Buffer;
  /** One for each different character that was substituted. */
  warnings: Problem[];
}

const BEYOND_ASCII = /[^\0-\x7f]/gu;
const MAX_WARNINGS = 20;

/** Stand-ins for characters that Unicode does not decompose. None may be a delimiter. */
const PLAIN_FORMS = new Map(
  Object.entries({
    ...{ ß: 'ss', Æ: 'AE', æ: 'ae', Œ: 'OE', œ: 'oe', Ø: 'O', ø: 'o', Ł: 'L', ł: 'l' },
    ...{ Đ: 'D', đ: 'd', ı: 'i', µ: 'u', μ: 'u', '€': 'EUR', '≤': '<=', '≥': '>=' },
    ...{ '‘': "'", '’': "'", '“': "'", '”': "'", '–': '-', '—': '-', '…': '...', '\u00a0': ' ' },
  }),
);

/**
 * A message's text as bytes. A character that the set cannot hold throws an `Hl7Error` that names
 * its field, or with `substitute` becomes the letter without its accent, or else `?`.
 */
export function encodeMessage(
  text: string,
  charsetName = 'utf-8',
  unencodable: 'error' | 'substitute' = 'error',
): Encoded {
  const charset = charsetName === 'utf-8' ? charsetName : findCharset(charsetName);
  if (!charset) throw new RangeError(`"${charsetName}" is not a known character set`);
  if (charset === 'utf-8') return { bytes: Buffer.from(text), warnings: [] };
  if (charset.startsWith('utf')) return { bytes: iconv().encode(text, charset), warnings: [] };
  if (text.search(BEYOND_ASCII) < 0) return { bytes: Buffer.from(text, 'latin1'), warnings: [] };

  const codec = charset === 'iso-2022-jp' ? 'euc-jp' : charset;
  const composed = text.normalize('NFC');
  const warnings: Problem[] = [];
  const written = new Map<string, string>();

  const substitute = (character: string, index: number): string => {
    const position = positionAt(composed, index);
    const fault =
      `${formatPosition(position)} has "${character}" (${codePoint(character)}), ` +
      `which ${hl7CharsetName(charset)} cannot hold`;
    const problem = { code: ErrorCode.dataType, position };
    if (unencodable === 'error') throw new Hl7Error({ ...problem, text: fault });
    warnings.push({ ...problem, text: `${fault}; it was sent as "${plainForm(character)}"` });
    return plainForm(character);
  };
  const encodable = composed.replace(BEYOND_ASCII, (character, index: number) => {
    let result = written.get(character);
    if (result === undefined) {
      if (holds(codec, character)) result = character;
      else if (warnings.length < MAX_WARNINGS) result = substitute(character, index);
      else result = plainForm(character);
      written.set(character, result);
    }
    return result;
  });

  const bytes = iconv().encode(encodable, codec);
  return { bytes: charset === codec ? bytes : eucToIso2022Jp(bytes), warnings };
}

/** There and back, since encoders also map `¥` to the byte of HL7's escape character. */
function holds(codec: string, character: string): boolean {
  if (character === '\uFFFD') return false;
  return iconv().decode(iconv().encode(character, codec), codec) === character;
}

/** Not by compatibility decomposition, which would turn a count of 10⁹ into 109. */
function plainForm(character: string): string {
  const letter = /^[A-Za-z](?=\p{M}+$)/u.exec(character.normalize('NFD'))?.[0];
  return PLAIN_FORMS.get(character) ?? letter ?? '?';
}

function codePoint(character: string): string {
  return `U+${(character.codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(4, '0')}`;
}

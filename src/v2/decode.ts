import { isAscii, isUtf8 } from 'node:buffer';
import { decodeAs, detectCharset, findCharset, foreignRunIn, isWide } from './charsets.js';
import { piece } from './delimiters.js';
import { ESC } from './iso-2022-jp.js';
import { ErrorCode, formatPosition, type Position, positionAt, type Problem } from './problem.js';

export interface Decoded {
  text: string;
  charset: string;
  warnings: Problem[];
}

const MSH_18: Position = { segment: 'MSH', sequence: 1, field: 18 };
const MAX_HEADER_BYTES = 4096;
/** Sets in which the second byte of a character can be a delimiter. */
const UNSAFE_TO_SPLIT = ['gb18030', 'big5', 'shift_jis'];
/** Sets in which ordinary text can happen to be valid UTF-8 as well. */
const DOUBLE_BYTE = new Set([...UNSAFE_TO_SPLIT, 'euc-kr', 'euc-jp']);

/** The form of Unicode that the first bytes show, by a byte-order mark or by their zeros. */
export function sniffUnicode(bytes: Buffer): { charset: string; markLength: number } | undefined {
  const [a, b, c, d] = [bytes[0], bytes[1], bytes[2], bytes[3]];
  if (a === 0xef && b === 0xbb && c === 0xbf) return { charset: 'utf-8', markLength: 3 };
  if (a === 0xff && b === 0xfe) {
    const isUtf32 = c === 0 && d === 0;
    return isUtf32
      ? { charset: 'utf-32le', markLength: 4 }
      : { charset: 'utf-16le', markLength: 2 };
  }
  if (a === 0xfe && b === 0xff) return { charset: 'utf-16be', markLength: 2 };
  if (a === 0 && b === 0 && c === 0xfe && d === 0xff) return { charset: 'utf-32be', markLength: 4 };
  if (a && b === 0 && c && d === 0) return { charset: 'utf-16le', markLength: 0 };
  if (a === 0 && b && c === 0 && d) return { charset: 'utf-16be', markLength: 0 };
  return undefined;
}

/**
 * Turns a message's bytes into text: by byte-order mark, else MSH-18, else the feed's character
 * set, else UTF-8 where valid and Windows-1252 where not.
 */
export function decodeMessage(bytes: Buffer, feedCharset?: string): Decoded {
  const unicode = sniffUnicode(bytes);
  if (unicode) return decodeChecked(bytes.subarray(unicode.markLength), unicode.charset, []);

  const fallback = feedCharset === undefined ? undefined : findCharset(feedCharset);
  const hasShifts = bytes.includes(ESC);
  const declaration = readDeclaration(bytes, hasShifts);
  const stated = [declaration.charset, fallback].find((charset) => charset && !isWide(charset));
  if (!hasShifts && isAscii(bytes)) {
    return { text: bytes.toString('latin1'), charset: stated ?? 'utf-8', warnings: [] };
  }

  // ASCII says nothing about the bytes beyond it, so the feed's setting still may.
  const expected = stated === 'ascii' && fallback && !isWide(fallback) ? fallback : stated;
  const charset = chooseCharset(bytes, expected, hasShifts);
  const warnings: Problem[] = [];
  // UTF-16 files are turned into UTF-8 as they are read, which is no fault of the message.
  const fits = declaration.charset === charset || isWide(declaration.charset ?? '');
  if (declaration.name !== '' && !fits) {
    const fault = declaration.charset ? 'does not fit the bytes' : 'is not a known character set';
    warnings.push({
      code: ErrorCode.tableValue,
      text: `MSH-18 "${declaration.name.slice(0, 40)}" ${fault}; the message was read as ${charset}`,
      position: MSH_18,
    });
  }
  const decoded = decodeChecked(bytes, charset, warnings);
  const foreign = !stated && charset === 'windows-1252' ? foreignRunIn(decoded.text) : -1;
  if (foreign >= 0) {
    const position = positionAt(decoded.text, foreign);
    const text =
      `${formatPosition(position)} was read as Windows-1252, and does not look like it; ` +
      "name the character set in MSH-18, or in the feed's charset";
    warnings.push({ code: ErrorCode.dataType, text, position });
  }
  return decoded;
}

function chooseCharset(bytes: Buffer, expected: string | undefined, hasShifts: boolean): string {
  if (hasShifts && isAscii(bytes) && (expected === 'iso-2022-jp' || bytes.includes('\x1b$'))) {
    return 'iso-2022-jp';
  }
  if (expected === undefined || expected === 'ascii') return detectCharset(bytes);
  if (expected === 'utf-8') {
    // UTF-8 with one character cut short is still UTF-8.
    return isUtf8(bytes) || /[^\0-\x7f\uFFFD]/.test(bytes.toString()) ? 'utf-8' : 'windows-1252';
  }
  if (!isUtf8(bytes)) return expected;
  // Senders declare 8859/1 and send UTF-8; single-byte text is all but never valid UTF-8 by chance.
  const fitsExpected = DOUBLE_BYTE.has(expected) && !decodeAs(bytes, expected).includes('\uFFFD');
  return fitsExpected ? expected : 'utf-8';
}

function decodeChecked(bytes: Buffer, charset: string, warnings: Problem[]): Decoded {
  const text = decodeAs(bytes, charset);
  const damage = text.indexOf('\uFFFD');
  if (damage >= 0) {
    const position = positionAt(text, damage);
    warnings.push({
      code: ErrorCode.dataType,
      text: `${formatPosition(position)} has bytes that are not ${charset} text; they became U+FFFD`,
      position,
    });
  }
  return { text, charset, warnings };
}

interface Declaration {
  name: string;
  charset: string | undefined;
}

/** The character set that MSH-18 names, if we know it. */
export function declaredCharset(bytes: Buffer): string | undefined {
  return readDeclaration(bytes, bytes.includes(ESC)).charset;
}

/** Finds MSH-18 in bytes whose character set is not known yet. */
function readDeclaration(bytes: Buffer, hasShifts: boolean): Declaration {
  const lineEnd = bytes.indexOf(0x0d, 4);
  const header = bytes.subarray(0, Math.min(lineEnd < 0 ? Infinity : lineEnd, MAX_HEADER_BYTES));
  const plain = declarationIn(decodeHeader(header, hasShifts));
  if (plain.charset || isAscii(header)) return plain;

  for (const charset of UNSAFE_TO_SPLIT) {
    const declaration = declarationIn(decodeAs(header, charset));
    if (declaration.charset === charset) return declaration;
  }
  return plain;
}

function decodeHeader(header: Buffer, hasShifts: boolean): string {
  return hasShifts ? decodeAs(header, 'iso-2022-jp') : header.toString('latin1');
}

function declarationIn(text: string): Declaration {
  const header = piece(text.slice(Math.max(text.indexOf('MSH'), 0)), '\n', 1);
  const separator = header.charAt(3);
  const name = separator === '' ? '' : piece(header, separator, 18).trim();
  if (name === '' || name === '""') return { name: '', charset: undefined };

  // Repetitions name the sets that a message switches to: Japan writes `~ISO IR87`.
  const charsets = name.split(header.charAt(5)).map(findCharset);
  const charset = charsets.includes('iso-2022-jp')
    ? 'iso-2022-jp'
    : (charsets.find((candidate) => candidate && candidate !== 'ascii') ?? charsets[0]);
  return { name, charset };
}

import { isUtf8 } from 'node:buffer';
import { createRequire } from 'node:module';
import type Iconv from 'iconv-lite';
import { iso2022JpToEuc } from './iso-2022-jp.js';

/** HL7 table 0211, by the names that this layer uses. The first entry is the one that we write. */
const TABLE_0211: Record<string, string[]> = {
  ascii: ['ASCII', 'ISO IR6', 'US-ASCII'],
  'utf-8': ['UNICODE UTF-8', 'UNICODE', 'ISO IR192'],
  'utf-16le': ['UNICODE UTF-16', 'UTF-16'],
  'utf-16be': ['UNICODE UTF-16'],
  'utf-32le': ['UNICODE UTF-32', 'UTF-32'],
  'utf-32be': ['UNICODE UTF-32'],
  'iso-8859-1': ['8859/1', 'ISO IR100', 'LATIN1'],
  'iso-8859-2': ['8859/2', 'ISO IR101', 'LATIN2'],
  'iso-8859-3': ['8859/3', 'ISO IR109'],
  'iso-8859-4': ['8859/4', 'ISO IR110'],
  'iso-8859-5': ['8859/5', 'ISO IR144'],
  'iso-8859-6': ['8859/6', 'ISO IR127'],
  'iso-8859-7': ['8859/7', 'ISO IR126'],
  'iso-8859-8': ['8859/8', 'ISO IR138'],
  'iso-8859-9': ['8859/9', 'ISO IR148'],
  'iso-8859-15': ['8859/15', 'LATIN9'],
  'iso-2022-jp': ['ISO IR87', 'ISO IR159', 'ISO IR14', 'JIS X 0208', 'JIS X 0202', 'JAS2020'],
  gb18030: ['GB 18030-2000', 'GBK', 'GB2312'],
  big5: ['BIG-5'],
  'euc-kr': ['KS X 1001', 'ISO IR149', 'CP949'],
  // Not in the table, but senders use them, and some say so in MSH-18.
  'windows-1250': ['WINDOWS-1250', 'CP1250'],
  'windows-1251': ['WINDOWS-1251', 'CP1251'],
  'windows-1252': ['WINDOWS-1252', 'CP1252'],
  shift_jis: ['SHIFT_JIS', 'SJIS', 'CP932'],
  'euc-jp': ['EUC-JP'],
};

const simplify = (name: string): string => name.toUpperCase().replace(/[^A-Z0-9]/g, '');

const BY_NAME = new Map(
  Object.entries(TABLE_0211)
    .reverse()
    .flatMap(([charset, names]) =>
      [charset, ...names].map((name) => [simplify(name), charset] as const),
    ),
);

/** Our name for a character set, given HL7's (`8859/1`) or the usual one (`ISO-8859-1`). */
export function findCharset(name: string): string | undefined {
  return BY_NAME.get(simplify(name));
}

/** What MSH-18 calls a character set. */
export function hl7CharsetName(charset: string): string {
  return TABLE_0211[charset]?.[0] ?? charset;
}

/** Whether ASCII characters take more than one byte in it. */
export function isWide(charset: string): boolean {
  return charset.startsWith('utf-16') || charset.startsWith('utf-32');
}

/** For bytes that nothing describes. */
export function detectCharset(bytes: Buffer): string {
  return isUtf8(bytes) ? 'utf-8' : 'windows-1252';
}

/**
 * Where text that was guessed to be Windows-1252 looks like another script; else -1. Western words
 * have their accented letters one or two at a time.
 */
export function foreignRunIn(text: string): number {
  return text.search(/(?:[\xc0-\xff][^\0-\x7f]|[^\0-\x7f][\xc0-\xff])[^\0-\x7f]|[^\0-\x7f]{4}/);
}

let loaded: typeof Iconv | undefined;

/** Loaded on first use: most messages never need it, and `convert` should start at once. */
export function iconv(): typeof Iconv {
  return (loaded ??= createRequire(import.meta.url)('iconv-lite') as typeof Iconv);
}

/** Bytes that mean nothing in the character set become U+FFFD. */
export function decodeAs(bytes: Buffer, charset: string): string {
  switch (charset) {
    case 'utf-8':
      return bytes.toString('utf8');
    case 'iso-2022-jp':
      return iconv().decode(iso2022JpToEuc(bytes), 'euc-jp');
    // What is sent as Latin-1 comes from Windows, with quotes where Latin-1 has control codes.
    case 'ascii':
    case 'iso-8859-1':
      return iconv().decode(bytes, 'windows-1252');
    default:
      return iconv().decode(bytes, charset);
  }
}

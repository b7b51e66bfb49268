import type { HumanName } from 'fhir/r4.js';

const SCRIPTS = [
  'Latin',
  'Cyrillic',
  'Greek',
  'Arabic',
  'Hebrew',
  'Han',
  'Hangul',
  'Katakana',
  'Hiragana',
].map((script) => new RegExp(`\\p{Script=${script}}`, 'u'));

/**
 * True if two people's names share no word: Ann Lee and Bob Ray, but not Ann Lee and Ann Ray, who
 * may have married. Names in different scripts, such as kanji and kana, cannot be compared.
 */
export function areWhollyOtherNames(
  ours: readonly HumanName[] = [],
  theirs: readonly HumanName[] = [],
): boolean {
  const [here, there] = [ours.flatMap(wordsOf), theirs.flatMap(wordsOf)];
  if (here.some((word) => there.includes(word))) return false;
  // Japanese and Chinese names are often written with no space, and VAN DAM as VANDAM.
  if (isSpeltWithin(here, there) || isSpeltWithin(there, here)) return false;
  const scripts = new Set(here.map(scriptOf));
  return there.some((word) => scripts.has(scriptOf(word)));
}

/** Whether two words in a row of one name are a single word of the other. */
function isSpeltWithin(apart: string[], joined: string[]): boolean {
  return apart.some((word, at) => at > 0 && joined.includes(`${apart[at - 1]}${word}`));
}

/** Without case, accents and initials. Müller, Mueller and MULLER are one word. */
function wordsOf({ family, given = [], text }: HumanName): string[] {
  const written = [family, ...given].join(' ').trim() || (text ?? '');
  return written
    .normalize('NFKD')
    .toUpperCase()
    .replace(/[\p{M}'’]/gu, '')
    .replace(/([AOU])E/g, '$1')
    .split(/[^\p{L}\p{N}]+/u)
    .filter((word) => !/^[A-Z]?$/.test(word));
}

function scriptOf(word: string): number {
  return SCRIPTS.findIndex((script) => script.test(word));
}

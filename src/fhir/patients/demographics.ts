// Whether a message's patient is the person on record, by birth date and name.
import type { HumanName, Patient } from 'fhir/r4.js';
import { areWhollyOtherNames } from '../model/person-names.js';
import { digest } from '../resources/keys.js';

export type Demographics = Pick<Patient, 'name' | 'birthDate' | 'gender'>;

/** A birth date and a digest of a name that a patient is, or was, also known by. */
export interface Alias {
  birthDate?: string;
  name?: string;
}

/**
 * What suggests that two records are of two people: their birth dates, or, where one has no birth
 * date, wholly other names. `1970` agrees with `1970-01-01`.
 */
export function conflictOf(
  given: Demographics,
  stored: Demographics,
): 'birthDate' | 'name' | undefined {
  if (given.birthDate && stored.birthDate) {
    return isSameDate(given.birthDate, stored.birthDate) ? undefined : 'birthDate';
  }
  return areWhollyOtherNames(given.name, stored.name) ? 'name' : undefined;
}

export function aliasOf({ birthDate, name }: Demographics): Alias {
  const [first] = name ?? [];
  return { birthDate, name: first && digest(`${plain(first.family)} ${firstGiven(first)}`, 12) };
}

export function isSameAlias(a: Alias, b: Alias): boolean {
  return a.birthDate === b.birthDate && a.name === b.name;
}

/** Whether the patient once had this birth date; or this name, if the message has no birth date. */
export function isFormer(given: Demographics, former: readonly Alias[] = []): boolean {
  const { birthDate, name } = aliasOf(given);
  return former.some((alias) =>
    birthDate
      ? alias.birthDate !== undefined && isSameDate(birthDate, alias.birthDate)
      : name !== undefined && name === alias.name,
  );
}

export type Contradiction = 'name' | 'sex';

/** The facts that a message gives otherwise than the record. What either leaves out is no such fact. */
export function contradictionsOf(given: Demographics, stored: Demographics): Contradiction[] {
  const found: Contradiction[] = [];
  const [name] = given.name ?? [];
  // A name in another script, such as kana beside kanji, cannot be compared.
  const names = (stored.name ?? []).filter((own) => name && isLatin(own) === isLatin(name));
  if (name && names.length > 0 && !names.some((own) => mayBeSameName(name, own)))
    found.push('name');
  const sexes = [given.gender, stored.gender];
  if (sexes.every((sex) => sex && sex !== 'unknown') && sexes[0] !== sexes[1]) found.push('sex');
  return found;
}

export function describeName(names: readonly HumanName[] = []): string {
  const [name] = names;
  return [...(name?.given ?? []), name?.family].filter(Boolean).join(' ') || (name?.text ?? '');
}

function isSameDate(a: string, b: string): boolean {
  return a.startsWith(b) || b.startsWith(a);
}

/** Rob Lee and R Lee may be Robert Lee. */
function mayBeSameName(a: HumanName, b: HumanName): boolean {
  const families = [plain(a.family), plain(b.family)];
  if (families.every(Boolean) && families[0] !== families[1]) return false;
  return firstGiven(a).startsWith(firstGiven(b)) || firstGiven(b).startsWith(firstGiven(a));
}

function firstGiven({ given }: HumanName): string {
  return plain(given?.[0]);
}

function isLatin({ family, given }: HumanName): boolean {
  return /\p{Script=Latin}/u.test(family ?? given?.[0] ?? '');
}

/** Without case, accents, spaces and punctuation. */
function plain(text = ''): string {
  return text
    .normalize('NFKD')
    .toUpperCase()
    .replace(/[^\p{L}\p{N}]/gu, '');
}

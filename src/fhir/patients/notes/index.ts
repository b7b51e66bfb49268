// What must be remembered of a record number when the gateway may not write it on the Patient.
import type { Identifier } from 'fhir/r4.js';
import { isSameIdentifier, spell } from '../../model/identifiers.js';
import { MatchError } from '../../resources/errors.js';
import { digest } from '../../resources/keys.js';
import { union } from '../../resources/merge.js';
import type { FhirTarget } from '../../resources/target.js';
import { isSameAlias, type Alias } from '../demographics.js';

const FORMAT_VERSION = 1;

interface Note {
  /** The numbers that took this one's place, by a merge or an A47. */
  into?: Identifier[];
  /** The numbers whose place this one took. */
  from?: Identifier[];
  confirmed?: Alias[];
}

/** What the notes say of one message's record numbers. */
export interface Remembered {
  /** The numbers that took their place, the nearest first. */
  successors: Identifier[];
  /** Every number of that person, the surviving ones first. Empty if no merge is remembered. */
  numbers: Identifier[];
  confirmed: Alias[];
}

export async function loadRemembered(own: Identifier[], target: FhirTarget): Promise<Remembered> {
  const notes = new Map<string, Note>();
  const walk = async (start: Identifier[], way: 'into' | 'from'): Promise<Identifier[]> => {
    let reached = start;
    for (let next = start; next.length > 0;) {
      const unread = next.filter((number) => !notes.has(spell(number)));
      for (const [number, note] of await read(unread, target)) notes.set(spell(number), note);
      const linked = next.flatMap((number) => notes.get(spell(number))?.[way] ?? []);
      const all = linked.reduce((list, one) => union(list, [one], isSameIdentifier), reached);
      [next, reached] = [all.slice(reached.length), all];
    }
    return reached;
  };
  const forward = await walk(own, 'into');
  const survivors = forward.filter((number) => !notes.get(spell(number))?.into).reverse();
  const numbers = union(await walk(survivors, 'from'), forward, isSameIdentifier);
  return {
    successors: forward.slice(own.length),
    numbers: numbers.length > own.length ? numbers : [],
    confirmed: own.flatMap((number) => notes.get(spell(number))?.confirmed ?? []),
  };
}

/** Remembers that `into` took the place of `from`. It undoes a note that says the reverse. */
export async function rememberMerge(
  from: Identifier[],
  into: Identifier[],
  target: FhirTarget,
): Promise<void> {
  const added = (old: Identifier[] | undefined, more: Identifier[]): Identifier[] =>
    union(
      old ?? [],
      more.map(({ system, value }) => ({ system, value })),
      isSameIdentifier,
    );
  const without = (old: Identifier[] | undefined, gone: Identifier[]): Identifier[] | undefined => {
    const left = old?.filter((one) => !gone.some((other) => isSameIdentifier(one, other)));
    return left?.length ? left : undefined;
  };
  await change(into, target, (note) => ({
    ...note,
    from: added(note.from, from),
    into: without(note.into, from),
  }));
  await change(from, target, (note) => ({
    ...note,
    from: without(note.from, into),
    into: added(note.into, into),
  }));
}

export function rememberAlias(own: Identifier[], alias: Alias, target: FhirTarget): Promise<void> {
  return change(own, target, (note) => ({
    ...note,
    confirmed: union(note.confirmed ?? [], [alias], isSameAlias),
  }));
}

// Messages that share a record number take turns, so nobody else changes its note meanwhile.
async function change(
  numbers: Identifier[],
  target: FhirTarget,
  changed: (note: Note) => Note,
): Promise<void> {
  for (const [number, note] of await read(numbers, target)) {
    const text = JSON.stringify({ version: FORMAT_VERSION, ...changed(note) });
    await target.notes.set(nameOf(number), text);
  }
}

async function read(numbers: Identifier[], { notes }: FhirTarget): Promise<[Identifier, Note][]> {
  const texts = await notes.getMany(numbers.map(nameOf));
  return numbers.map((number, index) => [number, parse(texts[index])]);
}

function parse(text: string | undefined): Note {
  if (text === undefined) return {};
  const { version, ...note } = JSON.parse(text) as Note & { version?: number };
  if (version === FORMAT_VERSION) return note;
  const advice = `is not of format ${FORMAT_VERSION}; upgrade ordergate`;
  throw new MatchError('bad-ledger', `what Redis remembers of this patient ${advice}`);
}

function nameOf(number: Identifier): string {
  return `patient:${digest(spell(number))}`;
}

// Which of a patient's visits a number means, and what a message may change of it.
import type { Encounter, Identifier, Period } from 'fhir/r4.js';
import { identifierType, isBare, isSameIdentifier } from '../model/identifiers.js';
import type { Draft } from '../model/order-message.js';
import type { NativeResource, Release } from '../releases/release.js';
import { identifiersOf } from '../resources/loaded.js';

const ENDED = new Set<Encounter['status']>(['finished', 'cancelled', 'entered-in-error']);
const DATE_LENGTH = 10;

/** The visits with this number. Failing that, the only one with its value where either is bare. */
export function withNumber(visits: NativeResource[], number: Identifier): NativeResource[] {
  const having = (isMatch: (own: Identifier) => boolean): NativeResource[] =>
    visits.filter((visit) => identifiersOf(visit).some(isMatch));
  const exact = having((own) => isSameIdentifier(own, number));
  if (exact.length > 0) return exact;
  const isSameValue = (own: Identifier): boolean =>
    own.value === number.value && isAccount(own) === isAccount(number);
  if (having(isSameValue).length > 1) return [];
  return having((own) => isSameValue(own) && (isBare(own) || isBare(number)));
}

/** The identifiers without their systems, which finds them in every system. */
export function valuesOf(identifiers: readonly Identifier[]): Identifier[] {
  return identifiers.map(({ value }) => ({ value }));
}

export function isAccount(identifier: Identifier): boolean {
  return identifierType(identifier) === 'AN';
}

export function subjectOf(visit: NativeResource, release: Release): string | undefined {
  return (release.read(visit) as Encounter).subject?.reference;
}

/**
 * A visit's draft, less what must not replace the stored visit's: an unknown class, a plan for a
 * visit that has begun, and progress or an open period for one that has ended. Only a message that
 * `reopens`, or that starts a stay after that end, takes the end back.
 */
export function againstStored<D extends Draft<Encounter>>(
  draft: D,
  stored: Encounter,
  reopens = false,
): D {
  const resource = { ...draft.resource };
  const isNewStay = isBefore(stored.period?.end, resource.period?.start);
  const startsAgain = resource.status !== 'unknown' && (reopens || isNewStay);
  const staysEnded = ENDED.has(stored.status) && !ENDED.has(resource.status) && !startsAgain;
  const hasBegun = stored.status === 'in-progress' || stored.status === 'onleave';
  if (staysEnded || (hasBegun && resource.status === 'planned')) resource.status = stored.status;
  if (resource.class.code === 'UNK') resource.class = stored.class;
  if (draft.cleared?.includes('period')) return { ...draft, resource };

  const start = resource.period?.start ?? stored.period?.start;
  const end = resource.period?.end ?? (startsAgain ? undefined : stored.period?.end);
  resource.period = periodOf(start, end, resource.period);
  const cleared = resource.period ? draft.cleared : [...(draft.cleared ?? []), 'period'];
  return { ...draft, resource, cleared };
}

/** A start and an end from two messages may be out of order. Then the message's own period stands. */
function periodOf(start?: string, end?: string, own?: Period): Period | undefined {
  if (!start && !end) return undefined;
  if (!start || !end || start === end || isBefore(start, end)) return { start, end };
  return own ?? { start, end };
}

/** False if either is missing, or if one is a date and the other a time on that date. */
function isBefore(a: string | undefined, b: string | undefined): boolean {
  if (!a || !b) return false;
  const shorter = Math.min(a.length, b.length);
  if (shorter > DATE_LENGTH) return Date.parse(a) < Date.parse(b);
  return a.slice(0, shorter) < b.slice(0, shorter);
}

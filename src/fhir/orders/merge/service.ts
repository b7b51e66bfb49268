import type { CodeableConcept } from 'fhir/r4.js';
import { codesOnly, isNamed, isSameConcept, sharesSystem } from '../../model/concepts.js';
import { union } from '../../resources/merge.js';
import type { Assignment } from '../assignment.js';
import type { Ledger } from '../state/ledger.js';
import type { Revision } from './revision.js';

// A filler often has its own code for a test. That code is remembered, and is no change of service.

/** Whether the code in a filler's XO or XX is another service, and not its name for the order's. */
export function changesService(
  given: CodeableConcept | undefined,
  own: CodeableConcept | undefined,
  { fillerCode }: Ledger,
): boolean {
  if (isSameConcept(given, own) !== false || isSameConcept(given, fillerCode)) return false;
  if (fillerCode && !fillerCode.stale) return true;
  return sharesSystem(given, own);
}

/** Keeps the filler's name for the order up to date. `before` is the code that the order had. */
export function noteFillerCode(
  { ledger, resource }: Revision,
  { draft, speaker }: Assignment,
  before: CodeableConcept | undefined,
): void {
  const { fillerCode } = ledger;
  const given = draft.resource.code;
  const hasChanged = isSameConcept(before, resource.code) === false;
  if (fillerCode ?? speaker.role === 'filler')
    ledger.service = resource.code && codesOnly(resource.code);
  if (speaker.role === 'placer') {
    // Until the filler has heard of the new service, it goes on using its name for the old one.
    if (fillerCode && hasChanged && draft.event.action !== 'place') {
      ledger.fillerCode = { ...fillerCode, stale: true };
    }
    return;
  }
  const isFirst = !fillerCode || (fillerCode.stale && !isSameConcept(given, fillerCode));
  if (given && isNamed(given) && (isFirst || hasChanged)) ledger.fillerCode = codesOnly(given);
}

/** While the service stays the same, so do the codings that only an earlier message had. */
export function keepCodings(
  old?: CodeableConcept,
  given?: CodeableConcept,
): CodeableConcept | undefined {
  if (!given?.coding || !old?.coding || !isSameConcept(old, given)) return given;
  return { ...given, coding: union(given.coding, old.coding, (a, b) => a.system === b.system) };
}

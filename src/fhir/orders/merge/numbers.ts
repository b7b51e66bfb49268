import type { Identifier } from 'fhir/r4.js';
import { identifierType, isPlaceholderNumber } from '../../model/identifiers.js';
import { numbersOf } from '../../model/order-numbers.js';
import { keyIdentifier, keyOf } from '../../resources/keys.js';
import { mergeIdentifiers } from '../../resources/merge.js';
import type { Assignment } from '../assignment.js';
import { stops } from '../state/lifecycle.js';
import type { Revision } from './revision.js';

// An order's identifiers are only ever added. One that another replaces stays, as `old`.

const STUDY_SYSTEM = 'urn:dicom:uid';

/** The kind of an identifier that is the filler's to give: its number, the accession, the study. */
function fillersKindOf(identifier: Identifier): string | undefined {
  const type = identifierType(identifier);
  if (isPlaceholderNumber(identifier)) return undefined;
  if (type === 'FILL' || type === 'ACSN') return type;
  return identifier.system === STUDY_SYSTEM ? 'study' : undefined;
}

/** The order's identifiers after the draft, with the order's key among them. */
export function mergeNumbers(
  { resource, order, ledger, late }: Revision,
  assignment: Assignment,
): Identifier[] {
  const { draft, speaker, hasDoubtedNumber, isRecollection } = assignment;
  const own = resource.identifier ?? [];
  const ofKind = (list: Identifier[], like: Identifier): Identifier[] =>
    list.filter((one) => fillersKindOf(like) && fillersKindOf(one) === fillersKindOf(like));
  const isWanted = (given: Identifier): boolean => {
    if (hasDoubtedNumber && identifierType(given) === 'PLAC') return false;
    // What stands in for the number of an unnumbered message says nothing of the order.
    if (draft.unnumbered && numbersOf([given]).length > 0) return false;
    return speaker.role === 'filler' || !speaker.separate || ofKind(own, given).length === 0;
  };
  const given = (draft.resource.identifier ?? []).filter(isWanted);
  const added = mergeIdentifiers(own, given).slice(own.length);

  // A further imaging step brings a further accession or study, which replaces none.
  const isFurtherStep =
    draft.event.byFiller ||
    draft.steps?.some((step) => ledger.steps && !ledger.steps.includes(step));
  const replaces = (number: Identifier): boolean =>
    fillersKindOf(number) === 'FILL'
      ? isRecollection === true ||
        (speaker.role === 'filler' && ledger.life.stoppedBy === 'filler' && !stops(draft.event))
      : speaker.role === 'filler' && (isRecollection ?? !isFurtherStep);
  const replaced = added.filter(replaces).flatMap((number) => {
    const current = ofKind(own, number).filter(
      (one) => one.use !== 'old' && one.system === number.system,
    );
    const isOneForOne = current.length === 1 && ofKind(given, number).length === 1;
    if (!isOneForOne && !isRecollection) return [];
    return late ? (current.length > 0 ? [number] : []) : current;
  });
  const all = [...own, ...added].map((one): Identifier =>
    replaced.includes(one) ? { ...one, use: 'old' } : one,
  );
  const numbers =
    replaced.length > 0
      ? all.toSorted((a, b) => Number(a.use === 'old') - Number(b.use === 'old'))
      : all;
  return keyOf(numbers) ? numbers : [...numbers, keyIdentifier(order.key)];
}

// FHIR values in plain words, for a note or a text field.
import type { CodeableConcept, Coding, Quantity, Range, Ratio } from 'fhir/r4.js';
import { codingSystemOfUri } from '../../coding-systems.js';

/** A concept's name alone. */
export function nameOf(concept: CodeableConcept | undefined): string | undefined {
  const named = (): Coding | undefined => concept?.coding?.find(({ display }) => display);
  return concept?.text ?? named()?.display ?? concept?.coding?.[0]?.code;
}

/** All that a concept says: `Left knee; Knee (SCT 72696002)`. */
export function conceptWords(concept: CodeableConcept | undefined): string | undefined {
  const codings = concept?.coding ?? [];
  const names = joined(...new Set([concept?.text, ...codings.map(({ display }) => display)]));
  const ids = codings
    .filter(({ code }) => code)
    .map(({ system, code }) =>
      [system && codingSystemOfUri(system), code].filter(Boolean).join(' '),
    )
    .join(', ');
  return (names && ids ? `${names} (${ids})` : names || ids) || undefined;
}

export function quantityWords(quantity: Quantity | undefined): string | undefined {
  if (quantity?.value === undefined) return undefined;
  const { comparator = '', value } = quantity;
  return `${comparator}${String(value)} ${unitOf(quantity) ?? ''}`.trim();
}

export function unitOf(quantity: Quantity | undefined): string | undefined {
  return quantity?.code ?? quantity?.unit;
}

export function rangeWords(range: Range | undefined): string | undefined {
  const [low, high] = [quantityWords(range?.low), quantityWords(range?.high)];
  if (low && high) return `${low} to ${high}`;
  return low ? `at least ${low}` : high && `at most ${high}`;
}

export function ratioWords(ratio: Ratio | undefined): string | undefined {
  if (!ratio) return undefined;
  return `${quantityWords(ratio.numerator) ?? '?'} per ${quantityWords(ratio.denominator) ?? '?'}`;
}

/** `label: words`, if there are words. */
export function labelled(label: string, words: string | undefined): string | undefined {
  return words ? `${label}: ${words}` : undefined;
}

/** The parts that say something, as one sentence. */
export function joined(...parts: (string | undefined | false)[]): string {
  return parts.filter(Boolean).join('; ');
}

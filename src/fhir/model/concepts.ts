import type { CodeableConcept, Coding } from 'fhir/r4.js';

/** Whether two facts agree. It is undefined if one of the two is not given. */
export type Agreement = boolean | undefined;

const DERIVED_SYSTEM = 'urn:ordergate:';

/** Whether two concepts name the same thing: by their codes, or by their texts if one has no code. */
export function isSameConcept(a?: CodeableConcept, b?: CodeableConcept): Agreement {
  if (!a || !b || !isNamed(a) || !isNamed(b)) return undefined;
  const ours = coded(a);
  const theirs = coded(b);
  if (ours.length === 0 || theirs.length === 0) {
    return names(a).some((name) => names(b).includes(name));
  }
  // Two local tests can map to one LOINC code, so a difference in any shared system decides.
  const differs = ours.some(({ system }) => {
    const here = ours.filter((coding) => coding.system === system);
    const there = theirs.filter((coding) => coding.system === system);
    return there.length > 0 && !here.some(({ code }) => there.some((other) => other.code === code));
  });
  return !differs && ours.some((coding) => theirs.some((other) => isSameCode(coding, other)));
}

/** Whether the concept says anything, as opposed to being marked absent. */
export function isNamed(concept: CodeableConcept | undefined): boolean {
  return Boolean(concept?.text ?? concept?.coding?.some(({ code, display }) => code ?? display));
}

export function describeConcept(concept: CodeableConcept | undefined): string | undefined {
  const coding = concept?.coding?.[0];
  const name = concept?.text ?? coding?.display;
  if (name && coding?.code && name !== coding.code) return `${name} (${coding.code})`;
  return name ?? coding?.code;
}

function coded(concept: CodeableConcept): Coding[] {
  return concept.coding?.filter(({ code }) => code) ?? [];
}

function names({ text, coding = [] }: CodeableConcept): string[] {
  return [text, ...coding.flatMap(({ code, display }) => [code, display])]
    .filter((name) => name !== undefined)
    .map((name) => name.toLowerCase());
}

// A filler that echoes a local code often names another coding system for it, or none.
function isSameCode(a: Coding, b: Coding): boolean {
  const isLocal = ({ system }: Coding): boolean => !system || system.startsWith(DERIVED_SYSTEM);
  return a.code === b.code && (a.system === b.system || isLocal(a) || isLocal(b));
}

/** Whether two concepts have a text or display in common, whatever its case. */
export function isSameText(a?: CodeableConcept, b?: CodeableConcept): boolean {
  const texts = ({ text, coding = [] }: CodeableConcept = {}): string[] =>
    [text, ...coding.map(({ display }) => display)].flatMap((one) => one?.toLowerCase() ?? []);
  return texts(a).some((text) => texts(b).includes(text));
}

/** Just enough of a concept to know it again: its codes, else its text. */
export function codesOnly({ coding, text }: CodeableConcept): CodeableConcept {
  const codes = coding?.filter(({ code }) => code).map(({ system, code }) => ({ system, code }));
  return codes?.[0] ? { coding: codes } : { text: text ?? coding?.[0]?.display };
}

/** Whether the two have codes in one system, so that a difference between them means something. */
export function sharesSystem(a?: CodeableConcept, b?: CodeableConcept): boolean {
  return coded(a ?? {}).some(({ system }) =>
    coded(b ?? {}).some((other) => other.system === system),
  );
}

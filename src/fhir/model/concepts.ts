import type { CodeableConcept, Coding, ServiceRequest } from 'fhir/r4.js';
import type { OrderDraft } from './order-message.js';

/** What tells apart the orders that share a number. */
export interface Details {
  resource: ServiceRequest;
  specimen?: OrderDraft['specimen'];
}

/** Undefined where one side does not say. */
type Agreement = boolean | undefined;

const DERIVED_SYSTEM = 'urn:ordergate:';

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

/** How two orders compare in start time, specimen and body site. */
export function compareDetails(a: Details, b: Details): Agreement[] {
  return [
    isSameTime(startOf(a.resource), startOf(b.resource)),
    isSameSpecimen(a.specimen, b.specimen),
    isSameConcept(a.resource.bodySite?.[0], b.resource.bodySite?.[0]),
  ];
}

/** Whether two orders differ in service or in one of those details. */
export function differ(a: Details, b: Details): boolean {
  return (
    isSameConcept(a.resource.code, b.resource.code) === false ||
    compareDetails(a, b).includes(false)
  );
}

export function startOf(order: ServiceRequest): string | undefined {
  const timing = order.occurrenceTiming;
  return (
    order.occurrenceDateTime ??
    order.occurrencePeriod?.start ??
    timing?.repeat?.boundsPeriod?.start ??
    timing?.event?.[0]
  );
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

function isSameTime(a?: string, b?: string): Agreement {
  if (!a || !b) return undefined;
  if (a.includes('T') && b.includes('T')) return Date.parse(a) === Date.parse(b);
  return a.startsWith(b) || b.startsWith(a);
}

function isSameSpecimen(a: Details['specimen'], b: Details['specimen']): Agreement {
  if (!a || !b) return undefined;
  if (a.ids.length > 0 && b.ids.length > 0) return a.ids.some((id) => b.ids.includes(id));
  return a.type && b.type ? a.type === b.type : undefined;
}

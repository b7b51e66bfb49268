// Tells whose fact a resource is. A baby's order may refer to its mother's blood group.
import type { FhirResource, Patient, Reference } from 'fhir/r4.js';
import { isSameIdentifier } from '../../fhir/model/identifiers.js';
import { follow, type OrderGraph } from '../../fhir/model/order-graph.js';
import { patientOf } from './subject.js';
import type { Writer } from './writer.js';

/** The order's patient, or the record into which that one was merged. */
export function currentRecord(w: Writer): Patient | undefined {
  const patient = patientOf(w.graph);
  if (!patient) return undefined;
  const current = survivorOf(patient, w.graph);
  if (current.link?.some(({ type }) => type === 'replaced-by')) {
    w.cannotSay(
      'Patient.link says that the record was replaced by one that was not found, so PID-3 would ' +
        'hold a record number that is no longer in use',
    );
  }
  if (current !== patient) w.leaveOut(patient, 'was merged into another record', 'that was sent');
  // `Resource.subject` is not audited, since of most resources it only points back.
  w.audited.add(w.reads.original(patient)).add(w.reads.original(current));
  return current;
}

/**
 * Whether a resource is about the order's patient. If it is not, it gets a warning, and the words
 * that `describe` gives go in a note that names whose they are.
 */
export function isPatientsOwn(
  resource: FhirResource,
  about: readonly (Reference | undefined)[],
  w: Writer,
  describe?: () => string,
): boolean {
  const other = about.find((reference) => reference && !isPatient(reference, w.graph));
  if (!other) return true;
  const words = describe?.();
  if (words) w.remark(`About ${nameOf(other, w.graph)}, not this patient: ${words}`);
  const outcome = words ? 'was sent only as a note' : undefined;
  w.leaveOut(resource, "is not about the order's patient", outcome);
  return false;
}

/** Whether a reference names the order's subject, under any of the records that were merged. */
export function isPatient(reference: Reference, graph: OrderGraph): boolean {
  const { subject } = graph.order;
  const [theirs, ours] = [reference, subject].map((link) => link && graph.targets.get(link));
  if (theirs && theirs.key === ours?.key) return true;
  if (reference.reference && unversioned(reference) === unversioned(subject)) return true;

  const patient = patientOf(graph);
  if (!patient) return !reference.reference && !reference.identifier;
  const current = survivorOf(patient, graph);
  const other = follow(graph, reference, 'Patient');
  if (other && survivorOf(other, graph) === current) return true;
  const links = [...(patient.link ?? []), ...(current.link ?? [])];
  const isAbsorbed = links.some(
    ({ type, other: link }) =>
      type === 'replaces' && link?.reference && unversioned(link) === unversioned(reference),
  );
  if (isAbsorbed) return true;

  // Twins can share an account or an insurance number, so only a record number tells.
  const numbers = other?.identifier?.filter(({ type }) => !type || isRecordType(type));
  const own = [...(patient.identifier ?? []), ...(current.identifier ?? [])];
  const isNumbered = (numbers ?? [reference.identifier]).some(
    (one) => one?.system && own.some((mine) => isSameIdentifier(mine, one)),
  );
  if (isNumbered) return true;
  if (reference.reference || reference.identifier) return false;
  return !reference.display || isNameOf(reference.display, current);
}

function survivorOf(patient: Patient, graph: OrderGraph): Patient {
  const seen = new Set<Patient>();
  let current = patient;
  for (;;) {
    seen.add(current);
    const link = current.link?.find(({ type }) => type === 'replaced-by');
    const next = follow(graph, link?.other, 'Patient');
    if (!next || seen.has(next)) return current;
    current = next;
  }
}

function isRecordType({ coding = [] }: { coding?: { code?: string }[] }): boolean {
  return coding.some(({ code }) => code === 'MR' || code === 'PI' || code === 'PT');
}

function isNameOf(display: string, { name = [] }: Patient): boolean {
  const words = display.toLowerCase();
  return name.some(({ family, given }) =>
    [family, given?.[0]].every((part) => part && words.includes(part.toLowerCase())),
  );
}

function unversioned(link: Reference | undefined): string | undefined {
  return link?.reference?.replace(/\/_history\/[^/]+$/, '');
}

function nameOf(reference: Reference, graph: OrderGraph): string {
  const person = follow(graph, reference, 'Patient') ?? follow(graph, reference, 'RelatedPerson');
  const { given = [], family, text } = person?.name?.[0] ?? {};
  const name = [...given, family].filter(Boolean).join(' ');
  return name || text || reference.display || 'someone else';
}

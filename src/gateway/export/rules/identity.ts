// Tells whether the order under an id is still the one that a destination was told of.
import type { Identifier, Patient, ServiceRequest } from 'fhir/r4.js';
import { isSameConcept } from '../../../fhir/model/concepts.js';
import type { Snapshot } from '../../../fhir/model/export-plan.js';
import { isPlaceholderNumber, isSameIdentifier } from '../../../fhir/model/identifiers.js';
import { KEY_SYSTEM } from '../../../fhir/model/names.js';
import { follow, followAll, type OrderGraph } from '../../../fhir/model/order-graph.js';
import { fillerNumbers, hasType, isUsable } from '../../../mapping/to-v2/numbers.js';
import { patientOf, subjectKey } from '../../../mapping/to-v2/subject.js';
import { isOpen, stateOf } from './order-state.js';

/**
 * The order's placer number. Its parent's, which a reflex test may carry, is none. Nor is the filler
 * number that a filler repeats in ORC-2, until a placer has taken the order.
 */
export function ownPlacerNumber(graph: OrderGraph): Identifier | undefined {
  const { order, feeds } = graph;
  const inherited = followAll(graph, order.basedOn, 'ServiceRequest').flatMap(placerNumbers);
  const isNoneOf = (numbers: Identifier[]) => (one: Identifier) =>
    !numbers.some(({ value }) => value === one.value);
  const own = placerNumbers(order).filter(isUsable).filter(isNoneOf(inherited));
  const isOnlyFillers = feeds?.origin && feeds.placerFeed === undefined;
  return own.find(isNoneOf(fillerNumbers(order))) ?? (isOnlyFillers ? undefined : own[0]);
}

/** See `Snapshot.names`. */
export function namesOf(order: ServiceRequest): string[] {
  const key = order.identifier?.find(({ system }) => system === KEY_SYSTEM);
  const numbers = placerNumbers(order).map(({ value }) => `number ${value}`);
  return key ? [...numbers, `key ${key.value}`] : numbers;
}

/** Merged records are one patient: they share an identifier, or one links to the other. */
export function isSamePatient(graph: OrderGraph, last: Snapshot): boolean {
  const patient = patientOf(graph);
  const { identifier = [], link = [] } =
    follow(graph, graph.order.subject, 'Patient') ?? patient ?? {};
  const known = last.patient?.identifier ?? [];
  const isShared = (one: Identifier): boolean =>
    Boolean(one.system) && known.some((other) => isSameIdentifier(one, other));
  if (identifier.some(isShared)) return true;
  // A restored server may have given the Patient's id to somebody else.
  if (subjectKey(graph) === last.subject) return !isOtherPerson(patient, last.patient);
  return link.some(({ type, other }) => type === 'replaces' && other?.reference === last.subject);
}

/**
 * Whether the id now names another order. `isRewound` says that this is another server, or that its
 * versions went back. A merge, a corrected record number and a first placer number are no mismatch.
 */
export function isAnotherOrder(graph: OrderGraph, last: Snapshot, isRewound: boolean): boolean {
  const { order } = graph;
  const names = namesOf(order);
  const agree = (kind: string): boolean | undefined => {
    const known = last.names?.filter((name) => name.startsWith(kind)) ?? [];
    return known.length > 0 ? known.some((name) => names.includes(name)) : undefined;
  };
  const [sameNumber, sameKey] = [agree('number'), agree('key')];
  const samePatient = isSamePatient(graph, last);
  const sameService = isSameConcept(order.code, last.service) !== false;
  if (sameKey === false && names.some((name) => name.startsWith('key'))) return true;
  if (sameNumber && samePatient) return false;
  if (isRewound) return sameNumber === false || !samePatient || !sameService;
  // The same order, moved to another patient by A44 or A45.
  if (sameNumber || sameKey || last.moved !== undefined) return false;
  if (samePatient && sameNumber === undefined) return false;
  // One fact was corrected on an order that stays open. Several at once make another order.
  const isCorrected = samePatient || sameNumber === undefined;
  return !(isCorrected && sameService && isOpen({ state: stateOf(order) }));
}

function placerNumbers({ identifier = [] }: ServiceRequest): Identifier[] {
  return identifier.filter((one) => one.value && hasType(one, 'PLAC') && !isPlaceholderNumber(one));
}

function isOtherPerson(now: Patient | undefined, known: Snapshot['patient']): boolean {
  if (!now || !known) return false;
  const values = (known.identifier ?? []).map(({ value }) => value);
  if (now.identifier?.some(({ value }) => values.includes(value))) return false;
  return now.birthDate !== known.birthDate || now.name?.[0]?.family !== known.name?.[0]?.family;
}

import type { Patient } from 'fhir/r4.js';
import { follow, type OrderGraph } from '../../fhir/model/order-graph.js';
import { isUsable } from './numbers.js';

/** The order's patient, if PID-3 can be filled: the resource, or what the reference itself says. */
export function patientOf(graph: OrderGraph): Patient | undefined {
  const { subject } = graph.order;
  const patient = follow(graph, subject, 'Patient');
  if (patient?.identifier?.some(isUsable)) return patient;
  if (!subject?.identifier || !isUsable(subject.identifier)) return undefined;
  const type = graph.targets.get(subject)?.resource.resourceType ?? subject.type ?? 'Patient';
  if (type !== 'Patient') return undefined;
  const name = subject.display ? [{ text: subject.display }] : undefined;
  return { resourceType: 'Patient', name, ...patient, identifier: [subject.identifier] };
}

/** Names the order's subject, as `OrderGraph.key` names the order. */
export function subjectKey({ order: { subject }, targets }: OrderGraph): string {
  const { reference, identifier } = subject ?? {};
  return targets.get(subject)?.key ?? reference ?? `${identifier?.system}|${identifier?.value}`;
}
